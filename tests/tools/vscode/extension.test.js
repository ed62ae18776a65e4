// Runs the extension against a stand-in for the few parts of VS Code's API that it calls.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const vm = require('node:vm');

const program = path.resolve(process.env.CASPIAN);
const folder = { uri: { fsPath: path.dirname(program) } };

function activate({ setting, languageId, searchPath = '' }) {
  const editor = { errors: [], servers: [] };
  class LanguageClient {
    constructor(id, name, { command, args }) { this.words = [command, ...args]; }
    async start() { editor.servers.push(this.words); }
    async dispose() { editor.servers.pop(); }
  }
  const register = (type, provider) => Object.assign(editor, provider);
  const vscode = {
    workspace: {
      workspaceFolders: [folder],
      getConfiguration: () => ({ get: () => editor.setting ?? setting }),
      onDidChangeConfiguration: (listener) => { editor.changeSettings = listener; },
    },
    window: {
      activeTextEditor: { document: { languageId } },
      showErrorMessage: (message) => editor.errors.push(message),
    },
    debug: {
      registerDebugConfigurationProvider: register,
      registerDebugAdapterDescriptorFactory: register,
    },
    DebugAdapterExecutable: function (command, args) { this.words = [command, ...args]; },
  };
  const exported = {};
  const source = fs.readFileSync(path.resolve(__dirname, '../../../editors/vscode/extension.js'), 'utf8');
  vm.compileFunction(source, ['exports', 'require', 'process'])(exported,
    (name) => ({ vscode, 'vscode-languageclient/node': { LanguageClient } })[name] ?? require(name),
    { env: { PATH: searchPath } });
  exported.activate({ subscriptions: [] });
  return Object.assign(editor, exported);
}

test('starts caspian dap from PATH or from the setting', () => {
  const ways = [
    { searchPath: `/nowhere:${folder.uri.fsPath}` }, { setting: program }, { setting: './caspian' },
    { setting: '${workspaceFolder}/caspian' },
  ];
  for (const way of ways) {
    const { words } = activate(way).createDebugAdapterDescriptor({ workspaceFolder: folder });
    assert.deepEqual(words, [program, 'dap']);
  }
});

test('starts caspian lsp, and again when the setting changes', async () => {
  const editor = activate({ setting: 'missing' });
  await new Promise(setImmediate);
  assert.match(editor.errors[0], /caspian\.path/);
  editor.setting = './caspian';
  for (let changes = 0; changes < 2; changes++) {
    await editor.changeSettings({ affectsConfiguration: (name) => name === 'caspian.path' });
    assert.deepEqual(editor.servers, [[program, 'lsp']]);
  }
  await editor.deactivate();
  assert.deepEqual(editor.servers, []);
});

test('names the setting when the program is missing', () => {
  const editor = activate({ setting: 'caspian' });
  assert.throws(() => editor.createDebugAdapterDescriptor({ workspaceFolder: folder }), /caspian\.path/);
});

test('debugs the open file when there is no launch.json', () => {
  assert.deepEqual(activate({ languageId: 'caspian' }).resolveDebugConfiguration(folder, {}), {
    type: 'caspian', request: 'launch', name: 'Debug this file', program: '${file}',
  });
  const editor = activate({ languageId: 'json' });
  assert.equal(editor.resolveDebugConfiguration(folder, {}), undefined);
  assert.match(editor.errors[0], /Open a \.casp file/);
});

test('leaves a configuration for a snapshot as it is', () => {
  const given = { type: 'caspian', request: 'launch', name: 'Crash', snapshot: 'a.json' };
  assert.deepEqual(activate({ languageId: 'caspian' }).resolveDebugConfiguration(folder, given), given);
});
