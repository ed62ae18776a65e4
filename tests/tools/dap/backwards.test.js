'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Client, ROOT } = require('./client');

test('stepBack undoes next, and passes over calls unless asked to enter', async (t) => {
  const client = await Client.for(t);
  const lines = ['function &f()', '  1', '  2', 'end', '$a = &f()', '$a = 7', 'puts $a'];
  await client.begin(lines, { breakpoints: [7] });
  assert.equal(await client.go('stepBack'), 'step 6');
  assert.deepEqual(await client.locals(), { $a: '2' });
  assert.equal(await client.go('stepBack', { granularity: 'instruction' }), 'step 3');
  const stops = await client.walk('stepBack', 'stepBack', 'stepBack', 'stepBack', 'continue');
  assert.deepEqual(stops, ['step 2', 'step 5', 'step 1', 'entry 1', 'breakpoint 7']);
  assert.deepEqual(await client.walk('continue', 'stepBack'), ['exit 0', 'step 7']);
});

test('inputs are replayed, and no output or write is repeated', async (t) => {
  const client = await Client.for(t);
  client.write('note.txt', 'old');
  client.write('lib.casp', ['function &name()', "  'first'", 'end']);
  const lines = [
    "$lib = %('./lib.casp')",
    "$seen = [%stdin.read, %now, %random.number(1, 1000000), %fs.read('note.txt'), %fs.list, $lib.name]",
    "$seen.push(%fs.exists?('late.txt'), catch() ; %fs.read('late.txt'); end.message)",
    "%fs.append('log.txt', 'once'); %fs.delete('note.txt')",
    "puts 'out'; %stderr.puts 'err'",
    "puts 'last'",
  ];
  await client.begin(lines, { input: 'typed', allowFs: '.', breakpoints: [6] });
  const seen = await client.value('$seen.to_string');
  fs.rmSync(path.join(client.folder, 'lib.casp'));
  client.write('note.txt', 'new');
  client.write('late.txt', 'late');
  assert.deepEqual(await client.walk('reverseContinue', 'continue'), ['entry 1', 'breakpoint 6']);
  assert.equal(await client.value('$seen.to_string'), seen);
  assert.match(seen, /typed.*old.*first.*false.*cannot read/);
  assert.equal(await client.go('continue'), 'exit 0');
  assert.equal(client.transcript, 'out\nerr\nlast\n');
  assert.deepEqual([client.read('log.txt'), client.read('note.txt')], ['once', 'new']);
});

test('going back finds conditions, hit counts and writes across many checkpoints', async (t) => {
  const client = await Client.for(t);
  const lines = [
    '$rare = 0',
    '$sum = 0',
    '2000000.times do ($i)',
    '  $sum += $i',
    '  if $i % 700000 == 5',
    '    $rare = $i',
    '  end',
    'end',
    'puts $sum',
  ];
  await client.begin(lines, { breakpoints: [9] });
  assert.deepEqual(await client.walk('stepBack', 'stepBack'), ['step 5', 'step 4']);
  assert.equal(await client.value('$i'), '1999999');
  for (const [breakpoint, expected] of [
    [{ line: 4, condition: '$i == 1900000' }, 1900000],
    [{ line: 4, hitCondition: '1800001' }, 1800000],
    [{ line: 6 }, 1400005],
  ]) {
    await client.breakAt([breakpoint]);
    assert.equal(await client.go('reverseContinue'), `breakpoint ${breakpoint.line}`);
    assert.equal(await client.value('$i'), `${expected}`);
  }
  await client.breakAt([]);
  await client.watch('$rare');
  for (const i of [700005, 5]) {
    assert.equal(await client.go('reverseContinue'), 'data breakpoint 6');
    assert.equal(await client.value('[$i, $sum]'), `[${i},${(i * (i + 1)) / 2}]`);
  }
  assert.equal(await client.go('reverseContinue'), 'data breakpoint 1');
});

test('a data breakpoint leads back to the statement that writes, not into its call', async (t) => {
  const client = await Client.for(t);
  const lines = ['function &f()', '  3', 'end', '$a = 1', '$a = &f()', '$b = 2', 'puts $a'];
  await client.begin(lines, { breakpoints: [7] });
  await client.watch('$a');
  assert.equal(await client.go('reverseContinue'), 'data breakpoint 5');
  assert.equal(await client.value('$a'), '1');
});

for (const name of ['connection_pool', 'platters', 'undo']) {
  test(`every statement of ${name}.casp looks the same on the way back`, async (t) => {
    const client = await Client.for(t);
    const program = path.join(ROOT, 'examples', `${name}.casp`);
    const look = async () => [await client.frames(), await client.locals()];
    const states = [];
    let stop = await client.begin(null, { program, stopOnEntry: true });
    for (; stop !== 'exit 0'; stop = await client.go('stepIn')) states.push(await look());
    assert.ok(states.length > 20);
    for (const state of states.reverse()) {
      await client.go('stepBack', { granularity: 'instruction' });
      assert.deepEqual(await look(), state);
    }
    assert.equal(await client.go('continue'), 'exit 0');
    assert.equal(client.said.stdout, client.caspian(program));
  });
}
