// The snapshot as a graph in typed arrays; node_table.hpp describes the bytes that it is read from.
// A node is an object or a frame, known by its index. A slot is an edge from a value or a frame,
// which leads to a value either directly or through a variable or an element.

const Kind = Object.freeze({
  variable: 0, element: 1, null: 2, false: 3, true: 4, integer: 5, double: 6, string: 7,
  hash: 8, array: 9, other: 10, frame: 11,
});
const NONE = -1;

class Reader {
  constructor(bytes, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  number() {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  /** An ID may have more bits than a number keeps. */
  id() {
    for (let value = 0n, shift = 0n; ; shift += 7n) {
      const byte = this.bytes[this.at++];
      value |= BigInt(byte & 127) << shift;
      if (!(byte & 128)) return value;
    }
  }

  node(from) {
    const distance = this.number();
    return distance % 2 ? from - (distance + 1) / 2 : from + distance / 2;
  }
}

function decodeBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text);
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

class Heap {
  constructor(facts, bytes) {
    this.facts = facts;
    this.bytes = bytes;
    this.texts = facts.texts;
    this.objects = facts.objects;
    this.frames = facts.places.length;
    this.nodes = this.objects + this.frames;
    this.readNodes();
    this.invertEdges();
  }

  readNodes() {
    const { nodes, facts: { edges } } = this;
    this.kinds = new Uint8Array(nodes);
    this.summaries = new Uint32Array(nodes);
    this.fullTexts = new Uint32Array(nodes);
    this.holders = new Uint32Array(nodes);
    this.retainedObjects = new Uint32Array(nodes);
    this.retainedBytes = new Float64Array(nodes);
    this.rests = new Uint32Array(nodes);
    this.firstOut = new Uint32Array(nodes + 1);
    this.from = new Uint32Array(edges);
    this.to = new Uint32Array(edges);
    this.steps = new Uint32Array(edges);
    const reader = new Reader(this.bytes);
    for (let node = 0, edge = 0; node < nodes; node++) {
      this.kinds[node] = reader.number();
      this.summaries[node] = reader.number();
      this.fullTexts[node] = reader.number();
      this.holders[node] = reader.node(node);
      this.retainedObjects[node] = reader.number();
      this.retainedBytes[node] = reader.number();
      for (let left = reader.number(); left > 0; left--, edge++) {
        this.from[edge] = node;
        this.to[edge] = reader.node(node);
        this.steps[edge] = reader.number();
      }
      this.firstOut[node + 1] = edge;
      const length = reader.number();
      this.rests[node] = reader.at;
      reader.at += length;
    }
  }

  /** Also finds `via`: the last edge of the shortest path to each object. */
  invertEdges() {
    const { nodes, from, to } = this;
    this.firstIn = new Uint32Array(nodes + 1);
    this.inward = new Uint32Array(to.length);
    this.via = new Int32Array(nodes).fill(NONE);
    for (let edge = 0; edge < to.length; edge++) this.firstIn[to[edge]]++;
    for (let node = 1; node <= nodes; node++) this.firstIn[node] += this.firstIn[node - 1];
    for (let edge = to.length - 1; edge >= 0; edge--) {
      this.inward[--this.firstIn[to[edge]]] = edge;
      if (this.holders[to[edge]] === from[edge]) this.via[to[edge]] = edge;
    }
  }

  isReference(node) { return this.kinds[node] <= Kind.element; }
  isScalar(node) { return this.kinds[node] >= Kind.null && this.kinds[node] <= Kind.string; }
  isFrame(node) { return node >= this.objects; }
  isHold(edge) { return (this.steps[edge] & 1) === 1; }
  frameNode(index) { return this.objects + index; }
  frameIndex(node) { return node - this.objects; }
  edgesInto(node) { return this.inward.subarray(this.firstIn[node], this.firstIn[node + 1]); }
  id(node) { return new Reader(this.bytes, this.rests[node]).id(); }
  fullText(node) { return this.texts[this.fullTexts[node]]; }

  /** The edges from `first` up to `holds` are its bucket or variables; the rest, up to `end`, holds. */
  edgesFrom(node) {
    const first = this.firstOut[node];
    const end = this.firstOut[node + 1];
    let holds = end;
    while (holds > first && this.isHold(holds - 1)) holds--;
    return { first, holds, end };
  }

  /** The value that a node is or points at; NONE for an unbound variable. */
  valueOf(node) {
    if (!this.isReference(node)) return node;
    const { first, holds } = this.edgesFrom(node);
    return first < holds ? this.to[first] : NONE;
  }

  valueIn(slot) { return this.valueOf(this.to[slot]); }

  summary(node) {
    if (node === NONE) return '<unbound>';
    if (this.isReference(node)) return this.kinds[node] === Kind.variable ? 'variable' : 'element';
    return this.texts[this.summaries[node]];
  }

  /** A small value with its scalars, as in `{id: 7, tags: …}`; for any other, the summary. */
  preview(node) {
    const summary = this.summary(node);
    if (node === NONE || this.kinds[node] < Kind.hash || this.isFrame(node)) return summary;
    const { first, holds } = this.edgesFrom(node);
    if (holds - first > 12) return summary;
    const slots = Array.from({ length: holds - first }, (_, index) => first + index);
    const isScalarIn = (slot) => this.isScalar(this.valueIn(slot));
    if (!slots.some(isScalarIn)) return summary;
    const isArray = this.kinds[node] === Kind.array;
    const parts = slots.map((slot) => (isArray ? '' : `${this.key(slot)}: `) +
      (isScalarIn(slot) ? this.summary(this.valueIn(slot)) : '…')).join(', ');
    if (this.kinds[node] === Kind.other) return `${summary.slice(0, -1)} ${parts}>`;
    return isArray ? `[${parts}]` : `{${parts}}`;
  }

  nodeWithId(id) {
    for (let low = 0, high = this.objects; low < high;) {
      const middle = (low + high) >>> 1;
      const found = this.id(middle);
      if (found === id) return middle;
      if (found < id) low = middle + 1;
      else high = middle;
    }
    return NONE;
  }

  /** Top down, from the shadow. Each one's holds are `holdCount` edges from `firstHold`. */
  platters(node) {
    const reader = new Reader(this.bytes, this.rests[node]);
    reader.id();
    const stack = [{ name: 'shadow', holdCount: reader.number() }];
    for (let left = reader.number(); left > 0; left--) {
      const platter = {
        id: reader.id(), name: this.texts[reader.number()], holdCount: reader.number(),
      };
      if (reader.number()) {
        const [name, file, line] = [reader.number(), reader.number(), reader.number()];
        platter.origin = { name: this.texts[name], place: file ? { file: file - 1, line } : null };
      }
      stack.push(platter);
    }
    let edge = this.edgesFrom(node).holds;
    for (const platter of stack) {
      platter.firstHold = edge;
      edge += platter.holdCount;
    }
    return stack;
  }

  /** Of a function, closure, block or class. */
  origin(node) {
    if (this.kinds[node] !== Kind.other) return undefined;
    return this.platters(node).find((platter) => platter.origin)?.origin;
  }

  placeText(place) {
    return place ? `${this.facts.files[place.file].path}:${place.line}` : 'built in';
  }

  /** A slot as a part of a path: `$crew`, `frame[2].$name`, `[0]`, `['rank']`, `.@ship`. */
  step(slot) {
    const owner = this.from[slot];
    const step = this.texts[this.steps[slot] >>> 1] || `[${slot - this.firstOut[owner]}]`;
    if (!this.isFrame(owner)) return step;
    const index = this.frameIndex(owner);
    return index === 0 && !this.isHold(slot) ? step.slice(1) : `frame[${index}]${step}`;
  }

  /** A slot as its owner knows it: `$name`, `0`, `rank`, `'first name'`, `@ship`. */
  key(slot) {
    const step = this.texts[this.steps[slot] >>> 1];
    if (!step) return String(slot - this.firstOut[this.from[slot]]);
    if (step.startsWith('.')) return step.slice(1);
    return /^\['[A-Za-z_]\w*'\]$/.test(step) ? step.slice(2, -2) : step.slice(1, -1);
  }

  /** The last slot of the shortest path to a node; NONE for a frame. */
  slotTo(node) {
    const edge = this.via[node];
    return edge !== NONE && this.isReference(this.from[edge]) ? this.via[this.from[edge]] : edge;
  }

  /** The slots of the shortest path, from the frame on. */
  slotsTo(node) {
    const slots = [];
    for (let slot = this.slotTo(node); slot !== NONE; slot = this.slotTo(this.from[slot])) {
      slots.push(slot);
    }
    return slots.reverse();
  }

  /** As `caspian inspect --why` writes it, with the middle of a long one left out. */
  pathText(slots) {
    const ends = 6;
    const joined = (part) => part.map((slot) => this.step(slot)).join('');
    if (slots.length <= 3 * ends) return joined(slots);
    return `${joined(slots.slice(0, ends))}...(${slots.length - 2 * ends} steps)...` +
      joined(slots.slice(-ends));
  }

  path(node) { return this.pathText(this.slotsTo(node)); }
  pathThrough(slot) { return this.pathText([...this.slotsTo(this.from[slot]), slot]); }

  /** The first `most` slots that lead to a value. */
  slotsInto(value, most) {
    const slots = [];
    for (const edge of this.edgesInto(value)) {
      const owner = this.from[edge];
      for (const slot of this.isReference(owner) ? this.edgesInto(owner) : [edge]) {
        if (slots.push(slot) === most) return slots;
      }
    }
    return slots;
  }

  /** The variables and elements that point at a node, in the order of their IDs. */
  referrers(node) {
    return this.edgesInto(node).map((edge) => this.from[edge])
      .filter((owner) => this.isReference(owner));
  }
}
