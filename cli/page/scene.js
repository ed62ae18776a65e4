// Chooses what the graph shows: boxes for frames and values, each with some of its slots as rows.
// A scalar, or code that captures nothing, is written in the row that leads to it.

const WHOLE_HEAP = { objects: 5000, boxes: 60, frames: 12, rows: 40 };
const NEARBY = { boxes: 16, depth: 2, rows: 6, selectedRows: 12, referrers: 5, pathEnds: 2 };

class Scene {
  /** `selected` is a value or a frame. */
  constructor(heap, selected, allHolds) {
    this.heap = heap;
    this.selected = selected;
    this.allHolds = allHolds;
    this.why = heap.slotsTo(selected);
    /** By node, in the order in which they were found. */
    this.boxes = new Map();
    /** Slots that get a row however many their box has. */
    this.pinned = new Set();
    /** Where the path to the selection is cut short: `{slot, node, steps}`. */
    this.gap = null;
  }

  /** Null if the heap is too large for that. */
  static whole(heap, selected, allHolds) {
    if (heap.frames > WHOLE_HEAP.frames || heap.objects > WHOLE_HEAP.objects) return null;
    const scene = new Scene(heap, selected, allHolds);
    for (let index = 0; index < heap.frames; index++) scene.add(heap.frameNode(index), 0);
    for (const slot of scene.why) scene.pinned.add(slot);
    for (const box of scene.boxes.values()) {
      const needsAll = heap.isFrame(box.node) || scene.leadsToBoxes(box.node);
      scene.chooseRows(box, needsAll ? WHOLE_HEAP.rows : NEARBY.selectedRows);
      scene.addChildren(box, Infinity);
      if (scene.boxes.size > WHOLE_HEAP.boxes || (needsAll && box.omitted > 0)) return null;
    }
    return scene;
  }

  /** The path to the selection, what else points at it, and what it points at. */
  static nearby(heap, selected, allHolds) {
    const scene = new Scene(heap, selected, allHolds);
    const centre = scene.addPath();
    scene.addReferrers(centre);
    const most = scene.boxes.size + NEARBY.boxes;
    scene.chooseRows(centre, NEARBY.selectedRows);
    scene.addChildren(centre, most);
    for (const box of scene.boxes.values()) {
      if (box === centre) continue;
      const depth = box.column - centre.column;
      scene.chooseRows(box, depth > 0 ? NEARBY.rows : NEARBY.rows / 2);
      if (depth > 0 && depth < NEARBY.depth) scene.addChildren(box, most);
    }
    return scene;
  }

  /** `parent` is the box through which it was found. */
  add(node, column, parent = null) {
    if (!this.boxes.has(node)) this.boxes.set(node, { node, column, parent, slots: [], omitted: 0 });
    return this.boxes.get(node);
  }

  addPath() {
    const { heap, why } = this;
    let box = this.add(why.length ? heap.from[why[0]] : this.selected, 0);
    const skipped = why.length - 1 - NEARBY.pathEnds;
    for (let index = 0; index < why.length; index++) {
      const slot = why[index];
      this.pinned.add(slot);
      if (index === 1 && skipped > 1) {
        index += skipped;
        this.gap = { slot, node: heap.valueIn(why[index]), steps: skipped + 1 };
      }
      box = this.add(heap.valueIn(why[index]), box.column + 1, box);
    }
    return box;
  }

  addReferrers(centre) {
    const { heap } = this;
    const slots = heap.slotsInto(centre.node, NEARBY.referrers + 1);
    for (const slot of slots) {
      const owner = heap.from[slot];
      this.pinned.add(slot);
      // What the selection itself keeps alive belongs on its right.
      const inward = heap.isFrame(owner) ? NONE : heap.slotTo(owner);
      if (inward !== NONE && heap.from[inward] === centre.node) {
        this.pinned.add(inward);
      } else if (!heap.slotsTo(owner).some((step) => heap.from[step] === centre.node)) {
        this.add(owner, centre.column - 1);
      }
    }
  }

  /** Holds are many and mostly dull, so by default only those that explain a life are shown. */
  isShown(slot) {
    const { heap } = this;
    if (!heap.isHold(slot) || this.allHolds || this.pinned.has(slot)) return true;
    const held = heap.to[slot];
    if (heap.isReference(held) && !heap.isFrame(heap.from[slot])) return true;
    const isRunningCode = heap.isFrame(heap.from[slot]) && heap.origin(held);
    return heap.via[held] === slot && !isRunningCode && !this.isInline(heap.valueOf(held));
  }

  isInline(value) {
    const { heap } = this;
    if (value === NONE) return true;
    if (value === this.selected) return false;
    if (heap.isScalar(value)) return true;
    const { first, holds, end } = heap.edgesFrom(value);
    if (first < holds || !heap.origin(value)) return false;
    if (this.allHolds) return first === end;
    for (let slot = holds; slot < end; slot++) {
      const held = heap.valueIn(slot);
      const isCode = held === NONE || (heap.origin(held) && this.hasEmptyBucket(held));
      if (this.pinned.has(slot) || (heap.via[held] === slot && !isCode)) return false;
    }
    return true;
  }

  hasEmptyBucket(value) {
    const { first, holds } = this.heap.edgesFrom(value);
    return first === holds;
  }

  leadsToBoxes(node) {
    const { heap } = this;
    const { first, end } = heap.edgesFrom(node);
    for (let slot = first; slot < end; slot++) {
      const value = heap.valueIn(slot);
      if (value !== NONE && !heap.isScalar(value) && this.isShown(slot)) return true;
    }
    return false;
  }

  chooseRows(box, most) {
    const { first, holds, end } = this.heap.edgesFrom(box.node);
    const slots = new Set([...this.pinned].filter((slot) => slot >= first && slot < end));
    const room = holds - first === most + 1 ? most + 1 : most;
    for (let slot = first; slot < holds && slots.size < room; slot++) slots.add(slot);
    box.omitted = holds - first - [...slots].filter((slot) => slot < holds).length;
    for (let slot = holds; slot < end; slot++) {
      if (slots.has(slot) || !this.isShown(slot)) continue;
      if (slots.size < room + NEARBY.rows) slots.add(slot);
      else box.omitted++;
    }
    box.slots = [...slots].sort((a, b) => a - b);
  }

  addChildren(box, most) {
    for (const slot of box.slots) {
      const value = this.heap.valueIn(slot);
      if (this.isInline(value) || (this.boxes.size >= most && !this.pinned.has(slot))) continue;
      this.add(value, box.column + 1, box);
    }
  }

  /** The box that a row's arrow goes to, if it has one. */
  target(slot) {
    return this.boxes.get(slot === this.gap?.slot ? this.gap.node : this.heap.valueIn(slot));
  }
}
