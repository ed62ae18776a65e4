// Starts one `caspian lsp` for the window, and `caspian dap` for each debugging session.
'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

function isExecutable(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The program that the setting `caspian.path` names. Throws if there is none. */
function findProgram(folder) {
  const setting = vscode.workspace.getConfiguration('caspian', folder?.uri).get('path') || 'caspian';
  const root = folder?.uri.fsPath ?? os.homedir();
  const named = setting.replace('${workspaceFolder}', () => root).replace(/^~(?=\/)/, os.homedir);
  const folders = named.includes('/') ? [root]
    : (process.env.PATH ?? '').split(path.delimiter).filter(path.isAbsolute);
  const found = folders.map((start) => path.resolve(start, named)).find(isExecutable);
  if (found) return found;
  throw new Error(`Cannot find the program "${setting}". ` +
    'Put caspian on PATH, or give its path in the setting caspian.path.');
}

/** Without a launch.json, F5 debugs the file in the editor. */
function resolveDebugConfiguration(folder, given) {
  const configuration = { type: 'caspian', request: 'launch', name: 'Debug this file', ...given };
  if (!configuration.program && !configuration.snapshot) {
    if (vscode.window.activeTextEditor?.document.languageId !== 'caspian') {
      vscode.window.showErrorMessage('Open a .casp file, or give "program" or "snapshot" in launch.json.');
      return undefined;
    }
    configuration.program = '${file}';
  }
  return configuration;
}

function createDebugAdapterDescriptor({ workspaceFolder: folder }) {
  return new vscode.DebugAdapterExecutable(findProgram(folder), ['dap'], { cwd: folder?.uri.fsPath });
}

let client;
let restarting = Promise.resolve();

async function stopServer() {
  const old = client;
  client = undefined;
  // A client that failed to start cannot be stopped.
  await old?.dispose().catch(() => {});
}

async function startServer() {
  try {
    const command = findProgram(vscode.workspace.workspaceFolders?.[0]);
    const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'caspian' }));
    client = new LanguageClient('caspian', 'Caspian', { command, args: ['lsp'] }, { documentSelector });
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(error.message);
  }
}

function restartServer() {
  restarting = restarting.then(stopServer).then(startServer);
  return restarting;
}

exports.deactivate = () => restarting.then(stopServer);

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) =>
      change.affectsConfiguration('caspian.path') && restartServer()),
    vscode.debug.registerDebugConfigurationProvider('caspian', { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory('caspian', { createDebugAdapterDescriptor }),
  );
  restartServer();
};
