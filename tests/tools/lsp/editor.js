// Starts `caspian lsp` on a scratch folder and talks to it with the protocol's own client library.
'use strict';

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL, fileURLToPath } = require('node:url');
const lsp = require('vscode-languageserver-protocol/node');

const program = path.resolve(process.env.CASPIAN);
const rich = {
  textDocument: {
    hover: { contentFormat: ['markdown'] },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  },
};

/** JavaScript's strings count in UTF-16, as the protocol does. */
function positionAt(text, offset) {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length - 1, character: lines.at(-1).length };
}

async function startEditor(t, files = {}, capabilities = rich) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'caspian lsp é%#-')));
  const uri = (name) => (name.includes(':') ? name : pathToFileURL(path.join(root, name)).href);
  const save = (name, text) => {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  };
  for (const [name, text] of Object.entries(files)) save(name, text);

  const server = spawn(program, ['lsp', '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  const connection = lsp.createProtocolConnection(server.stdout, server.stdin);
  const published = new Map();
  const logs = [];
  connection.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => {
    published.get(params.uri)?.(params);
  });
  connection.onNotification(lsp.LogMessageNotification.type, ({ message }) => logs.push(message));
  connection.listen();
  t.after(() => {
    connection.dispose();
    server.kill();
    fs.rmSync(root, { recursive: true });
  });
  await connection.sendRequest(lsp.InitializeRequest.type,
    { processId: null, rootUri: pathToFileURL(root).href, capabilities });
  await connection.sendNotification(lsp.InitializedNotification.type, {});

  const buffers = new Map();
  const textOf = (name) => buffers.get(name) ?? fs.readFileSync(path.join(root, name), 'utf8');
  let version = 0;
  /** Gives the diagnostics that follow. */
  const tell = (type, name, document, rest) => new Promise((resolve) => {
    published.set(uri(name), ({ diagnostics }) => resolve(diagnostics));
    connection.sendNotification(type, { textDocument: { uri: uri(name), version: ++version, ...document }, ...rest });
  });
  /** `place` is some of the file's text, with `‸` where the cursor is. */
  const ask = (type, name, place, rest) => {
    const found = textOf(name).indexOf(place.replace('‸', ''));
    if (found < 0) throw new Error(`${name} lacks ${place}`);
    const position = positionAt(textOf(name), found + place.indexOf('‸'));
    return connection.sendRequest(type, { textDocument: { uri: uri(name) }, position, ...rest });
  };
  /** As in `lib.casp:3 total`: the file, the line from 1, and the text of the range. */
  const show = ({ uri: where, range: { start, end } }) => {
    const name = path.relative(root, fileURLToPath(where));
    const line = textOf(name).split(/\r\n|\r|\n/)[start.line];
    return `${name}:${start.line + 1} ${line.slice(start.character, end.character)}`;
  };

  return {
    root, uri, save, connection, exited, logs, textOf, ask, show,
    open(name, text = textOf(name)) {
      buffers.set(name, text);
      return tell(lsp.DidOpenTextDocumentNotification.type, name, { languageId: 'caspian', text });
    },
    /** Each edit is `[start, end, text]`, in the text that the edits before it leave. */
    edit(name, ...edits) {
      const contentChanges = edits.map(([start, end, text]) => {
        const old = textOf(name);
        buffers.set(name, old.slice(0, start) + text + old.slice(end));
        return { range: { start: positionAt(old, start), end: positionAt(old, end) }, text };
      });
      return tell(lsp.DidChangeTextDocumentNotification.type, name, {}, { contentChanges });
    },
    close(name) {
      buffers.delete(name);
      return tell(lsp.DidCloseTextDocumentNotification.type, name);
    },
    definition: async (name, place) => (await ask(lsp.DefinitionRequest.type, name, place)).map(show),
    references: async (name, place, includeDeclaration = true) =>
      (await ask(lsp.ReferencesRequest.type, name, place, { context: { includeDeclaration } })).map(show).sort(),
    hover: async (name, place) => (await ask(lsp.HoverRequest.type, name, place))?.contents.value,
  };
}

module.exports = { lsp, program, startEditor };
