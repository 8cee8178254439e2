// Draws every [data-chart] on the page. Their choices live in the page's address, so each view has its own.

import { request } from "./api.js";
import { ChartCard } from "./chart-card.js";
import { showControls } from "./controls.js";
import { unitSystem } from "./dom.js";

const cards = new Map();
let choosing = 0;
const toolbars = () => [...document.querySelectorAll("[data-controls]")];
const isShown = ({ element }) => element.isConnected && !element.closest("[hidden]");

/**
 * Draw a chart in an element made by the `chart` macro. Call it again to point the element at another address.
 * `body()` gives JSON to POST, for a chart of something that is not saved.
 */
export function showChart(element, url = element.dataset.chart, { body } = {}) {
  const [path, fixedText] = url.split(/\?(.*)/);
  const fixed = new URLSearchParams(fixedText);
  let ready = element.querySelector(":scope > script")?.textContent; // The page may bring the first figure with it.
  const source = async (format, signal) => {
    const first = format === "figure" && !location.search && ready;
    ready = null;
    if (first) return JSON.parse(first);
    const query = new URLSearchParams(location.search);
    for (const name of ["format", "units", "shared", ...fixed.keys()]) query.delete(name);
    const address = `${path}?${new URLSearchParams([...query, ...fixed, ["shared", true], ["units", unitSystem()], ["format", format]])}`;
    const response = await request(body ? "POST" : "GET", address, body?.(), { signal });
    return format === "csv" ? response.text() : response.json();
  };
  return draw([Object.assign(chartCard(element), { source, fixed, stale: true })]);
}

/** The card of such an element. */
export function chartCard(element) {
  if (!cards.has(element)) cards.set(element, Object.assign(new ChartCard(element, null, pick), { fixed: new Set() }));
  return cards.get(element);
}

/** Change choices in the address, as {name: [values]}, and redraw the charts that read them. */
export async function choose(changes) {
  const query = new URLSearchParams(location.search);
  for (const [name, values] of Object.entries(changes)) {
    query.delete(name);
    for (const value of new Set(values)) query.append(name, value);
  }
  history.replaceState(null, "", `${location.pathname}${query.size ? "?" : ""}${query}${location.hash}`);
  for (const card of cards.values()) {
    const waiting = card.source && !card.figure;
    card.stale ||= waiting || card.controls.some(({ name }) => name in changes && !card.fixed.has(name));
  }
  followAddress();
  document.dispatchEvent(new CustomEvent("view:changed", { detail: query }));
  choosing += 1;
  await draw([...cards.values()]);
  choosing -= 1;
  placeControls();
}

function pick({ pick: name, clear = [] }, value, adding) {
  const control = [...cards.values()].flatMap((card) => card.controls).find((control) => control.name === name);
  let values = [value];
  if (adding && control?.type === "many") {
    values = control.value.includes(value)
      ? control.value.filter((other) => other !== value)
      : [...control.value, value];
  }
  choose({ ...Object.fromEntries(clear.map((other) => [other, []])), [name]: values });
}

async function draw(candidates) {
  const due = candidates.filter((card) => card.stale && card.source && isShown(card));
  for (const card of due) card.stale = false;
  await Promise.all(due.map((card) => card.load()));
  placeControls();
}

/** A control stands once: in the toolbar that names it, or else on the first chart that asks for it. */
function placeControls() {
  if (choosing) return; // The answer to an older choice must not put a control back.
  const boxes = new Map([...toolbars(), ...[...cards.values()].map((card) => card.controlBox)].map((box) => [box, []]));
  const placed = new Set();
  for (const card of [...cards.values()].filter(isShown)) {
    for (const control of card.controls) {
      if (card.fixed.has(control.name) || placed.has(control.name) || control.type === "hidden") continue;
      placed.add(control.name);
      const toolbar = toolbars().find((box) => box.dataset.controls.split(" ").includes(control.name));
      boxes.get(toolbar ?? card.controlBox).push(control);
    }
  }
  for (const [box, controls] of boxes) {
    const order = box.dataset.controls?.split(" ") ?? [];
    controls.sort((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
    showControls(box, controls, (name, values) => choose({ [name]: values }));
  }
}

/** Carry the chosen column, beam and concrete to other tabs. */
function followAddress() {
  const query = new URLSearchParams(location.search);
  const carried = new URLSearchParams([...query].filter(([name]) => ["point", "beam", "calibrated"].includes(name)));
  for (const link of document.querySelectorAll("a[data-carries]")) link.search = carried;
}

followAddress();
for (const element of document.querySelectorAll("[data-chart]")) {
  if (element.dataset.chart) showChart(element);
  else chartCard(element);
}
