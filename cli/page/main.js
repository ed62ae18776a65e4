// Joins the panes: the selection, the theme and the keys.

class Page {
  constructor(heap) {
    this.heap = heap;
    this.source = new Source(heap);
    this.graph = new Graph(heap);
    this.finder = new Finder(heap);
    const { name, sequence } = heap.facts;
    document.title = `${name} · Caspian`;
    byId('name').textContent = name;
    this.counts =
      `${counted(heap.objects, 'object')} · ${counted(heap.frames, 'frame')} · next ID ${sequence}`;
    showErrors(heap, this.source);
    showTop(heap);
    this.showFrame(this.firstFrame());
    this.follow();
    addEventListener('hashchange', () => this.follow());
    addEventListener('keydown', (event) => this.press(event));
    byId('show-keys').addEventListener('click', () => byId('keys').showModal());
    byId('hide-keys').addEventListener('click', () => byId('keys').close());
  }

  /** The innermost frame of the program's own code. */
  firstFrame() { return Math.max(0, this.heap.facts.places.findLastIndex((place) => place)); }

  /** Selects what the address names. */
  follow() {
    const { heap } = this;
    const [, what, digits] = /^#(id|frame)=(\d+)$/.exec(location.hash) ?? [];
    let node = heap.frameNode(this.firstFrame());
    if (what === 'id') node = heap.nodeWithId(BigInt(digits));
    if (what === 'frame') node = Number(digits) < heap.frames ? heap.frameNode(Number(digits)) : NONE;
    const missing = `This snapshot has no ${what === 'id' ? 'object' : 'frame'} ${digits}.`;
    byId('status').textContent = node === NONE ? missing : this.counts;
    this.select(node === NONE ? heap.frameNode(this.frame) : node);
  }

  select(node) {
    const { heap } = this;
    this.selected = node;
    if (heap.isFrame(node)) this.showFrame(heap.frameIndex(node));
    const named = heap.origin(node)?.place;
    if (named || this.source.named) this.source.show(this.source.current, named);
    showDetails(heap, node, this.source);
    const value = heap.valueOf(node);
    this.graph.show(value === NONE ? heap.holders[node] : value);
    for (const row of document.querySelectorAll('#variables a, #top a')) {
      if (row.hash === location.hash) row.setAttribute('aria-current', 'true');
      else row.removeAttribute('aria-current');
    }
  }

  showFrame(index) {
    const { heap } = this;
    this.frame = index;
    showStack(heap, index);
    showVariables(heap, index);
    // A built-in has no source, so its caller's line stands for it.
    this.source.show(heap.facts.places.findLast((place, at) => place && at <= index));
  }

  goTo(node) { location.hash = linkTo(this.heap, node); }

  moveFrame(by) {
    const index = this.frame + by;
    if (index >= 0 && index < this.heap.frames) this.goTo(this.heap.frameNode(index));
  }

  goToHolder() {
    const slot = this.heap.slotTo(this.selected);
    if (slot !== NONE) this.goTo(this.heap.from[slot]);
  }

  press(event) {
    const isTyping = event.target.matches('input:not([type=checkbox]), select');
    const isCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph');
    if (isTyping || isCommand || event.defaultPrevented || byId('keys').open) return;
    const action = new Map([
      ['/', () => { byId('search').focus(); byId('search').select(); }],
      ['1', () => enterList('stack')],
      ['2', () => enterList('variables')],
      ['3', () => this.graph.focus()],
      ['4', () => byId('code').focus()],
      ['5', () => enterList('details')],
      ['u', () => this.goToHolder()],
      ['[', () => this.moveFrame(-1)],
      [']', () => this.moveFrame(1)],
      ['+', () => byId('zoom-in').click()],
      ['=', () => byId('zoom-in').click()],
      ['-', () => byId('zoom-out').click()],
      ['0', () => byId('zoom-fit').click()],
      ['t', () => byId('theme').click()],
      ['?', () => byId('show-keys').click()],
      ['ArrowDown', () => moveInList(1)],
      ['ArrowUp', () => moveInList(-1)],
    ]).get(event.key);
    // Alt with a digit or an arrow is the browser's, though some keyboards need it for a bracket.
    if (!action || (event.altKey && /^\w/.test(event.key))) return;
    if (action() !== false) event.preventDefault();
  }
}

function enterList(id) {
  const pane = byId(id);
  (pane.querySelector('a[aria-current]') ?? pane.querySelector('a') ?? pane).focus();
}

/** False if the focus is not in a list, so that the key scrolls. */
function moveInList(by) {
  const focused = document.activeElement;
  const pane = focused.closest('#side, #details');
  if (!pane || focused.matches('pre')) return false;
  const side = by > 0 ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
  const rows = [...pane.querySelectorAll('a.row')]
    .filter((row) => focused.compareDocumentPosition(row) & side);
  rows.at(by > 0 ? 0 : -1)?.focus();
  return rows.length > 0;
}

/** Follows the system until the user chooses. */
function setUpTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const root = document.documentElement;
  const apply = (isDark) => {
    root.classList.toggle('dark', isDark);
    byId('theme').textContent = isDark ? 'Light' : 'Dark';
  };
  apply(system.matches);
  system.onchange = () => apply(system.matches);
  byId('theme').addEventListener('click', () => {
    system.onchange = null;
    apply(!root.classList.contains('dark'));
  });
}

/** Takes the text out of the document, which need not keep a second copy of a large heap. */
function takeText(id) {
  const element = byId(id);
  element.remove();
  return element.textContent;
}

setUpTheme();
try {
  new Page(new Heap(JSON.parse(takeText('facts')), decodeBase64(takeText('nodes'))));
} catch (error) {
  byId('status').textContent = `This page cannot be shown: ${error.message}`;
  throw error;
}
