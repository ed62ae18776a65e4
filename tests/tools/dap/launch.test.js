'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { Client } = require('./client');

test("the client's own hitBreakpoint works", async (t) => {
  const client = await Client.for(t);
  const program = client.write('main.casp', ['$a = 1', 'puts $a']);
  await client.hitBreakpoint({ program }, { path: program, line: 2 });
  await Promise.all([client.waitForEvent('terminated'), client.continueRequest({ threadId: 1 })]);
  assert.equal(client.said.stdout, '1\n');
});

test('arguments reach the program', async (t) => {
  const client = await Client.for(t);
  fs.mkdirSync(path.join(client.folder, 'work'));
  client.write('work/note.txt', 'noted');
  const lines = [
    "puts %argv, %stdin.read, %fs.read('note.txt'), %env['SHIP'], %now",
    '%stderr.puts %random.number(1, 1000000)',
    'exit 4',
  ];
  const stop = await client.begin(lines, {
    args: ['a b', '--x'],
    cwd: 'work',
    input: 'typed',
    allowFsRead: ['.'],
    allowEnv: ['SHIP'],
    env: { SHIP: 'Enterprise' },
    now: 12,
    seed: 7,
  });
  assert.equal(stop, 'exit 4');
  assert.equal(client.said.stdout, '["a b","--x"]\ntyped\nnoted\nEnterprise\n12\n');
  assert.equal(client.said.stderr, client.caspian('--seed=7', '-e', 'puts %random.number(1, 1000000)'));
});

test('noDebug passes breakpoints', async (t) => {
  const client = await Client.for(t);
  const program = client.write('main.casp', ['puts 1', "raise 'no'"]);
  await client.initializeRequest();
  await client.breakAt([1], { path: program });
  assert.equal(await client.go('launch', { program, noDebug: true, stopOnEntry: true }), 'exit 1');
  assert.match(client.transcript, /^1\n.*main.casp:2:1: error: no/);
});

test('noDebug does not go on past %process.stop', async (t) => {
  const client = await Client.for(t);
  const program = client.write('main.casp', ["%process.stop('deploy?')", "puts 'deployed'"]);
  assert.equal(await client.go('launch', { program, noDebug: true }), 'exit 1');
  assert.match(client.transcript, /^Stopped: deploy\?\nNothing was saved.*\n$/);
});

test('a launch that fails says why, and may be tried again', async (t) => {
  const client = await Client.for(t);
  const program = client.write('main.casp', ['puts 1']);
  await client.initializeRequest();
  for (const [args, message] of [
    [{}, /give `program`/],
    [{ program: 'absent.casp' }, /absent.casp/],
    [{ program: '-' }, /`program` must be the path of a file/],
    [{ program: client.write('bad.casp', ['puts (']) }, /bad.casp:\d+:\d+: error/],
    [{ snapshot: client.write('bad.json', '{"a"') }, /bad.json/],
    [{ program, args: [1] }, /`args\[0\]` must be a string, not 1/],
    [{ program, maxMemory: 'lots' }, /`maxMemory` takes a size/],
    [{ program, allowFs: 'absent' }, /`allowFs` takes a folder/],
    [{ program, cwd: 'absent' }, /cannot work in 'absent'/],
    [{ program, value: 1 }, /not waiting in %process.stop/],
  ]) {
    await assert.rejects(client.launchRequest(args), message);
  }
  await client.launchRequest({ program });
  assert.equal(await client.go('configurationDone'), 'exit 0');
});

test('a limit stops the program, and then ends it', async (t) => {
  const client = await Client.for(t);
  const lines = ['$n = 0', 'while true', '  $n += 1', 'end'];
  assert.equal(await client.begin(lines, { maxSteps: 50, filters: ['uncaught'] }), 'exception 2');
  assert.equal(await client.value('[$n].map do ($x)\n $x + 1\nend'), '[51]');
  assert.equal(await client.go('continue'), 'exit 3');
  assert.match(client.said.stderr, /limit of 50 steps/);
});

test('a program saved as UTF-16 with CRLF keeps its lines and path', async (t) => {
  const client = await Client.for(t);
  const program = client.write('wide.casp', Buffer.from("\ufeff'😀'; $a = 1\r\nputs $a\r\n", 'utf16le'));
  await client.begin(null, { program, stopOnEntry: true });
  await client.go('next');
  const [frame] = await client.frames();
  assert.deepEqual([frame.source.path, frame.line, frame.column], [program, 1, 7]);
});

test('a snapshot opens without its files', async (t) => {
  const client = await Client.for(t);
  const lines = ['function &twice($n)', '  $m = $n * 2', '  $m', 'end', 'puts &twice(4)', 'puts 0'];
  const program = client.write('job.casp', lines);
  client.caspian('dump', '--at', '2', '-o', 'state.json', 'job.casp');
  fs.rmSync(program);
  assert.equal(await client.begin(null, { snapshot: 'state.json' }), 'entry 2');
  const [{ source }, caller] = await client.frames();
  assert.deepEqual([source.name, source.path, caller.line], ['job.casp', undefined, 5]);
  const { content } = await client.ask('source', { sourceReference: source.sourceReference });
  assert.equal(content, lines.join('\n') + '\n');
  assert.equal((await client.breakAt([6], source))[0].verified, true);
  assert.deepEqual(await client.walk('next', 'stepBack', 'stepBack', 'stepOut', 'reverseContinue'), [
    'step 3',
    'step 2',
    'entry 2',
    'breakpoint 6',
    'entry 2',
  ]);
  assert.deepEqual(await client.locals(), { $n: '4' });
  assert.equal(client.said.stdout, '8\n');
});

test('a snapshot of an error opens at the raise', async (t) => {
  const client = await Client.for(t);
  client.write('job.casp', ['$a = 0', 'puts 1 / $a']);
  assert.throws(() => client.caspian('--dump-on-error', 'state.json', 'job.casp'));
  assert.equal(await client.begin(null, { snapshot: 'state.json' }), 'exception 2');
  assert.equal((await client.ask('exceptionInfo')).exceptionId, 'puck.uno/error/zero_division');
  assert.equal(await client.go('continue'), 'exit 1');
});

test('a stopped snapshot takes a value, and a later stop pauses', async (t) => {
  const client = await Client.for(t);
  client.write('job.casp', ["puts %process.stop('first')", "puts %process.stop('second')"]);
  assert.throws(() => client.caspian('job.casp'));
  await client.begin(null, { snapshot: 'job.checkpoint.json', value: { ok: true } });
  assert.deepEqual(await client.walk('continue', 'continue'), ['pause 2', 'exit 0']);
  assert.equal(client.transcript, '{"ok":true}\n%process.stop: second\nnull\n');
});

test('a bare snapshot runs on in its file', async (t) => {
  const client = await Client.for(t);
  client.write('job.casp', ['$a = [1]', 'puts $a']);
  client.caspian('dump', '--bare', '--at', '2', '-o', 'state.json', 'job.casp');
  assert.equal(await client.begin(null, { snapshot: 'state.json' }), 'entry 2');
  assert.deepEqual(await client.locals(), { $a: '[1]' });
});
