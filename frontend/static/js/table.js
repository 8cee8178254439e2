// A chart's table.

import { el } from "./dom.js";

const MOST_ROWS = 1000;

/** Make a table from {columns: [{name, label, unit}], rows: [{name: value}]}. */
export function dataTable(table) {
  const { columns, rows, caption } = sideBySide(table) ?? table;
  // Series that stand side by side share their decimals.
  const kin = (n) => (caption && n ? columns.slice(1) : [columns[n]]);
  const formats = columns.map((_, n) => formatter(rows.flatMap((row) => kin(n).map(({ name }) => row[name]))));
  const cell = (tag, n, content) => el(tag, { class: formats[n] && "number", scope: tag === "th" && "col" }, content);
  const text = (value, n) => (value == null ? "–" : formats[n] ? formats[n](value) : String(value));
  const line = (row) =>
    el(
      "tr",
      {},
      columns.map(({ name }, n) => cell("td", n, text(row[name], n))),
    );
  const rest = rows.length > MOST_ROWS && `The first ${MOST_ROWS} of ${rows.length} rows. The CSV file has them all.`;
  return el(
    "table",
    { class: "compact" },
    (caption || rest) && el("caption", {}, [caption, rest].filter(Boolean).join(". ")),
    el(
      "thead",
      {},
      el(
        "tr",
        {},
        columns.map((column, n) => cell("th", n, heading(column))),
      ),
    ),
    el("tbody", {}, rows.slice(0, MOST_ROWS).map(line)),
  );
}

const heading = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

/** Give a column of numbers one number of decimals: enough for four figures in its largest. */
function formatter(values) {
  const given = values.filter((value) => value != null);
  if (!given.every((value) => typeof value === "number")) return null;
  const largest = given.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const decimals = given.every(Number.isInteger) ? 0 : Math.max(1, Math.min(6, 3 - Math.floor(Math.log10(largest))));
  const format = new Intl.NumberFormat("en", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: "negative",
  });
  return (value) => format.format(value).replace("-", "−");
}

/** Turn rows of (series, key, value) into a column for each series, if each has one value for a key. */
function sideBySide({ columns, rows }) {
  if (columns.length !== 3 || columns[0].name !== "series") return null;
  const [, key, value] = columns;
  const byKey = new Map();
  const series = new Map();
  for (const row of rows) {
    if (row[key.name] == null) continue;
    if (!series.has(row.series)) series.set(row.series, { name: series.size, label: row.series });
    if (!byKey.has(row[key.name])) byKey.set(row[key.name], { [key.name]: row[key.name] });
    const line = byKey.get(row[key.name]);
    if (series.get(row.series).name in line) return null;
    line[series.get(row.series).name] = row[value.name];
  }
  const lines = [...byKey.values()];
  if (typeof lines[0]?.[key.name] === "number") {
    lines.sort((a, b) => (a[key.name] - b[key.name]) * (key.name === "storey" ? -1 : 1));
  }
  return { columns: [key, ...series.values()], rows: lines, caption: heading(value) };
}
