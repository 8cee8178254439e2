// The box in which a cell is typed. It floats over the table, so that the table can be redrawn under it.

import { el } from "../dom.js";

/**
 * Open it in `box` at `place`. `done(text, move)` gets null for text that is to be dropped, and
 * `move` as {down, across} unless the user clicked elsewhere.
 */
export function editCell(box, { label, old, typed, offers, place }, done) {
  // A list offers only what matches the text so far, so a cell that holds one of its options starts empty.
  const isPicking = typed === null && offers.length > 1 && offers.includes(old);
  const list = el(
    "datalist",
    { id: "offers" },
    offers.map((value) => el("option", { value })),
  );
  const input = el("input", {
    class: "cell-editor",
    "aria-label": label,
    placeholder: old,
    autocomplete: "off",
    list: offers.length > 0 && "offers",
  });
  input.value = typed ?? (isPicking ? "" : old);
  const width = Math.min(Math.max(place.width, 7.5 * old.length + 30, 90), box.clientWidth);
  const sides = {
    left: Math.min(place.left, box.clientWidth - width),
    top: place.top,
    width,
    height: place.height + 2,
  };
  for (const [side, pixels] of Object.entries(sides)) input.style[side] = `${pixels}px`;

  let isOpen = true;
  const close = (keep, move = null) => {
    if (!isOpen) return;
    isOpen = false;
    done(keep && !(isPicking && !input.value) ? input.value : null, move);
    input.remove();
    list.remove();
  };
  input.addEventListener("blur", () => close(true));
  input.addEventListener("keydown", (event) => {
    const step = event.shiftKey ? -1 : 1;
    const arrows = offers.length ? {} : { ArrowDown: [1, 0], ArrowUp: [-1, 0] };
    const [down, across] = { Enter: [step, 0], Tab: [0, step], Escape: [0, 0], ...arrows }[event.key] ?? [];
    if (down === undefined || event.isComposing) return;
    event.preventDefault();
    close(event.key !== "Escape", { down, across });
  });
  box.append(input, list);
  input.focus({ preventScroll: true });
}
