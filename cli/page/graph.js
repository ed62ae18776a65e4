// Draws a scene as SVG, and pans, zooms and walks it.

const ZOOM = { least: 0.2, legible: 0.7, comfortable: 0.9, most: 2.5, step: 1.25 };

class Graph {
  constructor(heap) {
    this.heap = heap;
    this.ruler = new Ruler();
    this.viewport = byId('viewport');
    this.drawing = byId('drawing');
    /** Null until the user zooms. */
    this.chosenScale = null;
    for (const id of ['nearby', 'holds']) {
      byId(id).addEventListener('change', () => this.show(this.selected));
    }
    byId('zoom-in').addEventListener('click', () => this.zoomBy(ZOOM.step));
    byId('zoom-out').addEventListener('click', () => this.zoomBy(1 / ZOOM.step));
    byId('zoom-fit').addEventListener('click', () => this.zoomBy(this.fittingScale() / this.scale));
    this.viewport.addEventListener('keydown', (event) => this.walk(event));
    this.viewport.addEventListener('wheel', (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 400));
    }, { passive: false });
    this.viewport.addEventListener('pointerdown', (event) => this.grab(event));
    this.viewport.addEventListener('pointermove', (event) => {
      if (!this.viewport.hasPointerCapture(event.pointerId)) return;
      this.viewport.scrollBy(-event.movementX, -event.movementY);
    });
  }

  grab(event) {
    const onScrollBar = event.target === this.viewport &&
      (event.offsetX >= this.viewport.clientWidth || event.offsetY >= this.viewport.clientHeight);
    if (event.pointerType !== 'mouse' || event.button !== 0 || onScrollBar) return;
    if (!event.target.closest('a')) this.viewport.setPointerCapture(event.pointerId);
  }

  /** `selected` is a value or a frame. */
  show(selected) {
    const { heap } = this;
    const hadFocus = this.viewport.contains(document.activeElement);
    const allHolds = byId('holds').checked;
    const whole = Scene.whole(heap, selected, allHolds);
    const isWhole = whole !== null && !byId('nearby').checked;
    this.selected = selected;
    this.scene = isWhole ? whole : Scene.nearby(heap, selected, allHolds);
    this.why = new Set(this.scene.why);
    byId('nearby').parentElement.hidden = whole === null;
    byId('scope').textContent = isWhole ? 'the whole heap' : 'near the selection';

    Object.assign(this, layOut(this.scene, this.ruler));
    const { x, y, width, height } = this.bounds;
    this.drawing.setAttribute('viewBox', `${x} ${y} ${width} ${height}`);
    const arrows = this.arrows.toSorted((a, b) => this.why.has(a.slot) - this.why.has(b.slot));
    this.drawing.replaceChildren(...this.boxes.map((box) => this.drawBox(box)),
      ...arrows.map((arrow) => this.drawArrow(arrow)));
    const fitting = this.fittingScale();
    this.resize(this.chosenScale ?? (fitting >= ZOOM.legible ? fitting : ZOOM.comfortable));
    this.reveal(this.scene.boxes.get(selected), !isWhole);
    if (hadFocus) this.focus();
  }

  drawBox(box) {
    const { heap } = this;
    const { node, width, height } = box;
    const name = heap.isFrame(node) ? heap.summary(node) : `${heap.path(node)} is ${heap.summary(node)}`;
    const light = (isLit) => () => this.light((arrow) => arrow.box === box || arrow.target === box, isLit);
    const corner = height > SIZE.head ? 0 : 5;
    box.link = svg('a', {
      class: 'heading', href: linkTo(heap, node), tabindex: node === this.selected ? 0 : -1,
      'aria-label': name, pointerenter: light(true), pointerleave: light(false),
    },
    svg('title', {}, name),
    svg('rect', { class: 'ring', x: -4, y: -4, width: width + 8, height: height + 8, rx: 8 }),
    svg('rect', { class: 'head', width, height: SIZE.head, rx: 5 }),
    svg('rect', { class: 'head', y: SIZE.head / 2, width, height: SIZE.head / 2, rx: corner }),
    svg('text', { class: 'title', x: SIZE.pad, y: SIZE.head / 2 }, box.title.text),
    svg('text', { class: 'small dim', x: width - SIZE.pad, y: SIZE.head / 2, 'text-anchor': 'end' },
      box.aside.text));
    const flags = { box: true, frame: heap.isFrame(node), selected: node === this.selected };
    return svg('g', { class: classList(flags), transform: `translate(${box.x},${box.y})` },
      svg('rect', { class: 'body', width, height, rx: 5 }),
      box.link,
      box.rows.map((row) => this.drawRow(box, row)),
      box.more && svg('text', { class: 'dim', x: SIZE.pad, y: height - 3 - SIZE.row / 2 }, box.more.text),
      svg('rect', { class: 'border', width, height, rx: 5 }));
  }

  drawRow(box, { slot, y, key, value }) {
    const { heap } = this;
    const held = heap.valueIn(slot);
    const light = (isLit) => () => this.light((arrow) => arrow.slot === slot, isLit);
    return svg('a', {
      class: classList({ slot: true, why: this.why.has(slot) }), tabindex: -1,
      href: linkTo(heap, held === NONE ? heap.to[slot] : held),
      pointerenter: light(true), pointerleave: light(false),
    },
    svg('title', {}, `${heap.key(slot)}: ${heap.summary(held)}`),
    svg('rect', { y: y - SIZE.row / 2, width: box.width, height: SIZE.row }),
    svg('text', { class: heap.isHold(slot) ? 'dim' : 'v', x: SIZE.pad, y }, key.text),
    value && svg('text', { class: colourOf(heap, held), x: box.valueX, y }, value.text),
    !value && this.scene.target(slot).column >= box.column &&
      svg('path', { class: 'leader', d: `M${SIZE.pad + key.width + 6},${y}H${box.width}` }));
  }

  drawArrow(arrow) {
    const { box, slot, target, start, end } = arrow;
    const { scene } = this;
    const gap = slot === scene.gap?.slot;
    const cycle = target.column <= box.column;
    const flags = { arrow: true, why: this.why.has(slot), hold: this.heap.isHold(slot), gap, cycle };
    arrow.element = svg('g', { class: classList(flags) },
      svg('path', { class: 'shaft', d: arrow.path }),
      svg('path', { class: 'tip', d: arrow.tip }),
      svg('circle', { cx: start.x, cy: start.y, r: 3 }),
      gap && svg('text', {
        class: 'small', x: (start.x + end.x) / 2, y: Math.min(start.y, end.y) - 10,
        'text-anchor': 'middle',
      }, counted(scene.gap.steps, 'step')));
    return arrow.element;
  }

  light(isChosen, isLit) {
    for (const arrow of this.arrows) arrow.element.classList.toggle('lit', isLit && isChosen(arrow));
  }

  fittingScale() {
    const { offsetWidth, offsetHeight } = this.viewport;
    return Math.min(1, (offsetWidth - 2) / this.bounds.width, (offsetHeight - 2) / this.bounds.height);
  }

  resize(scale) {
    this.scale = Math.min(Math.max(scale, ZOOM.least), ZOOM.most);
    this.drawing.setAttribute('width', this.bounds.width * this.scale);
    this.drawing.setAttribute('height', this.bounds.height * this.scale);
  }

  /** Keeps the middle of the view where it is. */
  zoomBy(factor) {
    const view = this.viewport;
    const across = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    const down = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
    this.resize(this.scale * factor);
    this.chosenScale = this.scale;
    view.scrollTo(across * view.scrollWidth - view.clientWidth / 2,
      down * view.scrollHeight - view.clientHeight / 2);
  }

  /** Scrolls a box to the middle, if it is out of sight or the picture is a new one. */
  reveal(box, always) {
    const view = this.viewport.getBoundingClientRect();
    const { left, right, top, bottom, height } = box.link.getBoundingClientRect();
    const inSight = left >= view.left && right <= view.right && top >= view.top && bottom <= view.bottom;
    if (inSight && !always) return;
    this.viewport.scrollBy((left + right - view.left - view.right) / 2,
      top - view.top - Math.max(SIZE.margin, (view.height - height) / 2));
  }

  focus(box = this.scene.boxes.get(this.selected)) {
    box.link.focus({ preventScroll: true });
    this.reveal(box, false);
  }

  /** Up and down stay in a column; left and right prefer a box that an arrow joins to this one. */
  walk(event) {
    const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    if (!Object.hasOwn(move, event.key) || event.altKey || event.metaKey) return;
    event.preventDefault();
    const [across, down] = move[event.key];
    const here = this.boxes.find((box) => box.link === document.activeElement);
    if (!here) return this.focus();
    const isJoined = (other) => this.arrows.some(({ box, target }) =>
      (box === here && target === other) || (box === other && target === here));
    const cost = (box) => Math.abs(box.y - here.y) + (across && !isJoined(box) ? 1e6 : 0);
    const [next] = this.boxes
      .filter((box) => box.column === here.column + across)
      .filter((box) => across || Math.sign(box.y - here.y) === down)
      .sort((a, b) => cost(a) - cost(b));
    if (next) this.focus(next);
  }
}
