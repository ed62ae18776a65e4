// The protocol's own test client, with a scratch folder and shorter ways to ask.
'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { DebugClient } = require('@vscode/debugadapter-testsupport');

const CASPIAN = process.env.CASPIAN;
const ROOT = path.resolve(__dirname, '..', '..', '..');
const THREAD = { threadId: 1 };

class Client extends DebugClient {
  constructor(folder) {
    super(CASPIAN, 'dap', 'caspian', { cwd: folder }, true);
    this.defaultTimeout = 60_000;
    this.folder = folder;
    this.said = { stdout: '', stderr: '', console: '' };
    this.transcript = '';
    this.on('output', ({ body }) => {
      this.said[body.category] += body.output;
      this.transcript += body.output;
    });
  }

  /** A started client that ends with the test. */
  static async for(test) {
    const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'caspian-dap-')));
    const client = new Client(folder);
    await client.start();
    test.after(async () => {
      await client.stop();
      fs.rmSync(folder, { recursive: true });
    });
    return client;
  }

  write(name, content) {
    const file = path.join(this.folder, name);
    fs.writeFileSync(file, Array.isArray(content) ? content.join('\n') + '\n' : content);
    return file;
  }

  read(name) {
    return fs.readFileSync(path.join(this.folder, name), 'utf8');
  }

  caspian(...words) {
    return execFileSync(CASPIAN, words, { cwd: this.folder, encoding: 'utf8', stdio: 'pipe' });
  }

  async ask(command, args = {}) {
    return (await this.send(command, args)).body;
  }

  /** Launches `lines` as main.casp, if given, and gives the first stop. */
  async begin(lines, { breakpoints = [], filters = [], ...args } = {}) {
    if (lines) args.program = this.write('main.casp', lines);
    this.program = args.program;
    await Promise.all([this.waitForEvent('initialized'), this.initializeRequest()]);
    await this.launchRequest(args);
    if (breakpoints.length > 0) await this.breakAt(breakpoints);
    await this.setExceptionBreakpointsRequest({ filters });
    return this.go('configurationDone');
  }

  async breakAt(places, source = { path: this.program }) {
    const breakpoints = places.map((place) => (Number.isInteger(place) ? { line: place } : place));
    return (await this.ask('setBreakpoints', { source, breakpoints })).breakpoints;
  }

  async watch(name, variablesReference) {
    const { dataId } = await this.ask('dataBreakpointInfo', { name, variablesReference });
    const { breakpoints } = await this.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    assert.equal(breakpoints[0].verified, true);
  }

  /** Makes a request that moves the program. Gives `step 3` for a stop, or `exit 0`. */
  async go(command, args = {}) {
    let settle;
    const ended = new Promise((resolve) => (settle = resolve));
    this.on('stopped', settle).on('exited', settle);
    try {
      await this.send(command, { ...THREAD, ...args });
      this.last = (await ended).body;
    } finally {
      this.off('stopped', settle).off('exited', settle);
    }
    if ('exitCode' in this.last) return `exit ${this.last.exitCode}`;
    return `${this.last.reason} ${(await this.frames({ levels: 1 }))[0].line}`;
  }

  async walk(...commands) {
    const stops = [];
    for (const command of commands) stops.push(await this.go(command));
    return stops;
  }

  async frames(args = {}) {
    return (await this.ask('stackTrace', { ...THREAD, ...args })).stackFrames;
  }

  async members(variablesReference, args = {}) {
    return (await this.ask('variables', { variablesReference, ...args })).variables;
  }

  /** The variables of a scope, by name. */
  async scope(name = 'Locals', depth = 0) {
    const { scopes } = await this.ask('scopes', { frameId: (await this.frames())[depth].id });
    const members = await this.members(scopes.find((one) => one.name === name).variablesReference);
    return Object.fromEntries(members.map((member) => [member.name, member]));
  }

  async locals(depth = 0) {
    return valuesOf(Object.values(await this.scope('Locals', depth)));
  }

  async value(expression, frameId) {
    return (await this.ask('evaluate', { expression, frameId })).result;
  }

  async idOf(name) {
    return (await this.ask('dataBreakpointInfo', { name })).dataId.split(' ')[0];
  }
}

function valuesOf(members) {
  return Object.fromEntries(members.map(({ name, value }) => [name, value]));
}

module.exports = { CASPIAN, Client, ROOT, valuesOf };
