'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const { lsp, program, startEditor } = require('./editor');

const shapes = `# Adds *all* of them.
function &total($numbers, $start = 0)
  $sum = $start
  $numbers.each do ($n)
    $sum += $n
  end
  puts $sum
end
$shape = class
  field :name, get: true
  method area()
    return 0
  end
  method report()
    return "#{@name} #{%self.area}"
  end
end
$square = class
  inherits $shape
  method init(@side)
  end
  method area()
    return @side * @side
  end
  private method secret()
  end
end
`;
const main = `$lib = %('./lib dir/shapes.casp')
$tile = $lib.square.new(2)
$lib.total([$tile.area, 1])
puts '😀', $tile.report, $tile.name
function &measure($any)
  return $any.area + &measure(1)
end
`;
const lib = 'lib dir/shapes.casp';
const project = { 'main.casp': main, [lib]: shapes };

function caspian(editor, args, input) {
  return spawnSync(program, args, { cwd: editor.root, input, encoding: 'utf8' }).stdout;
}

test('diagnostics are those of check, through random edits of a CRLF buffer with a BOM', async (t) => {
  const editor = await startEditor(t);
  assert.deepEqual(await editor.open('a.casp', `\uFEFF${shapes.replaceAll('\n', '\r\n')}`), []);
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const pieces = ['', '😀', "'😀é'; $no", '\r\n', '\n', 'end', '(', ' $sum ', '"'];
  let seen = 0;
  for (let round = 0; round < 40; round++) {
    const text = editor.textOf('a.casp');
    const whole = (at) => at + (/[\uDC00-\uDFFF]/.test(text[at]) || text.startsWith('\r\n', at - 1) ? 1 : 0);
    const start = whole(1 + below(text.length - 8));
    const diagnostics = await editor.edit('a.casp', [start, whole(start + below(4)), pieces[below(pieces.length)]]);
    const lines = editor.textOf('a.casp').split(/\r\n|\n/);
    const wanted = JSON.parse(caspian(editor, ['check', '--json', '-'], editor.textOf('a.casp'))).map((found) => [
      found.line - 1,
      [...lines[found.line - 1]].slice(0, found.column - (found.line === 1 ? 0 : 1)).join('').length,
      found.kind, found.message,
    ]);
    assert.deepEqual(diagnostics.map(({ range: { start: at }, code, message }) =>
      [at.line, at.character, code, message]), wanted);
    seen += wanted.length;
  }
  assert.ok(seen > 40);
  assert.deepEqual(await editor.close('a.casp'), []);
});

test('several changes in one message apply in turn', async (t) => {
  const editor = await startEditor(t);
  await editor.open('untitled:1', "\uFEFF$a = '😀'; puts $a");
  const [found] = await editor.edit('untitled:1', [1, 3, '$first'], [21, 23, '$frist']);
  assert.match(found.message, /did you mean \$first/);
  assert.deepEqual(found.range, { start: { line: 0, character: 21 }, end: { line: 0, character: 27 } });
});

test('goes to definitions', async (t) => {
  const editor = await startEditor(t, project);
  await editor.open('main.casp');
  const cases = [
    ['main.casp', '‸$tile.report', ['main.casp:2 tile']],
    ['main.casp', '$any‸.area', ['main.casp:5 any']],
    ['main.casp', '&mea‸sure(1)', ['main.casp:5 measure']],
    ['main.casp', 'sha‸pes', [`${lib}:1 `]],
    ['main.casp', '$lib.to‸tal', [`${lib}:2 total`]],
    ['main.casp', '.n‸ew', [`${lib}:20 init`]],
    ['main.casp', '$tile.‸area', [`${lib}:22 area`]],
    ['main.casp', '$tile.‸report', [`${lib}:14 report`]],
    ['main.casp', '$tile.‸name', [`${lib}:10 name`]],
    ['main.casp', '$any.‸area', [`${lib}:11 area`, `${lib}:22 area`]],
    ['main.casp', 'pu‸ts', []],
    [lib, '+= $‸n', [`${lib}:4 n`]],
    [lib, '#{@‸name}', [`${lib}:10 name`]],
    [lib, '%self.‸area', [`${lib}:11 area`]],
    [lib, '* @‸side', [`${lib}:20 side`]],
  ];
  for (const [name, place, wanted] of cases) {
    assert.deepEqual(await editor.definition(name, place), wanted, place);
  }
});

test('finds references, also in files that are not open', async (t) => {
  const other = "function &total() end\n%('./main.casp').lib.total([])\n";
  const editor = await startEditor(t, { ...project, 'other.casp': other });
  assert.deepEqual(await editor.references(lib, '&‸total'),
    [`${lib}:2 total`, 'main.casp:3 total', 'other.casp:2 total']);
  assert.deepEqual(await editor.references(lib, '$‸sum', false), [`${lib}:5 sum`, `${lib}:7 sum`]);
  assert.deepEqual(await editor.references('main.casp', '$tile.‸area'),
    [`${lib}:22 area`, 'main.casp:3 area', 'main.casp:6 area']);
  assert.deepEqual(await editor.references(lib, ':‸name'),
    [`${lib}:10 name`, `${lib}:15 name`, 'main.casp:4 name']);
});

test('importers see an unsaved buffer, and then the disk again', async (t) => {
  const editor = await startEditor(t, project);
  const total = () => editor.definition('main.casp', '$lib.‸total');
  await editor.open(lib, `\n\n${shapes}`);
  assert.deepEqual(await total(), [`${lib}:4 total`]);
  await editor.close(lib);
  assert.deepEqual(await total(), [`${lib}:2 total`]);
  editor.save(lib, `\n${shapes}`);
  assert.deepEqual(await total(), [`${lib}:3 total`]);
});

test('lists symbols, nested or flat as the client can show them', async (t) => {
  const { Function, Class, Field, Method } = lsp.SymbolKind;
  const symbolsFor = async (capabilities) => {
    const editor = await startEditor(t, project, capabilities);
    return editor.connection.sendRequest(lsp.DocumentSymbolRequest.type, { textDocument: { uri: editor.uri(lib) } });
  };
  const nested = await symbolsFor();
  const brief = ({ name, kind }) => [name, kind];
  assert.deepEqual(nested.map(brief), [['total', Function], ['shape', Class], ['square', Class]]);
  assert.deepEqual(nested[1].children.map(brief), [['name', Field], ['area', Method], ['report', Method]]);
  assert.deepEqual([nested[1].range.start.line, nested[1].range.end.line], [8, 16]);
  assert.equal((await symbolsFor({})).at(-1).containerName, 'square');

  const editor = await startEditor(t, { ...project, '.hidden/a.casp': shapes });
  const found = await editor.connection.sendRequest(lsp.WorkspaceSymbolRequest.type, { query: 'ARa' });
  assert.deepEqual(found.map(({ location }) => editor.show(location)), [`${lib}:11 area`, `${lib}:22 area`]);
});

test('completes on lines that do not parse', async (t) => {
  const editor = await startEditor(t, project);
  const inFunction = (line) => `${main}function &f($p)\n  $a = 1\n  if $a\n    $gone = 2\n  end\n  ${line}\n  $late = 3\nend\n`;
  const inMethod = (line) => `${main}$c = class\n  inherits $lib.square\n  method m()\n    ${line}\n  end\nend\n`;
  const cases = [
    [inFunction('puts($‸'), ['$a', '$p', '$lib', '$measure'], ['$tile', '$gone', '$late', 'puts']],
    [inFunction('$b = [1, $a +* $‸'), ['$a', '$p'], ['$tile', '$late']],
    [inFunction('puts "x #{$‸'), ['$a', '$p'], ['$tile']],
    [inFunction('$p.each do ($x) if $‸'), ['$x', '$a'], ['$gone']],
    [inFunction('&me‸('), ['&measure', '&f'], ['&tile']],
    [inFunction('$p.‸'), ['area', 'push', 'upper'], ['$a', '+']],
    [inFunction('$p[0].first(1).‸'), ['area', 'push'], ['$a']],
    [inFunction('%module.‸'), ['measure'], ['push']],
    [inFunction('whi‸'), ['while', 'puts', '$a'], ['field']],
    [inFunction('# $‸'), [], ['$a']],
    [inFunction("'$‸'"), [], ['$a']],
    [`${main}$new = $‸`, ['$tile', '$lib'], ['$new', '$any']],
    [`${main}if $lib.‸`, ['total', 'shape', 'square'], ['push']],
    [`${main}$tile&.re‸`, ['report', 'area', 'name', 'to_json'], ['push', 'secret']],
    [`${main}$lib.shape.‸\nputs 1`, ['new'], ['area']],
    [`${main}'😀'.‸`, ['upper'], ['push']],
    [`${main}puts %‸`, ['%stdout', '%fs'], ['puts']],
    [`${main}%stdin.‸`, ['read_line'], ['push']],
    [inMethod('return @‸ +'), ['@side', '@name'], []],
    [inMethod('%self.‸'), ['m', 'secret', 'report'], ['push']],
  ];
  for (const [text, wanted, unwanted] of cases) {
    await editor.open('main.casp', text.replace('‸', ''));
    const labels = (await editor.ask(lsp.CompletionRequest.type, 'main.casp', text)).items.map(({ label }) => label);
    const line = text.split('\n').find((one) => one.includes('‸'));
    assert.deepEqual([...wanted, ...unwanted].filter((label) => labels.includes(label)), wanted, line);
  }
  await editor.open('b.casp', "$größe = '😀'; $grö");
  const { items } = await editor.ask(lsp.CompletionRequest.type, 'b.casp', '; $grö‸');
  assert.deepEqual(items[0].textEdit,
    { newText: '$größe', range: { start: { line: 0, character: 15 }, end: { line: 0, character: 19 } } });
});

test('hover shows the signature, the comment, the hash and the effects', async (t) => {
  const editor = await startEditor(t, project);
  const hashes = JSON.parse(caspian(editor, ['hash', '--json', lib]));
  assert.equal(await editor.hover('main.casp', '$lib.‸total'), [
    '```caspian\nfunction &total($numbers, $start = 0)\n```', 'Adds \\*all\\* of them.',
    `hash: \`${hashes.total}\``, 'effects: stdout',
  ].join('\n\n'));
  assert.match(await editor.hover('main.casp', '$tile.‸area'), RegExp(`method area\\(\\)[^]*${hashes.square}[^]*none`));
  assert.equal(await editor.hover(lib, '= $‸start'), '```caspian\n$start = 0\n```');
  await editor.open(lib, shapes.replace('puts $sum', '%fs.write("a", $sum)'));
  assert.match(await editor.hover('main.casp', '$lib.‸total'), /effects: fs$/);
  await editor.open(lib, `${shapes}(`);
  assert.match(await editor.hover('main.casp', '$lib.‸total'), /no hash: the file has a syntax error/);
});

test('resolves a hash to the code in the workspace', async (t) => {
  const many = Array.from({ length: 200 }, (_, n) => `function &f${n}() ${n} end\n`).join('');
  const editor = await startEditor(t, { ...project, 'many.casp': many });
  const { total } = JSON.parse(caspian(editor, ['hash', '--json', lib]));
  const resolve = (hash) => editor.connection.sendRequest('caspian/resolveHash', { hash });
  const { locations, ...found } = await resolve(total.slice(0, 9));
  assert.deepEqual(found, {
    hash: total, name: 'total', kind: 'function', effects: ['stdout'],
    signature: 'function &total($numbers, $start = 0)', source: shapes.slice(0, shapes.indexOf('\n$shape')),
  });
  assert.deepEqual(locations.map(editor.show), [`${lib}:2 total`]);
  assert.equal(await resolve('a'.repeat(52)), null);
  await assert.rejects(resolve('a'), /ambiguous/);
  await assert.rejects(resolve('#1'), { code: lsp.ErrorCodes.InvalidParams });
  await editor.open('b.casp', `$old = %('${total}')`);
  assert.deepEqual(await editor.definition('b.casp', "'#‸"), [`${lib}:2 total`]);
});

test('finds in the codebase a version that no file has now', async (t) => {
  const old = 'function &greet($who)\n  puts $who\nend\n';
  const editor = await startEditor(t, { 'a.casp': old });
  caspian(editor, ['code', 'init']);
  caspian(editor, ['code', 'add', 'a.casp']);
  const { greet } = JSON.parse(caspian(editor, ['hash', '--json', 'a.casp']));
  const text = `$old = %('${greet.slice(0, 12)}')\nfunction &twice() &old(1); &old(2) end\n%('#aaaaaaaa')\n`;
  const diagnostics = await editor.open('a.casp', text);
  assert.deepEqual(diagnostics.map(({ range, code }) => [range.start.line, code]), [[2, 'unknown_name']]);
  const found = await editor.connection.sendRequest('caspian/resolveHash', { hash: greet });
  assert.deepEqual({ ...found, source: found.source.trim() }, {
    hash: greet, name: 'greet', kind: 'function', signature: 'function &greet($who)',
    effects: ['stdout'], source: old.trim(), locations: [],
  });
  assert.match(await editor.hover('a.casp', "'#‸"), /puts \$who/);
  assert.match(await editor.hover('a.casp', '&‸twice'), /hash: `#\w{52}`\n\neffects: stdout/);
});

test('answers wrong requests with errors, and shuts down', async (t) => {
  const { connection, uri, logs, exited } = await startEditor(t, project);
  const { InvalidParams, MethodNotFound, InvalidRequest } = lsp.ErrorCodes;
  const textDocument = { uri: uri('main.casp') };
  const hover = (params) => connection.sendRequest('textDocument/hover', params);
  await connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [] });
  await assert.rejects(hover({ textDocument, position: { line: -1 } }), { code: InvalidParams, message: /position\.line/ });
  await assert.rejects(hover({ textDocument: { uri: uri('no.casp') } }), { code: InvalidParams, message: /no\.casp/ });
  await assert.rejects(connection.sendRequest('textDocument/rename', {}), { code: MethodNotFound });
  assert.equal(await hover({ textDocument, position: { line: 999, character: 999 } }), null);
  assert.match(logs[0], /main\.casp is not open/);
  await connection.sendRequest(lsp.ShutdownRequest.type);
  await assert.rejects(hover({}), { code: InvalidRequest });
  await connection.sendNotification(lsp.ExitNotification.type);
  assert.deepEqual(await exited, [0, null]);
});
