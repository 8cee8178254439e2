// What to do when someone else saved first. The server has kept both versions by then.

import { api } from "../api.js";
import { el, moment, openDialog } from "../dom.js";
import { canonical } from "./draft.js";

/** Join two edits of one building, if no table or setting was changed by both. Otherwise null. */
export function combined(base, mine, theirs) {
  const joined = {};
  for (const key of new Set([...Object.keys(theirs), ...Object.keys(mine)])) {
    const [was, ours, other] = [base, mine, theirs].map((building) => canonical(building[key]));
    if (ours !== was && other !== was && ours !== other) return null;
    const value = ours === was ? theirs[key] : mine[key];
    if (value !== undefined) joined[key] = value;
  }
  return joined;
}

/** Resolves to {building, theirs, save}: what to put in the editor and whether to save it; or to null, to decide later. */
export async function settleConflict(project, draft, { current, kept }) {
  const theirs = await api("GET", `/projects/${project}/revisions/${current.number}/building`);
  const mine = draft.building();
  const both = combined(draft.base, mine, theirs);
  const choices = {
    ...(both && {
      both: ["Combine both", "You changed different tables, so both sets of changes fit in one revision.", both],
    }),
    mine: [
      "Use mine",
      `Yours becomes the current model. Theirs stays in the history as revision ${current.number}.`,
      mine,
    ],
    theirs: ["Use theirs", `Go on from their version. Yours stays in the history as revision ${kept.number}.`, theirs],
  };
  const option = ([value, [label, meaning]]) =>
    el("button", { class: "choice", value }, el("span", {}, el("strong", {}, label), el("small", {}, meaning)));
  const differences = el(
    "a",
    { href: `/projects/${project}/history/${kept.number}?since=${current.number}`, target: "_blank" },
    "See how they differ",
  );
  const dialog = openDialog("Someone else saved first", [
    el(
      "p",
      {},
      `${current.author} saved revision ${current.number} while you were editing (`,
      moment(current.created_at),
      ")",
      current.message ? `: “${current.message}”.` : ".",
    ),
    el(
      "p",
      { class: "notice success" },
      `Neither version is lost: yours is kept as revision ${kept.number}. `,
      differences,
    ),
    el("form", { method: "dialog", class: "stack tight" }, Object.entries(choices).map(option)),
  ]);
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  const building = choices[dialog.returnValue]?.[2];
  return building ? { building, theirs, save: building !== theirs } : null;
}
