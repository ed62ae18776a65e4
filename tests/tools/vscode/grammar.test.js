// Tokenises Caspian with the libraries that VS Code itself uses.
'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const oniguruma = require('vscode-oniguruma');
const textmate = require('vscode-textmate');

const root = path.resolve(__dirname, '../../..');
const read = (file) => fs.readFileSync(path.resolve(root, file), 'utf8');
const { grammars, languages } = JSON.parse(read('editors/vscode/package.json')).contributes;

const wasm = fs.readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm'));
const loading = new textmate.Registry({
  onigLib: oniguruma.loadWASM(wasm).then(() => oniguruma),
  loadGrammar: async () => JSON.parse(read(`editors/vscode/${grammars[0].path}`)),
}).loadGrammar(grammars[0].scopeName);

/** Every token that is not blank, with its innermost scope. */
async function tokenise(source) {
  const grammar = await loading;
  const tokens = [];
  let state = textmate.INITIAL;
  for (const line of source.split(/\r?\n/)) {
    const result = grammar.tokenizeLine(line, state);
    state = result.ruleStack;
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      const text = line.slice(startIndex, endIndex).trim();
      if (text) tokens.push({ text, scope: scopes.at(-1) });
    }
  }
  return tokens;
}

/** Source, and the scope that the last token with each text must start with. */
const cases = [
  ['$a $$b @c %now &d? $größe', {
    $a: 'variable.other.readwrite', $$b: 'variable.other.handle', '@c': 'variable.other.property',
    '%now': 'variable.language', '&d?': 'entity.name.function', $größe: 'variable',
  }],
  ['1_000 1.5 2e-3 0xff 0o17 0b101 7.times nil', {
    '1_000': 'constant.numeric', 1.5: 'constant.numeric', '2e-3': 'constant.numeric',
    '0xff': 'constant.numeric', '0o17': 'constant.numeric', '0b101': 'constant.numeric',
    7: 'constant.numeric', times: 'entity.name.function', nil: 'constant.language',
  }],
  [String.raw`'it''s $no \' + $yes`, { "''": 'constant.character', 's $no \\': 'string', $yes: 'variable' }],
  [String.raw`"$who \u{1F600} \q #{ {a: "}"}['a'] } tail # no" + 1`, {
    $who: 'variable', '\\u{1F600}': 'constant.character', '\\q': 'invalid', '#{': 'punctuation.section',
    'tail # no': 'string', 1: 'constant.numeric',
  }],
  ['{class: :if, end: $a ? $b : 2}', {
    class: 'support.type.property-name', ':if': 'constant.other.symbol',
    end: 'support.type.property-name', ':': 'keyword.operator',
  }],
  ['$a.class&.next.empty?.√ $a.+(1) $a.b!=2', {
    class: 'entity.name.function', next: 'entity.name.function', 'empty?': 'entity.name.function',
    '√': 'entity.name.function', '+': 'entity.name.function', '!=': 'keyword.operator.comparison',
  }],
  [String.raw`rx(/a/b'#\/)/i) + $c`, { "a/b'#": 'string.regexp', i: 'keyword.other.flags', $c: 'variable' }],
  ["$a%b $x <+ 1 |& &f |&g $y ||= %('./lib.casp')", {
    '%': 'keyword.control.import', b: 'source', '<+': 'keyword.operator', '|&': 'keyword.operator.pipe',
    '&g': 'entity.name.function', '||=': 'keyword.operator.assignment',
  }],
  ['$node = class\n field :a\n private method []=($i) end\n method if() super end\n method $o.m() end\nend', {
    $node: 'entity.name.type', field: 'storage.modifier', '[]=': 'entity.name.function',
    if: 'entity.name.function', super: 'variable.language', $o: 'variable', end: 'keyword.control',
  }],
  ["puts <<END + $x # note\n\tit's $raw\n\tENDING\n\tEND\n$after", {
    $x: 'variable', note: 'comment', "it's $raw": 'string', ENDING: 'string', $after: 'variable',
  }],
  ['$a = <<(html)"THE END"\n\t$who #{1}\nTHE END\n$after', { $who: 'variable', 1: 'constant.numeric', $after: 'variable' }],
  ["$a = <<'END'('sql')\n#{x}\nEND\n$after", { '#{x}': 'string', $after: 'variable' }],
  ["&f(<<A, <<'B')\none\nA\ntwo's\nB\n$after", { '<<A': 'keyword.operator.heredoc', "two's": 'string', $after: 'variable' }],
  ["# CAPTURED HERE\nputs 1 # expect: it's\n$after\n__END__\nif $x", {
    'CAPTURED HERE': 'keyword.other.directive', 'expect:': 'keyword.other.directive',
    $after: 'variable', 'if $x': 'comment',
  }],
];

for (const [source, expected] of cases) {
  test(`colours ${JSON.stringify(source)}`, async () => {
    const tokens = await tokenise(source);
    for (const [text, scope] of Object.entries(expected)) {
      const found = tokens.findLast((token) => token.text === text);
      assert.ok(found?.scope.startsWith(scope), `${text} is not ${scope} in ${JSON.stringify(tokens)}`);
    }
  });
}

test("colours every keyword of the engine's lexer", async () => {
  const words = [...read('engine/syntax/token.cpp').matchAll(/\{"(\w+)", TokenKind/g)];
  assert.ok(words.length >= 40);
  for (const [, word] of words) {
    const [token] = await tokenise(word);
    assert.match(token.scope, /^(keyword|storage|constant|variable)\./, word);
  }
});

function programsIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? programsIn(file) : (file.endsWith('.casp') ? [file] : []);
  });
}

test('is back in code at the end of every sample program', async () => {
  const files = ['examples', 'tests/language'].flatMap((folder) => programsIn(path.join(root, folder)));
  assert.ok(files.length > 100);
  for (const file of files) {
    const source = read(file);
    if (/expect error|__END__/.test(source)) continue;
    const tokens = await tokenise(`${source}\n$last`);
    assert.match(tokens.at(-1).scope, /^variable/, file);
    assert.deepEqual(tokens.filter(({ scope }) => scope.startsWith('invalid')), [], file);
  }
});

test('indents after a line that opens a body', () => {
  const rules = JSON.parse(read(`editors/vscode/${languages[0].configuration}`)).indentationRules;
  const matching = (pattern, lines) => lines.filter((line) => new RegExp(pattern).test(line));
  const opening = ['if $a', '$f = closure($x)', '$xs.each do ($x) # end', 'else', '$h = {', "if $a == 'end'"];
  const others = ['if $a then 1 end', "puts 'if'", '# do', '$a.class', '$if = {class: :do}', 'end'];
  assert.deepEqual(matching(rules.increaseIndentPattern, [...opening, ...others]), opening);
  const closing = ['\tend', 'elsif $b', '])', 'between'];
  assert.deepEqual(matching(rules.decreaseIndentPattern, [...closing, 'ending', 'after: 1']), closing);
});
