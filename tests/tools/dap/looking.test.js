'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { Client, valuesOf } = require('./client');

const ACCOUNT = [
  '$account = class',
  '  field :total, default: 0',
  '  method add($amounts)',
  '    $note = "it\'s\\n"',
  '    $amounts.map do ($amount)',
  '      @total += $amount',
  '    end',
  '  end',
  'end',
  "$ring = {'first name': 'Jean'}",
  "$ring['self'] = $ring",
  '$account.new.add([5, 6])',
];

test('frames, scopes and members', async (t) => {
  const client = await Client.for(t);
  await client.begin(ACCOUNT, { breakpoints: [{ line: 6, hitCondition: '2' }] });
  const frames = await client.frames();
  assert.deepEqual(
    frames.map(({ name, line }) => `${name} ${line}`),
    ['block 6', 'account.add 5', 'top level 12'],
  );
  assert.deepEqual(await client.locals(), {
    '%self': '<account @total: 5>',
    $amounts: '[5,6]',
    $note: '"it\'s\\n"',
    $amount: '6',
  });
  const self = (await client.scope())['%self'];
  assert.deepEqual(valuesOf(await client.members(self.variablesReference)), { '@total': '5' });
  assert.deepEqual(Object.keys(await client.scope('Definitions')), ['$account']);

  const ring = await client.members((await client.scope('Locals', 2)).$ring.variablesReference);
  const [name] = await client.members(ring[1].variablesReference);
  assert.deepEqual([name.name, name.type], ["'first name'", 'string']);
  assert.equal(await client.value(name.evaluateName, frames[2].id), "'Jean'");
  assert.equal(await client.value('@total + $amount + $amounts.length'), '13');

  await client.go('stepBack');
  await assert.rejects(client.members(self.variablesReference), /since the program last stopped/);
});

test('a closure shows the variables that it has captured', async (t) => {
  const client = await Client.for(t);
  const lines = ['function &make($n)', '  closure()', '    $n += 1', '  end', 'end', '$c = &make(4)', '&c()'];
  await client.begin(lines, { breakpoints: [3] });
  assert.deepEqual(await client.locals(), { $n: '4' });
  const closure = (await client.scope('Locals', 1)).$c;
  assert.deepEqual(valuesOf(await client.members(closure.variablesReference)), { $n: '4' });
});

test('large collections come in pages', async (t) => {
  const client = await Client.for(t);
  const lines = [
    '$list = []; $table = {}',
    '100000.times do ($i)',
    '  $list.push($i); $table["k#{$i}"] = $i',
    'end',
    'puts 1',
  ];
  await client.begin(lines, { breakpoints: [5] });
  const { $list, $table } = await client.scope();
  assert.deepEqual([$list.indexedVariables, $table.indexedVariables], [100000, 100000]);
  const page = { filter: 'indexed', start: 99998, count: 100 };
  const last = async (of) => valuesOf(await client.members(of.variablesReference, page));
  assert.deepEqual(await last($list), { '[99998]': '99998', '[99999]': '99999' });
  assert.deepEqual(await last($table), { k99998: '99998', k99999: '99999' });
  assert.deepEqual(await client.members($list.variablesReference, { filter: 'named' }), []);

  const rest = (await client.members($list.variablesReference)).pop();
  assert.equal(rest.value, '99000 more');
  assert.equal((await client.members(rest.variablesReference))[0].name, '[1000]');
});

test('a stack at the limit on depth comes in pages, and code can be evaluated on it', async (t) => {
  const client = await Client.for(t);
  const lines = ['function &down($n)', '  &down($n + 1)', 'end', '&down(1)'];
  assert.equal(await client.begin(lines, { filters: ['uncaught'] }), 'exception 2');
  const trace = await client.ask('stackTrace', { threadId: 1, startFrame: 99999, levels: 20 });
  assert.deepEqual([trace.totalFrames, trace.stackFrames.length], [100001, 2]);
  assert.equal(await client.value('$n', trace.stackFrames[0].id), '1');
  assert.equal(await client.value('$n'), '100000');
});

test('evaluate gives members, and names what goes wrong', async (t) => {
  const client = await Client.for(t);
  await client.begin(['$a = [1, 2]', 'puts $a'], { breakpoints: [2], allowFs: '.' });
  const { variablesReference } = await client.ask('evaluate', { expression: '{b: $a.reverse}' });
  await client.scope();
  const [b] = await client.members(variablesReference);
  assert.deepEqual(valuesOf(await client.members(b.variablesReference)), { '[0]': '2', '[1]': '1' });
  for (const [expression, message] of [
    ['$a +', /expected/],
    ['$b', /\$b/],
    ['raise {a: 1}.to_string', /\{"a":1\}/],
    ['exit 1', /cannot exit/],
    ['%process.stop', /cannot stop/],
    ['while true; end', /did not end within 10000000 steps/],
    ["%fs.write('made.txt', '')", /cannot change files/],
  ]) {
    await assert.rejects(client.value(expression), message);
  }
  assert.deepEqual(fs.readdirSync(client.folder), ['main.casp']);
  assert.equal(await client.go('continue'), 'exit 0');
});

test('looking changes neither the IDs nor the course of the program', async (t) => {
  const client = await Client.for(t);
  const lines = [
    '$list = [3, 1, 2]',
    '4.times do ($i)',
    '  $list.push({roll: %random.number(1, 1000)})',
    'end',
    '$last = %stdin.read',
    'puts $list, $last',
  ];
  const meddling = '$list.pop; %stdin.read; %random.number(1, 9); $list.object.classes; [$list]';
  const breakpoints = [{ line: 3, condition: `${meddling}; $list.length == 4` }, 6];
  assert.equal(await client.begin(lines, { input: 'typed', breakpoints }), 'breakpoint 3');
  assert.equal(await client.value('$i'), '2');
  await client.value(`${meddling}; $list.object.freeze; $i = 9; puts 'mine'`);
  await client.walk('stepBack', 'stepBack', 'continue', 'continue');
  const id = await client.idOf('$last');
  await client.go('continue');

  const snapshot = JSON.parse(client.caspian('dump', '--at', '6', 'main.casp'));
  assert.equal(id, snapshot.call_stack[0].locals.last);
  assert.equal(client.said.stdout, client.caspian('main.casp').replace(/\n$/, 'typed\n'));
  assert.equal(client.said.console, 'mine\n');
});
