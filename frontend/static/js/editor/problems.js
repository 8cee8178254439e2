// Put what is wrong with the draft at its cell, in the editor's words.

import { el, fill } from "../dom.js";

/** Find the sheet, row and column of each of the server's problems. */
export function located(sheets, problems) {
  return problems.map(({ message, path = [] }) => {
    const holds = (sheet) => sheet.path.every((step, n) => step === path[n]);
    const sheet = sheets.filter(holds).sort((a, b) => b.path.length - a.path.length)[0];
    const place = sheet?.locate(path.slice(sheet.path.length)) ?? {};
    return { ...place, message: inWords(message, sheet, place.column) };
  });
}

function inWords(message, sheet, column) {
  const label = (key) => sheet?.columns.find(({ path }) => path.at(-1) === key)?.label;
  let words = message.replace(/`?\b([a-z]+(?:_[a-z0-9]+)+)\b`?/g, (whole, key) =>
    label(key) ? `“${label(key)}”` : whole,
  );
  words = words
    .replace(/^must be (a whole number|a number.*), not None$/, "must be given")
    .replace(/^must be an object in braces, not None$/, "fill in this row");
  // The server's figures are in SI.
  return column?.si && column.si !== column.unit.symbol && /\d/.test(message) ? `${words} (in ${column.si})` : words;
}

/** Hand each sheet its problems, and list them all in `box`, each as a button that calls `goTo(problem)`. */
export function showProblems(box, sheets, problems, goTo) {
  const sentence = (text) => text[0].toUpperCase() + text.slice(1);
  for (const sheet of sheets) sheet.problems = new Map();
  for (const { sheet, row, column, message } of problems)
    sheet?.problems.set(`${row},${sheet.columns.indexOf(column)}`, sentence(message));
  const item = (problem) => {
    const { sheet, row, column, message } = problem;
    const place = [sheet?.label, !sheet?.isForm && row !== undefined && `row ${row + 1}`, column?.label]
      .filter(Boolean)
      .join(", ");
    return el(
      "li",
      {},
      place && [el("button", { type: "button", class: "link", onclick: () => goTo(problem) }, place), ": "],
      place ? message : sentence(message),
    );
  };
  const heading = el("strong", {}, problems.length === 1 ? "One thing to mend" : `${problems.length} things to mend`);
  const rest = problems.length > 20 && el("li", {}, `and ${problems.length - 20} more`);
  fill(
    box,
    problems.length > 0 &&
      el("div", { class: "notice error" }, heading, el("ul", {}, problems.slice(0, 20).map(item), rest)),
  );
}
