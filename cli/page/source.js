// The source pane: a window of lines around a place.

class Source {
  static LINES_AROUND = 300;
  static LONGEST_LINE = 5000;

  constructor(heap) {
    this.heap = heap;
    this.code = byId('code');
    this.chooser = byId('files');
    for (const file of heap.facts.files) this.chooser.append(html('option', {}, file.path));
    this.chooser.addEventListener('change', () => this.showLines(this.chooser.selectedIndex, 1));
  }

  /** `current` is where the frame stands, and `named` another place to bring into view. */
  show(current, named = null) {
    Object.assign(this, { current, named });
    const place = named ?? current;
    if (place) this.showLines(place.file, place.line);
    else refill(this.code, note('This snapshot names no place in the source.'));
  }

  showLines(file, middle) {
    const { path, lines } = this.heap.facts.files[file];
    const lineIn = (place) => (place?.file === file ? place.line : 0);
    const [current, named] = [lineIn(this.current), lineIn(this.named)];
    this.chooser.selectedIndex = file;
    const hasEnded = lines && current > lines.length;
    byId('place').textContent =
      hasEnded ? 'after the last statement' : (current ? `line ${current}` : '');
    if (!lines) {
      refill(this.code, note(`The text of ${path} is not in this snapshot. A bare one has no source.`));
      return;
    }
    const waiting = new Set(this.heap.facts.places.map(lineIn));
    const end = lines.length + (hasEnded ? 1 : 0);
    const centre = Math.min(middle, end);
    const first = Math.max(1, centre - Source.LINES_AROUND);
    const last = Math.min(end, centre + Source.LINES_AROUND);
    const rows = [];
    for (let line = first; line <= last; line++) {
      const flags = {
        line: true, current: line === Math.min(current, end), named: line === named,
        waiting: waiting.has(line),
      };
      rows.push(html('div', {
        class: classList(flags), 'data-line': line, 'aria-current': flags.current && 'location',
      }, html('span', {}, this.runs(lines[line - 1] ?? []))));
    }
    const more = (label, line) =>
      html('button', { type: 'button', click: () => this.showLines(file, line) }, label);
    refill(this.code, first > 1 && more('Earlier lines', first), rows,
      last < end && more('Later lines', last));
    const row = rows[centre - first];
    if (row) this.code.scrollTo(0, row.offsetTop - (this.code.clientHeight - row.offsetHeight) / 2);
  }

  runs(line) {
    const spans = [];
    let room = Source.LONGEST_LINE;
    for (const run of line) {
      spans.push(span(run[0], run.slice(1, room + 1)));
      room -= run.length - 1;
      if (room < 0) return [...spans, span('dim', ' …')];
    }
    return spans;
  }
}
