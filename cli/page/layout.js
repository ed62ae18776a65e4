// Places a scene's boxes in columns, and routes its arrows between them and never through one.

const SIZE = { head: 24, row: 19, pad: 8, rowGap: 22, columnGap: 52, margin: 22, lane: 6 };
const LONGEST = { title: 210, key: 130, value: 170 };

class Ruler {
  constructor() {
    this.context = document.createElement('canvas').getContext('2d');
    this.family = getComputedStyle(byId('drawing')).fontFamily;
  }

  /** `text`, shortened to at most `most` pixels, and its width. */
  fit(text, most, font = '12px') {
    this.context.font = `${font} ${this.family}`;
    const letters = [...text.slice(0, 120)];
    let width = this.context.measureText(text).width;
    while (width > most && letters.length > 0) {
      letters.pop();
      text = `${letters.join('')}…`;
      width = this.context.measureText(text).width;
    }
    return { text, width };
  }
}

/** Gives a box its texts, its rows and its size. */
function measureBox(scene, box, ruler) {
  const { heap } = scene;
  const { node } = box;
  const references = heap.isFrame(node) ? 0 : heap.referrers(node).length;
  const aside = heap.isFrame(node) ? `frame[${heap.frameIndex(node)}]`
    : `${references > 1 ? `${grouped(references)} refs ` : ''}#${heap.id(node)}`;
  const title = heap.summary(node).replace(/^(.*) of (\d+) (?:key|item)s?$/, '$1($2)');
  box.title = ruler.fit(title, LONGEST.title, 'bold 12px');
  box.aside = ruler.fit(aside, Infinity, '10px');
  box.rows = box.slots.map((slot, index) => ({
    slot,
    y: SIZE.head + SIZE.row * (index + 0.5),
    key: ruler.fit(heap.key(slot), LONGEST.key),
    value: scene.target(slot) ? null : ruler.fit(heap.preview(heap.valueIn(slot)), LONGEST.value),
  }));
  box.more = box.omitted > 0 ? ruler.fit(`… ${grouped(box.omitted)} more`, Infinity) : null;
  const widest = (part) => Math.max(0, ...box.rows.map((row) => row[part]?.width ?? 0));
  box.valueX = SIZE.pad + widest('key') + 10;
  box.width = Math.ceil(SIZE.pad + Math.max(box.valueX + widest('value'),
    SIZE.pad + box.title.width + 10 + box.aside.width, SIZE.pad + (box.more?.width ?? 0)));
  const lines = box.rows.length + (box.more ? 1 : 0);
  box.height = SIZE.head + (lines > 0 ? lines * SIZE.row + 3 : 0);
}

/**
 * Moves boxes to the right until every arrow points that way, but for those that close a cycle.
 * The arrows by which the boxes were found are taken first, so none of those is turned back.
 */
function assignColumns(scene) {
  const boxes = [...scene.boxes.values()];
  const onward = new Map(boxes.map((box) => [box, new Set()]));
  for (const box of boxes) onward.get(box.parent)?.add(box);
  function reaches(start, goal) {
    const found = new Set([start]);
    for (const box of found) onward.get(box).forEach((next) => found.add(next));
    return found.has(goal);
  }
  // Depth first, so that a child's way back to its owner is the arrow that closes their cycle.
  const visited = new Set();
  function visit(box) {
    if (visited.has(box)) return;
    visited.add(box);
    for (const target of box.slots.map((slot) => scene.target(slot))) {
      if (!target || reaches(target, box)) continue;
      onward.get(box).add(target);
      visit(target);
    }
  }
  boxes.forEach(visit);
  const unsettled = new Set(boxes);
  for (const box of unsettled) {
    unsettled.delete(box);
    for (const next of onward.get(box)) {
      if (next.column <= box.column) unsettled.add(Object.assign(next, { column: box.column + 1 }));
    }
  }
  const used = [...new Set(boxes.map((box) => box.column))].sort((a, b) => a - b);
  for (const box of boxes) box.column = used.indexOf(box.column);
}

/** Puts each box as near to its `wish` as the others allow, by merging runs that would overlap. */
function stackColumn(boxes) {
  const runs = [];
  for (const box of boxes) {
    let run = { boxes: [box], top: box.wish, height: box.height + SIZE.rowGap };
    while (runs.length > 0 && runs.at(-1).top + runs.at(-1).height > run.top) {
      const above = runs.pop();
      const merged = [...above.boxes, ...run.boxes];
      const top = (above.top * above.boxes.length + (run.top - above.height) * run.boxes.length) /
        merged.length;
      run = { boxes: merged, top, height: above.height + run.height };
    }
    runs.push(run);
  }
  for (const run of runs) {
    let y = Math.round(run.top);
    for (const box of run.boxes) {
      box.y = y;
      y += box.height + SIZE.rowGap;
    }
  }
}

/** Level with the first row that points at a box from the nearest column on its left, if any. */
function wishedHeight(scene, box) {
  const ports = [...scene.boxes.values()].filter((other) => other.column < box.column)
    .flatMap((other) => other.rows.filter((row) => scene.target(row.slot) === box)
      .map((row) => ({ column: other.column, y: other.y + row.y })));
  const nearest = Math.max(...ports.map((port) => port.column));
  const first = ports.find((port) => port.column === nearest);
  return first ? first.y - SIZE.head / 2 : null;
}

function placeColumns(scene) {
  const columns = [];
  for (const box of scene.boxes.values()) (columns[box.column] ??= { boxes: [] }).boxes.push(box);
  let x = 0;
  for (const column of columns) {
    for (const box of column.boxes) box.wish = wishedHeight(scene, box);
    const rooted = column.boxes.filter((box) => box.wish !== null);
    rooted.sort((a, b) => a.wish - b.wish);
    stackColumn(rooted);
    let y = rooted.length > 0 ? rooted.at(-1).y + rooted.at(-1).height + SIZE.rowGap : 0;
    for (const box of column.boxes.filter((other) => other.wish === null)) {
      box.y = y;
      y += box.height + SIZE.rowGap;
    }
    const width = Math.max(...column.boxes.map((box) => box.width));
    for (const box of column.boxes) Object.assign(box, { x, width });
    const taken = column.boxes.map((box) => [box.y - SIZE.lane, box.y + box.height + SIZE.lane]);
    Object.assign(column, { left: x, right: x + width, taken });
    const hasGap = column.boxes.some((box) => box.slots.includes(scene.gap?.slot));
    x += width + SIZE.columnGap * (hasGap ? 2 : 1);
  }
  return columns;
}

/** The free height at which an arrow crosses a column with the least detour; it is then taken. */
function takeLane(column, from, to) {
  const isFree = (y) => column.taken.every(([top, bottom]) => y <= top || y >= bottom);
  const detour = (y) => 1.1 * Math.abs(y - from) + Math.abs(y - to);
  const [y] = [from, ...column.taken.flat()].filter(isFree).sort((a, b) => detour(a) - detour(b));
  column.taken.push([y - SIZE.lane, y + SIZE.lane]);
  return y;
}

/** An arrow leaves a row on the side that faces its target, and ends at the target's heading. */
function routeArrow(columns, box, row, target) {
  const TIP = 7;
  const way = Math.sign(target.column - box.column);
  const start = { x: box.x + (way < 0 ? 0 : box.width), y: box.y + row.y };
  const end = { x: target.x + (way > 0 ? 0 : target.width), y: target.y + SIZE.head / 2 };
  const facing = way > 0 ? 1 : -1;
  const stop = end.x - facing * TIP;
  const heights = [];
  let { x, y } = start;
  let path = `M${x},${y}`;
  function curveTo(toX, toY) {
    path += `C${(x + toX) / 2},${y} ${(x + toX) / 2},${toY} ${toX},${toY}`;
    [x, y] = [toX, toY];
  }
  if (way === 0) {
    const reach = x + Math.min(SIZE.columnGap, 26 + Math.abs(end.y - y) / 8);
    path += `C${reach},${y} ${reach},${end.y} ${stop},${end.y}`;
  } else {
    for (let index = box.column + way; index !== target.column; index += way) {
      const { left, right } = columns[index];
      curveTo(way > 0 ? left : right, takeLane(columns[index], y, end.y));
      x = way > 0 ? right : left;
      path += `H${x}`;
      heights.push(y);
    }
    curveTo(stop, end.y);
  }
  const tip = `M${end.x},${end.y}L${stop},${end.y - 4}v8z`;
  return { box, slot: row.slot, target, start, end, path, tip, heights };
}

/** Places the boxes, and gives the arrows and the bounds of it all. */
function layOut(scene, ruler) {
  const boxes = [...scene.boxes.values()];
  for (const box of boxes) measureBox(scene, box, ruler);
  assignColumns(scene);
  const columns = placeColumns(scene);
  const arrows = boxes.flatMap((box) => box.rows.filter((row) => !row.value)
    .map((row) => routeArrow(columns, box, row, scene.target(row.slot))));
  const heights = [...boxes.flatMap((box) => [box.y, box.y + box.height]),
    ...arrows.flatMap((arrow) => arrow.heights)];
  const last = columns.length - 1;
  const loops = arrows.some((arrow) => arrow.box.column === last && arrow.target.column === last);
  const y = Math.min(...heights) - SIZE.margin;
  const bounds = {
    x: -SIZE.margin,
    y,
    width: columns[last].right + 2 * SIZE.margin + (loops ? SIZE.columnGap / 2 : 0),
    height: Math.max(...heights) + SIZE.margin - y,
  };
  return { boxes, arrows, bounds };
}
