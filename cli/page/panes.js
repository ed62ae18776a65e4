// The rows that every list is made of, and the lists at the side: errors, stack, variables, sizes.

/** The selection lives in the address, so Back, Forward and bookmarks work. */
const linkTo = (heap, node) =>
  (heap.isFrame(node) ? `#frame=${heap.frameIndex(node)}` : `#id=${heap.id(node)}`);

function colourOf(heap, node) {
  if (node === NONE) return 'dim';
  if (!heap.isScalar(node)) return '';
  return heap.kinds[node] === Kind.string ? 's' : 'n';
}

function sizeText(bytes) {
  const units = ['B', 'KiB', 'MiB', 'GiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${(bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1)} ${units[power]}`;
}

function linkRow(heap, node, ...cells) {
  const row = html('a', { class: 'row', href: linkTo(heap, node) }, cells);
  row.title = [...row.children].map((cell) => cell.textContent).join('  ');
  return row;
}

const idCell = (heap, node) => !heap.isFrame(node) && span('end', `#${heap.id(node)}`);

function nodeRow(heap, node, label, tag = null) {
  return linkRow(heap, node, label, span(`value ${colourOf(heap, node)}`, heap.preview(node)), tag,
    idCell(heap, node));
}

/** `ancestors` are the values on the path to the slot, so a way back to one is a cycle. */
function slotRow(heap, slot, { ancestors = new Set(), label = heap.key(slot) } = {}) {
  const value = heap.valueIn(slot);
  const key = span(heap.isHold(slot) ? 'key dim' : 'key v', label);
  if (value === NONE) return linkRow(heap, heap.to[slot], key, span('value dim', '<unbound>'));
  const isAlias = !heap.isScalar(value) && !heap.isHold(slot) && heap.slotTo(value) !== slot;
  const mark = ancestors.has(value) ? 'cycle' : isAlias && 'alias';
  return nodeRow(heap, value, key, mark && span(`tag ${mark}`, mark));
}

function slotList(heap, first, end, options = {}) {
  return pagedList(end - first, (index) => slotRow(heap, first + index, options), options);
}

function placeRow(heap, place, source, ...cells) {
  const click = (event) => {
    event.preventDefault();
    if (place) source.show(source.current, place);
  };
  return html('a', { class: 'row', href: '#source', click }, cells);
}

function showErrors(heap, source) {
  const list = (title, errors) => errors.length > 0 && [
    heading('h2', title),
    pagedList(errors.length, (index) => {
      const { class: name, message, place } = errors[index];
      const text = `${name}: ${message.slice(0, 1000)} (${heap.placeText(place)})`;
      return placeRow(heap, place, source, span('wrap', text));
    }, { size: 5 }),
  ];
  refill(byId('errors'), list('Pending exceptions', heap.facts.pending),
    list('Errors in on_close', heap.facts.closeErrors));
}

/** Innermost first, as a debugger lists it. */
function showStack(heap, chosen) {
  const frameRow = (index) => {
    const node = heap.frameNode(index);
    const row = linkRow(heap, node, span('end', String(index)), span('value', heap.summary(node)),
      span('end', heap.placeText(heap.facts.places[index]).replace(/^.*\//, '')));
    return fill(row, { 'aria-current': index === chosen && 'true' }, []);
  };
  refill(byId('stack'), heading('h2', 'Call stack'),
    pagedList(heap.frames, frameRow, { size: 12, shown: chosen, descending: true }));
}

/** A frame's own, and then those that it sees in the scopes around it. */
function showVariables(heap, frame) {
  const MOST_SCOPES = 20;
  const scopes = [];
  for (let at = frame; at !== null && scopes.length < MOST_SCOPES; at = heap.facts.outerScopes[at]) {
    const node = heap.frameNode(at);
    const { first, holds, end } = heap.edgesFrom(node);
    const last = at === frame ? end : holds;
    if (first === last) continue;
    scopes.push([at !== frame && note(`From ${heap.summary(node)}`),
      slotList(heap, first, last, { size: 25 })]);
  }
  refill(byId('variables'), heading('h2', 'Variables', heap.summary(heap.frameNode(frame))),
    scopes.length > 0 ? scopes : note('None in this frame.'));
}

function showTop(heap) {
  const { top } = heap.facts;
  const row = (index) => linkRow(heap, top[index], span('value', heap.path(top[index])),
    span('end', sizeText(heap.retainedBytes[top[index]])));
  refill(byId('top'),
    top.length > 0 && [heading('h2', 'Retains the most'), pagedList(top.length, row)]);
}
