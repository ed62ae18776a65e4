// Finds nodes by ID, by path, and by the text of values, classes, keys and variables' names.

/** The node at a path such as `$crew[0].@ship`, by any route and not only the shortest. */
function followPath(heap, path) {
  const frame = /^frame\[(\d+)\]/.exec(path);
  const index = frame ? Number(frame[1]) : 0;
  if (index >= heap.frames) return NONE;
  let node = heap.frameNode(index);
  let rest = frame ? path.slice(frame[0].length) : `.${path}`;
  rest = rest.replace(/\["([^"'\\]*)"\]/g, "['$1']");
  while (rest && node !== NONE) {
    const { first, holds, end } = heap.edgesFrom(node);
    const position = heap.kinds[node] === Kind.array && /^\[(\d+)\]/.exec(rest);
    let [slot, length] = [NONE, 0];
    if (position && Number(position[1]) < holds - first) {
      [slot, length] = [first + Number(position[1]), position[0].length];
    }
    for (let edge = position ? end : first; edge < end; edge++) {
      const step = heap.texts[heap.steps[edge] >>> 1];
      if (step.length > length && rest.startsWith(step)) [slot, length] = [edge, step.length];
    }
    node = slot === NONE ? NONE : heap.valueIn(slot);
    rest = rest.slice(length);
  }
  return node;
}

/** The first `most` matches, as `{node, slot}` with a slot if its name matched, and their total. */
function search(heap, query, most) {
  const matches = [];
  const seen = new Uint8Array(heap.nodes);
  let total = 0;
  function add(node, slot = NONE) {
    if (node === NONE || seen[node]) return;
    seen[node] = 1;
    if (++total <= most) matches.push({ node, slot });
  }

  const id = /^(?:#|ID ?)?(\d+)$/i.exec(query);
  if (id) add(heap.nodeWithId(BigInt(id[1])));
  add(followPath(heap, query));

  const pattern = new RegExp(query.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'iu');
  const hits = new Uint8Array(heap.texts.length);
  heap.texts.forEach((text, index) => {
    if (pattern.test(text)) hits[index] = [query, `'${query}'`, `<${query}>`].includes(text) ? 2 : 1;
  });
  for (let node = 0; node < heap.nodes; node++) {
    if (hits[heap.summaries[node]] === 2) add(node);
  }
  // Backwards through the frames first, so that the innermost variable of a name leads.
  const addIfNamed = (slot) => {
    const target = heap.to[slot];
    const longKey = heap.kinds[target] === Kind.element && hits[heap.fullTexts[target]];
    if (heap.isHold(slot) || !(hits[heap.steps[slot] >>> 1] || longKey)) return;
    const value = heap.valueOf(target);
    add(value === NONE ? target : value, slot);
  };
  const firstRoot = heap.firstOut[heap.objects];
  for (let slot = heap.to.length - 1; slot >= firstRoot; slot--) addIfNamed(slot);
  for (let node = 0; node < heap.nodes; node++) {
    if (heap.isReference(node)) continue;
    if (hits[heap.summaries[node]] || hits[heap.fullTexts[node]]) add(node);
  }
  for (let slot = 0; slot < firstRoot; slot++) addIfNamed(slot);
  return { matches, total };
}

/** The search field and the list under it. */
class Finder {
  static MOST_SHOWN = 100;

  constructor(heap) {
    this.heap = heap;
    this.input = byId('search');
    this.list = byId('results');
    this.query = '';
    this.input.addEventListener('input', () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.update(), heap.nodes > 50000 ? 200 : 0);
    });
    this.input.addEventListener('focus', () => this.update());
    this.input.addEventListener('blur', () => this.open(false));
    this.input.addEventListener('keydown', (event) => this.press(event));
    // The field keeps the focus, or the list would close before a click could land.
    byId('found').addEventListener('mousedown', (event) => event.preventDefault());
    this.list.addEventListener('click', () => byId('details').focus());
  }

  open(isOpen) {
    clearTimeout(this.timer);
    byId('found').hidden = !isOpen;
    this.input.setAttribute('aria-expanded', isOpen);
  }

  update() {
    const query = this.input.value.trim();
    this.open(query !== '');
    if (query === '' || query === this.query) return;
    this.query = query;
    const { matches, total } = search(this.heap, query, Finder.MOST_SHOWN);
    const shown = total > matches.length ? `; the first ${matches.length} are listed` : '';
    byId('found-count').textContent = counted(total, 'match', 'matches') + shown;
    this.list.replaceChildren(...matches.map((match, index) => this.option(match, index)));
    this.highlight(0);
  }

  option({ node, slot }, index) {
    const { heap } = this;
    const path = slot === NONE ? heap.path(node) : heap.pathThrough(slot);
    const row = nodeRow(heap, node, span('key', path || `frame[${heap.frameIndex(node)}]`));
    return fill(row, { id: `result-${index}`, role: 'option', tabindex: -1 }, []);
  }

  highlight(index) {
    const options = [...this.list.children];
    this.index = Math.max(0, Math.min(index, options.length - 1));
    options.forEach((option, at) => option.setAttribute('aria-selected', at === this.index));
    this.input.setAttribute('aria-activedescendant', options[this.index]?.id ?? '');
    options[this.index]?.scrollIntoView({ block: 'nearest' });
  }

  press(event) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !(move || event.key === 'Enter' || event.key === 'Escape')) return;
    event.preventDefault();
    this.update();
    if (move) this.highlight(this.index + move);
    else if (event.key === 'Escape') byId('details').focus();
    else if (!byId('found').hidden) this.list.children[this.index]?.click();
  }
}
