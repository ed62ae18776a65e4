// Makes heap pages with the built program and opens them in headless Chromium.
'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { chromium } = require('playwright-core');

function launch() {
  const executablePath = process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, 'chromium')).find((file) => fs.existsSync(file));
  assert.ok(executablePath, 'chromium is not on PATH');
  const args = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking',
    '--disable-component-update', '--disable-sync'];
  return chromium.launch({ executablePath, args });
}

/** A scratch folder for one test, and the ways to fill and view it. */
class Bench {
  constructor(browser, context) {
    this.browser = browser;
    this.context = context;
    this.folder = fs.mkdtempSync(path.join(os.tmpdir(), 'caspian-page-'));
    context.after(() => fs.rmSync(this.folder, { recursive: true }));
  }

  caspian(...args) {
    return execFileSync(process.env.CASPIAN, args, { cwd: this.folder, encoding: 'utf8', stdio: 'pipe' });
  }

  write(name, text) { fs.writeFileSync(path.join(this.folder, name), text); }
  read(name) { return fs.readFileSync(path.join(this.folder, name), 'utf8'); }

  dump(source, ...options) {
    this.write('main.casp', source);
    this.caspian('dump', '--compact', '-o', 'state.json', ...options, 'main.casp');
    return this;
  }

  /** The test fails if the page reports an error or asks for anything but itself. */
  async open({ snapshot = 'state.json', ...options } = {}) {
    this.caspian('inspect', '--html', 'page.html', snapshot);
    const url = pathToFileURL(path.join(this.folder, 'page.html')).href;
    const page = await this.browser.newPage({
      viewport: { width: 1440, height: 860 }, offline: true, ...options,
    });
    this.problems = [];
    page.on('pageerror', (error) => this.problems.push(error.stack));
    page.on('console', (message) => this.problems.push(message.text()));
    page.on('request', (request) => request.url() === url || this.problems.push(request.url()));
    this.context.after(async () => {
      await page.close();
      assert.deepEqual(this.problems, []);
    });
    await page.goto(url, { timeout: 120000 });
    return page;
  }
}

module.exports = { Bench, launch };
