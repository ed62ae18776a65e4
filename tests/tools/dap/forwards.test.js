'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Client } = require('./client');

const CALLS = [
  'function &double($n)',
  '  $twice = $n * 2',
  '  $twice',
  'end',
  '',
  '$sum = &double(1) + &double(2)',
  '[1, 2].each do ($item)',
  '  $sum += &double($item)',
  'end',
  'puts $sum',
];

test('next passes over calls and goes through loops', async (t) => {
  const client = await Client.for(t);
  assert.equal(await client.begin(CALLS, { stopOnEntry: true }), 'entry 1');
  const stops = await client.walk(...Array(6).fill('next'));
  assert.deepEqual(stops, ['step 6', 'step 7', 'step 8', 'step 8', 'step 10', 'exit 0']);
});

test('stepIn enters each call, and the end of one does not lead into the next', async (t) => {
  const client = await Client.for(t);
  await client.begin(CALLS, { breakpoints: [6] });
  const stops = await client.walk('stepIn', 'next', 'next', 'stepIn', 'stepIn', 'stepOut');
  assert.deepEqual(stops, ['step 2', 'step 3', 'step 7', 'step 8', 'step 2', 'step 8']);
});

test('a breakpoint moves to a statement, or says why it cannot be set', async (t) => {
  const client = await Client.for(t);
  await client.begin(CALLS, { stopOnEntry: true });
  const set = await client.breakAt([
    5,
    11,
    { line: 2, condition: '$n ==' },
    { line: 2, hitCondition: 'often' },
  ]);
  assert.deepEqual(
    set.map(({ verified, line }) => [verified, line]),
    [[true, 6], ...Array(3).fill([false, undefined])],
  );
  assert.match(set[2].message, /in the condition/);
  assert.equal(await client.go('continue'), 'breakpoint 6');
  assert.deepEqual(client.last.hitBreakpointIds, [set[0].id]);
  assert.equal(await client.go('continue'), 'exit 0');
});

test('breakpoints work in a file that is imported later, and in on_close', async (t) => {
  const client = await Client.for(t);
  const library = ['$file = class', '  method on_close()', '    puts @name', '  end', 'end'];
  const path = client.write('lib.casp', library);
  const lines = ["$lib = %('./lib.casp')", "$lib.file.new(name: 'log')", 'puts 1'];
  await client.begin(lines, { stopOnEntry: true });
  await client.breakAt([1, { line: 3, condition: "@name == 'log'" }], { path });
  assert.deepEqual(await client.walk('continue', 'continue'), ['breakpoint 1', 'breakpoint 3']);
  const frames = (await client.frames()).map(({ name, source }) => `${name} ${source.name}`);
  assert.deepEqual(frames, ['file.on_close lib.casp', 'top level main.casp']);
  assert.equal(await client.go('continue'), 'exit 0');
  assert.equal(client.transcript, 'log\n1\n');
});

test('a condition may call functions in a hot loop', async (t) => {
  const client = await Client.for(t);
  const lines = ['function &square($n)', '  $n * $n', 'end', '200000.times do ($i)', '  $i', 'end'];
  const breakpoints = [{ line: 5, condition: '&square($i) == 199999 * 199999' }];
  assert.equal(await client.begin(lines, { breakpoints }), 'breakpoint 5');
  assert.deepEqual(await client.locals(), { $i: '199999' });
});

test('a condition that fails stops the program', async (t) => {
  const client = await Client.for(t);
  const breakpoints = [{ line: 8, condition: '$absent > 1' }];
  assert.equal(await client.begin(CALLS, { breakpoints }), 'breakpoint 8');
  assert.match(client.said.console, /the breakpoint's code failed: .*\$absent/);
});

test('a condition is judged between writes to a file, which happen once', async (t) => {
  const client = await Client.for(t);
  const lines = ['5.times do ($i)', "  %fs.append('log', $i.to_string)", 'end'];
  await client.begin(lines, { allowFs: '.', breakpoints: [{ line: 2, condition: '$i == 3' }] });
  assert.equal(client.read('log'), '012');
  assert.equal(await client.go('continue'), 'exit 0');
  assert.equal(client.read('log'), '01234');
});

for (const [hitCondition, expected] of [
  ['3', ['2']],
  ['>= 5', ['4', '5']],
  ['<3', ['0', '1']],
  ['% 3', ['2', '5']],
]) {
  test(`the hit count ${hitCondition}`, async (t) => {
    const client = await Client.for(t);
    const lines = ['6.times do ($i)', '  $i; $i', 'end'];
    const seen = [];
    let stop = await client.begin(lines, { breakpoints: [{ line: 2, hitCondition }] });
    for (; stop !== 'exit 0'; stop = await client.go('continue')) seen.push(await client.value('$i'));
    assert.deepEqual(seen, expected);
  });
}

test('log points fall in order among the output', async (t) => {
  const client = await Client.for(t);
  const lines = ['3.times do ($i)', '  puts $i', 'end'];
  const breakpoints = [{ line: 2, condition: '$i != 1', logMessage: '"$i" is {[$i, {a: 1}]} #' }];
  assert.equal(await client.begin(lines, { breakpoints }), 'exit 0');
  assert.equal(client.transcript, '"$i" is [0,{"a":1}] #\n0\n1\n"$i" is [2,{"a":1}] #\n2\n');
});

const RAISES = ['catch()', "  raise 'first'", 'end', '$divisor = 0', 'puts 1 / $divisor'];

test('exception breakpoints', async (t) => {
  const client = await Client.for(t);
  assert.equal(await client.begin(RAISES, { filters: ['all'] }), 'exception 2');
  const { exceptionId, description, breakMode } = await client.ask('exceptionInfo');
  assert.deepEqual([exceptionId, description, breakMode], ['puck.uno/error/runtime', 'first', 'always']);
  assert.equal((await client.scope('Exception'))['@message'].value, "'first'");
  assert.deepEqual(await client.walk('continue', 'stepBack', 'reverseContinue'), [
    'exception 5',
    'step 5',
    'exception 2',
  ]);
});

test('only an uncaught exception stops, and the program then fails', async (t) => {
  const client = await Client.for(t);
  assert.equal(await client.begin(RAISES, { filters: ['uncaught'] }), 'exception 5');
  assert.equal((await client.ask('exceptionInfo')).breakMode, 'unhandled');
  assert.equal(await client.go('continue'), 'exit 1');
  assert.match(client.said.stderr, /main.casp:5:8: error/);
});

test('a data breakpoint sees writes through an alias and a closure', async (t) => {
  const client = await Client.for(t);
  const lines = [
    '$ship = {crew: 1}',
    '$count = 0',
    '$alias = $ship',
    "$alias['name'] = 'x'",
    "$alias['crew'] = 2",
    "$alias.delete('crew')",
    '[1].map do',
    '  $count += 1',
    'end',
    'puts $count',
  ];
  await client.begin(lines, { breakpoints: [3] });
  await client.watch('crew', (await client.scope()).$ship.variablesReference);
  assert.equal(await client.go('continue'), 'data breakpoint 6');
  assert.equal(client.last.description, "$ship['crew'] was set on line 5");
  assert.equal(await client.go('continue'), 'data breakpoint 7');
  assert.equal(client.last.description, "$ship['crew'] was removed on line 6");
  await client.watch('$count');
  assert.deepEqual(await client.walk('continue', 'continue'), ['data breakpoint 10', 'exit 0']);
});

for (const [name, lines] of [
  ['statements', ['$n = 0', 'while true', '  $n += 1', 'end']],
  ['no statements', ['$n = 0', 'while ($n += 1) > 0', 'end']],
]) {
  test(`a loop with ${name} can be paused`, async (t) => {
    const client = await Client.for(t);
    await client.begin(lines, { breakpoints: [2] });
    await client.continueRequest({ threadId: 1 });
    await assert.rejects(client.frames(), /the program is running/);
    assert.match(await client.go('pause'), /^pause [23]$/);
    assert.equal(await client.value('$n > 0'), 'true');
    await client.continueRequest({ threadId: 1 });
    await Promise.all([client.waitForEvent('terminated'), client.terminateRequest()]);
  });
}

test('a breakpoint can be set while the program runs', async (t) => {
  const client = await Client.for(t);
  await client.begin(['while true', '  1', 'end'], { stopOnEntry: true });
  await client.continueRequest({ threadId: 1 });
  const args = { source: { path: client.program }, breakpoints: [{ line: 2 }] };
  assert.equal(await client.go('setBreakpoints', args), 'breakpoint 2');
});
