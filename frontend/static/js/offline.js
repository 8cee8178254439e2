// The self-contained results file, whose charts come from the file itself.
// web/offline.py joins this to the modules that it needs, so their top-level names must all differ.

import { ChartCard } from "./chart-card.js";
import { showControls } from "./controls.js";

const packed = Uint8Array.from(atob(document.getElementById("charts").textContent), (letter) => letter.charCodeAt(0));
const charts = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();

/** Choose a column, a beam or a storey in every chart that holds it. */
function chooseEverywhere(name, value) {
  const holding = charts.filter(({ control, variants }) => control?.name === name && Object.hasOwn(variants, value));
  for (const { control } of holding) control.value = value;
  return Promise.all(holding.map(redraw));
}

function redraw({ card, control }) {
  showControls(card.controlBox, control ? [control] : [], (name, [value]) => chooseEverywhere(name, value));
  return card.load();
}

for (const chart of charts) {
  const source = async (format) => {
    const { figure, table, csv } = chart.variants[chart.control?.value ?? ""];
    const named = (row) => Object.fromEntries(table.columns.map(({ name }, n) => [name, row[n]]));
    return format === "table" ? { ...table, rows: table.rows.map(named) } : format === "csv" ? csv : figure;
  };
  const element = document.querySelector(`[data-name="${chart.name}"]`);
  chart.card = new ChartCard(element, source, (meta, value) => chooseEverywhere(meta.pick, value));
}
for (const chart of charts) await redraw(chart);
