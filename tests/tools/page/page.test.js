// The page of `caspian inspect --html`, as a person uses it.
'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { after, before, test } = require('node:test');
const { Bench, launch } = require('./browser');

const EVERY_PART = path.resolve(__dirname, '../../snapshot/data/every_part.json');
const CREW = `$officer = class
	field :name
	field :ship
end
function &enlist($ship, $name)
	$recruit = $officer.new(name: $name, ship: $ship)
	$ship['crew'] <+ $recruit
	$ship['captain'] ||= $recruit
	return $recruit
end
$ship = {name: 'Enterprise', crew: []}
$flagship = $ship
['Picard', 'Riker'].each do ($name)
	&enlist($ship, $name)
end
`;

let browser;
before(async () => { browser = await launch(); });
after(() => browser.close());

const bench = (context) => new Bench(browser, context);
const crew = (context) => bench(context).dump(CREW, '--at', '9', '--hit', '2');
const texts = (page, selector) => page.locator(selector).allTextContents();
const whyPath = (page) => page.locator('#details .path').textContent();

/** Does something that changes the selection, and waits until the page has followed. */
async function selecting(page, act) {
  await page.evaluate(() => {
    window.followed = new Promise((done) => addEventListener('hashchange', () => done(), { once: true }));
  });
  await act();
  await page.evaluate(() => window.followed);
}
const press = (page, key) => selecting(page, () => page.keyboard.press(key));

async function find(page, query) {
  await page.keyboard.press('/');
  await page.keyboard.insertText(query);
  await press(page, 'Enter');
}

test('shows the stack, the variables and the current line', async (context) => {
  const page = await crew(context).open();
  assert.deepEqual(await texts(page, '#stack .value'),
    ['&enlist', 'block', 'array.each (position 1 of 2)', 'top level']);
  assert.deepEqual(await texts(page, '#variables .key'), ['$ship', '$name', '$recruit', 'holds[0]']);
  assert.deepEqual(await texts(page, '.line.current'), ['\treturn $recruit']);
  await selecting(page, () => page.click('#stack a:has-text("top level")'));
  assert.deepEqual(await texts(page, '.line.current'), ["['Picard', 'Riker'].each do ($name)"]);
  assert.deepEqual(await texts(page, '#variables a:has(.alias) .key'), ['$flagship']);
});

test('shows a bucket, platters, referrers, aliases and cycles', async (context) => {
  const page = await crew(context).open();
  await find(page, "$flagship['crew'][0]");
  assert.equal(await whyPath(page), "$ship['captain']");
  assert.deepEqual(await texts(page, '.bucket .key'), ['@name', '@ship']);
  assert.deepEqual(await texts(page, '.bucket a:has(.cycle) .key'), ['@ship']);
  assert.deepEqual(await texts(page, '.platters .wrap'), ['shadow', 'officer']);
  assert.deepEqual(await texts(page, '.referrers .wrap'), ["$ship['crew'][0]", "$ship['captain']"]);
  assert.match((await texts(page, '.box.selected .small'))[0], /^2 refs/);
  assert.equal(await page.locator('.arrow.why').count(), 2);
  assert.equal(await page.locator('.arrow.cycle').count(), 2);
});

/** Runs in the page: the boxes that overlap, and the arrows that cross a box. */
function drawingFaults() {
  const boxes = [...document.querySelectorAll('.box')].map((box) => {
    const { e: x, f: y } = box.transform.baseVal[0].matrix;
    const { width, height } = box.querySelector('.body').getBBox();
    return { x, y, width, height };
  });
  const holds = (box, { x, y }) =>
    x > box.x + 1 && x < box.x + box.width - 1 && y > box.y + 1 && y < box.y + box.height - 1;
  const overlaps = boxes.filter((box) =>
    boxes.some((other) => other !== box && holds(other, { x: box.x + 2, y: box.y + 2 })));
  const crossings = [...document.querySelectorAll('.shaft')].filter((shaft) =>
    Array.from({ length: 20 }, (_, part) => shaft.getPointAtLength(shaft.getTotalLength() * part / 20))
      .some((point) => boxes.some((box) => holds(box, point))));
  return overlaps.length + crossings.length + (document.querySelector('.box.selected') ? 0 : 1);
}

test('agrees with --why about every object, and draws each one cleanly', async (context) => {
  for (const sample of [null, EVERY_PART]) {
    const made = crew(context);
    const snapshot = sample ?? path.join(made.folder, 'state.json');
    const page = await made.open({ snapshot });
    for (const [index, id] of Object.keys(require(snapshot).objects).entries()) {
      await page.evaluate(([hash, mode]) => new Promise((done) => {
        document.getElementById('nearby').checked = mode % 2 === 1;
        document.getElementById('holds').checked = mode % 3 === 1;
        addEventListener('hashchange', () => done(), { once: true });
        location.hash = hash;
      }), [`id=${id}`, index]);
      const report = JSON.parse(made.caspian('inspect', '--json', '--why', id, snapshot));
      assert.equal(await whyPath(page), report.path);
      assert.equal(await page.evaluate(drawingFaults), 0, `object ${id}`);
    }
  }
});

test('works by keyboard alone', async (context) => {
  const page = await crew(context).open();
  await press(page, '[');
  assert.deepEqual(await texts(page, '.line.current'), ['\t&enlist($ship, $name)']);
  assert.deepEqual(await texts(page, '#variables .note'), ['From top level']);
  await press(page, ']');
  await page.keyboard.press('2');
  await page.keyboard.press('ArrowDown');
  await press(page, 'Enter');
  assert.deepEqual(await texts(page, '#details h2'), ["'Riker'"]);

  await find(page, 'enterprise');
  assert.equal(await whyPath(page), "$ship['name']");
  await press(page, 'u');
  assert.equal(await whyPath(page), '$ship');
  await page.keyboard.press('3');
  await page.keyboard.press('ArrowRight');
  await press(page, 'Enter');
  assert.match(await whyPath(page), /^\$ship\['(crew|captain)'\]$/);
  assert.equal(await page.locator('.box.selected :focus').count(), 1);
  await selecting(page, () => page.evaluate(() => history.back()));
  assert.equal(await whyPath(page), '$ship');

  await page.keyboard.press('?');
  assert.ok(await page.isVisible('#keys'));
  await page.keyboard.press('Escape');
  assert.ok(await page.isHidden('#keys'));
});

test("follows the system's theme until a key changes it", async (context) => {
  const page = await crew(context).open({ colorScheme: 'dark' });
  const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  assert.ok(await red() < 60);
  await page.keyboard.press('t');
  assert.ok(await red() > 200);
});

test('keeps 64-bit numbers, large IDs and the order of keys', async (context) => {
  const made = bench(context).dump(
    "$h = {'10': 9223372036854775807, '2': -9007199254740993, '__proto__': 2.5, '': 0}", '--bare');
  const large = (id) => String(2n ** 54n + BigInt(id));
  made.write('state.json', made.read('state.json').replace(/"sequence":\d+/, `"sequence":${large(99)}`)
    .replace('"1":"2"', `"1":"${large(1)}"`).replace('"2":{"bucket"', `"${large(1)}":{"bucket"`)
    .replaceAll('"parent":"2"', `"parent":"${large(1)}"`));
  const page = await made.open();
  await find(page, large(1));
  assert.match((await texts(page, '#details > .note'))[0], /^ID 18014398509481985 /);
  assert.deepEqual(await texts(page, '.bucket .key'), ["'10'", "'2'", '__proto__', "''"]);
  assert.deepEqual(await texts(page, '.bucket .value'),
    ['9223372036854775807', '-9007199254740993', '2.5', '0']);
  assert.match((await texts(page, '#code'))[0], /main\.casp is not in this snapshot/);
});

test('shows program text as text', async (context) => {
  const markup = '</script><!--<script><img src=x> &amp; {{script}} <b>';
  const long = `${markup.repeat(3)}needle`;
  const source = `# ${markup}\n$h = {'${markup}': '${long}'}\n`;
  const made = bench(context).dump(source);
  made.write('<b>.json', made.read('state.json').replaceAll('main.casp', '<b>.casp'));
  const page = await made.open({ snapshot: '<b>.json' });
  await find(page, 'needle');
  assert.deepEqual(await texts(page, '.bucket pre'), [long]);
  assert.equal(await whyPath(page), `$h['${markup}']`);
  assert.equal((await texts(page, '.line')).join('\n'), source);
  assert.deepEqual(await texts(page, 'h1, option'), ['<b>.json', '<b>.casp']);
  assert.equal(await page.locator('img, b').count(), 0);
  const policy = await page.getAttribute('meta[http-equiv]', 'content');
  assert.match(policy, /^default-src 'none'; script-src 'sha256-[^' ]+'; style-src 'sha256-[^' ]+';/);
});

test('lists errors and goes to their lines, in any file', async (context) => {
  const page = await bench(context).open({ snapshot: EVERY_PART });
  assert.deepEqual(await texts(page, '#errors a'), [
    'puck.uno/error/runtime: too late (lib/node.casp:2)', 'puck.uno/error/gc_timeout: too slow (built in)',
  ]);
  await selecting(page, () => page.click('#stack a:has-text("top level")'));
  assert.equal(await page.inputValue('#files'), 'main.casp');
  await page.click('#errors a:has-text("too late")');
  assert.match((await texts(page, '.line.named'))[0], /puts \$item/);
});

test('shows an empty program, and says so when the address names nothing', async (context) => {
  const page = await bench(context).dump('').open();
  assert.match(await page.textContent('#status'), /^0 objects · 1 frame/);
  await selecting(page, () => page.evaluate(() => { location.hash = 'id=7'; }));
  assert.equal(await page.textContent('#status'), 'This snapshot has no object 7.');
});

test('shows a million objects, a long chain and a deep stack a part at a time', async (context) => {
  const page = await bench(context).dump(`$rows = []
100000.times do ($i) $rows <+ {name: "user #{$i}", tags: [$i], all: $rows} end
$head = 'tail'
100000.times do $head = {next: $head} end
function &down($n)
	if $n > 0 then return &down($n - 1) end
	# CAPTURED HERE
end
&down(5000)
`).open();
  assert.match(await page.textContent('#status'), /^1,110,008 objects · 10,002 frames/);
  assert.deepEqual(await texts(page, '#variables .key'), ['$n', 'holds[0]']);
  await find(page, 'user 77777');
  assert.equal(await whyPath(page), "$rows[77777]['name']");
  await find(page, '$rows');
  assert.match(await page.textContent('.referrers h3'), /100,001/);
  await page.fill('.bucket input', '99998');
  await page.keyboard.press('Enter');
  assert.deepEqual(await texts(page, '.bucket .key'), ['99998', '99999']);
  assert.equal(await page.evaluate(drawingFaults), 0);
  await page.focus('#details');
  await find(page, 'tail');
  assert.match(await whyPath(page), /^\$head\['next'\].*\(99989 steps\)/);
  assert.deepEqual(await texts(page, '.arrow.gap text'), ['99,999 steps']);
  assert.ok(await page.locator('*').count() < 3000);
});
