// The pane for the selection: why it lives, its bucket, its platters and its referrers.

const LONGEST_TEXT_AT_FIRST = 20000;

const part = (name, title, aside, ...children) =>
  html('section', { class: name }, heading('h3', title, aside), children);

function whyPart(heap, node, slots) {
  const frame = heap.from[slots[0]];
  const row = (index) => {
    if (index === 0) return nodeRow(heap, frame, span('key dim', `frame[${heap.frameIndex(frame)}]`));
    const slot = slots[index - 1];
    const label = index === 1 ? heap.key(slot) : heap.step(slot);
    return index === slots.length ? nodeRow(heap, node, span('key v', label))
      : slotRow(heap, slot, { label });
  };
  return part('why', 'Why it lives', slots.length > 1 && counted(slots.length, 'step'),
    html('pre', { class: 'path' }, heap.pathText(slots)),
    pagedList(slots.length + 1, row, { size: 10 }));
}

function textBlock(text) {
  const block = html('pre', { tabindex: 0 }, text.slice(0, LONGEST_TEXT_AT_FIRST));
  if (text.length <= LONGEST_TEXT_AT_FIRST) return block;
  const click = (event) => {
    block.textContent = text;
    block.focus();
    event.target.remove();
  };
  return [block, html('p', { class: 'note' }, html('button', { type: 'button', click }, 'Show all of it'))];
}

function bucketPart(heap, node, ancestors) {
  const { first, holds } = heap.edgesFrom(node);
  if (heap.isReference(node)) {
    const value = heap.valueOf(node);
    return part('target', 'Points at', null,
      value === NONE ? note('Nothing yet: its first assignment has not finished.')
        : nodeRow(heap, value, null));
  }
  if (heap.isScalar(node)) {
    const text = heap.fullText(node);
    return part('bucket', 'Bucket', null, text ? textBlock(text) : html('div', { class: 'row' },
      span('key v', 'value'), span(`wrap ${colourOf(heap, node)}`, heap.summary(node))));
  }
  return part('bucket', 'Bucket', first < holds && counted(holds - first, 'entry', 'entries'),
    first < holds ? slotList(heap, first, holds, { ancestors, size: 20 }) : note('Empty.'));
}

/** What an element's platter has in its bucket. */
function elementRows(heap, element) {
  const slot = heap.edgesInto(element).find((edge) => !heap.isHold(edge));
  if (slot === undefined) return [];
  return [nodeRow(heap, heap.from[slot], span('key dim', 'parent')),
    html('div', { class: 'row' }, span('key dim', 'key'),
      span('wrap', heap.fullText(element) || heap.key(slot)))];
}

function plattersPart(heap, node, source) {
  const platters = heap.platters(node);
  const platterRows = (index) => {
    const { id, name, origin, firstHold, holdCount } = platters[index];
    const contents = html('div', { class: 'inset' },
      name === 'puck.uno/hash_element' && elementRows(heap, node),
      origin && placeRow(heap, origin.place, source, span('key dim', 'defined'),
        span('value', heap.placeText(origin.place))),
      holdCount > 0 && slotList(heap, firstHold, firstHold + holdCount, { size: 10 }));
    return html('div', {}, html('div', { class: 'row' }, span(id ? 'wrap' : 'wrap dim', name),
      id && span('end', `#${id}`)), contents);
  };
  return part('platters', 'Platters', 'top down', pagedList(platters.length, platterRows));
}

function referrerParts(heap, node) {
  const referrers = heap.referrers(node);
  const referrerRow = (index) => linkRow(heap, referrers[index],
    span('wrap', heap.path(referrers[index])), idCell(heap, referrers[index]));
  const holds = heap.edgesInto(node).filter((edge) => !heap.isReference(heap.from[edge]));
  const holderRow = (index) => linkRow(heap, heap.from[holds[index]],
    span('wrap', heap.pathThrough(holds[index])), idCell(heap, heap.from[holds[index]]));
  return [
    !heap.isReference(node) && part('referrers', 'Referrers', grouped(referrers.length),
      referrers.length > 0 ? pagedList(referrers.length, referrerRow, { size: 20 })
        : note('No variable or element points at it.')),
    holds.length > 0 && part('holders', 'Held by', grouped(holds.length),
      pagedList(holds.length, holderRow, { size: 20 })),
  ];
}

function objectDetails(heap, node, source) {
  const slots = heap.slotsTo(node);
  const ancestors = new Set([node, ...slots.map((slot) => heap.from[slot])]);
  return [
    html('h2', {}, heap.summary(node)),
    note(`ID ${heap.id(node)} · retains ${counted(heap.retainedObjects[node], 'object')}, ` +
      `about ${sizeText(heap.retainedBytes[node])}`),
    whyPart(heap, node, slots),
    bucketPart(heap, node, ancestors),
    plattersPart(heap, node, source),
    referrerParts(heap, node),
  ];
}

function frameDetails(heap, node) {
  const index = heap.frameIndex(node);
  const { first, holds, end } = heap.edgesFrom(node);
  return [
    html('h2', {}, heap.summary(node)),
    note(`frame[${index}] · ${heap.placeText(heap.facts.places[index])}`),
    part('locals', 'Variables', null, first < holds ? slotList(heap, first, holds) : note('None.')),
    holds < end && part('held', 'Holds', null, slotList(heap, holds, end)),
    html('br', {}),
    note('Select a value to see its bucket, platters and referrers, and why it lives.'),
  ];
}

function showDetails(heap, node, source) {
  const pane = byId('details');
  refill(pane, heap.isFrame(node) ? frameDetails(heap, node) : objectDetails(heap, node, source));
  pane.scrollTop = 0;
}
