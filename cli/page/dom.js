// Makes elements. Text only ever becomes a text node, so none of a program's can be markup.
'use strict';

const byId = (id) => document.getElementById(id);
const grouped = (count) => count.toLocaleString('en-US');
const counted = (count, noun, plural = `${noun}s`) =>
  `${grouped(count)} ${count === 1 ? noun : plural}`;

/** An attribute or child that is null or false is left out. */
function fill(element, attributes, children) {
  const given = (value) => value !== null && value !== undefined && value !== false;
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (given(value)) element.setAttribute(name, value);
  }
  element.append(...children.flat(2).filter(given));
  return element;
}

const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS(byId('drawing').namespaceURI, tag), attributes, children);
const span = (classes, text) => html('span', { class: classes }, text);
const note = (text) => html('p', { class: 'note' }, text);
const heading = (tag, title, aside) => html(tag, {}, title, aside && span('aside', ` · ${aside}`));
const classList = (flags) => Object.keys(flags).filter((name) => flags[name]).join(' ');

/** Gives `pane` new contents. If it had the focus, it keeps it, on the same link if it can. */
function refill(pane, ...children) {
  const focused = pane.contains(document.activeElement) ? document.activeElement : null;
  pane.replaceChildren();
  fill(pane, {}, children);
  if (!focused) return;
  const twins = [...pane.querySelectorAll('a.row')].filter((link) => link.href === focused.href);
  (twins.find((link) => link.textContent === focused.textContent) ?? pane).focus();
}

/** A list of any length, a page at a time, that opens on the page with the row `shown`. */
function pagedList(count, rowAt, { size = 50, shown = 0, descending = false } = {}) {
  const turned = (index) => (descending ? count - 1 - index : index);
  const rows = html('div', {});
  const position = html('input', {
    type: 'number', min: 0, max: count - 1, 'aria-label': 'First position shown',
    change: () => show(turned(Math.trunc(Number(position.value)))),
  });
  let first = 0;
  function show(wanted) {
    if (wanted < count || count === 0) first = Math.max(wanted, 0);
    position.value = turned(first);
    const length = Math.min(size, count - first);
    rows.replaceChildren(...Array.from({ length }, (_, index) => rowAt(turned(first + index))));
  }
  show(turned(shown) - (turned(shown) % size));
  if (count <= size) return rows;
  const turn = (label, name, by) =>
    html('button', { type: 'button', 'aria-label': name, click: () => show(first + by) }, label);
  const pager = html('div', { class: 'pager' }, turn('‹', 'Previous page', -size), position,
    turn('›', 'Next page', size), `of ${grouped(count)}`);
  return html('div', {}, pager, rows);
}
