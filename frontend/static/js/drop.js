// What the start page does with a dropped or chosen file, by the end of its name.

export const fileHandlers = new Map();

/** onFile([".e2k", ".$et"], async (file, into) => …). `into` is for progress; a thrown error is shown there. */
export function onFile(endings, handler) {
  for (const ending of endings) fileHandlers.set(ending.toLowerCase(), handler);
}
