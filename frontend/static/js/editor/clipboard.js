// Blocks of cells as Excel puts them on the clipboard: tabs between cells, and quotes round awkward ones.

import { read } from "./cells.js";

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\n|\r|$)/gy;

function readBlock(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/(\r\n|\n|\r)$/, "").matchAll(CELL)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}

export function writeBlock(rows) {
  const cell = (text) => (/["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => row.map(cell).join("\t")).join("\r\n");
}

/**
 * The cells, as [row, column, value], that pasting `text` sets. A block goes from the selection's first cell, or
 * under its own headings; a single value fills the selection. Throws rather than drop what does not fit.
 */
export function pastedCells(text, sheet, shown, { top, bottom, left, right }) {
  let block = readBlock(text);
  if (block.length === 1 && block[0].length === 1) {
    block = Array(bottom - top + 1).fill(Array(right - left + 1).fill(block[0][0]));
  }
  const isNamed = (column, heading) =>
    [column.label, sheet.heading(column)].some((name) => name.toLowerCase() === heading.trim().toLowerCase());
  const named = block[0].map((heading) => sheet.columns.find((column) => isNamed(column, heading)));
  const hasHeadings = text.trim().includes("\n") && named.every(Boolean);
  const [columns, rows] = hasHeadings ? [named, block.slice(1)] : [shown.slice(left), block];
  if (rows.some((cells) => cells.slice(columns.length).some((cell) => cell.trim()))) {
    throw new Error("Nothing was pasted: the block is wider than the columns from here to the table’s edge.");
  }
  const decimal = decimalMark(rows);
  return rows.flatMap((cells, n) =>
    cells.slice(0, columns.length).map((cell, m) => [top + n, columns[m], read(columns[m], cell, decimal)]),
  );
}

/** Tell from a block's other numbers whether "1,250" is 1.25 or 1250. Gives "," or "." or null. */
function decimalMark(rows) {
  // A mark that comes twice belongs to thousands, or to a date.
  const cells = rows.flat().filter((text) => !/^\s*\d+([.,])\d+\1\d+\s*$/.test(text));
  const shows = (mark) => {
    const onlyADecimal = new RegExp(`^\\s*-?(0${mark}\\d+|\\d[\\d\\s.,]*${mark}(\\d{1,2}|\\d{4,}))\\s*$`);
    return cells.some((text) => onlyADecimal.test(text));
  };
  const [comma, point] = [shows(","), shows("\\.")];
  return comma === point ? null : comma ? "," : ".";
}
