// Blocks of cells as Excel puts them on the clipboard: tabs between cells, and quotes round awkward ones.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\n|\r|$)/gy;

export function readBlock(text) {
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

/** Tell from a block's other numbers whether "1,250" is 1.25 or 1250. Gives "," or "." or null. */
export function decimalMark(rows) {
  const shows = (mark) => rows.flat().some((text) => new RegExp(`^\\s*-?(0${mark}\\d+|\\d[\\d\\s.,]*${mark}(\\d{1,2}|\\d{4,}))\\s*$`).test(text) && !/^\s*\d+([.,])\d+\1\d+\s*$/.test(text));
  const [comma, point] = [shows(","), shows("\\.")];
  return comma === point ? null : comma ? "," : ".";
}
