// On a slow line a page shows before its modules have come. What is done meanwhile is held here, and then done again.
// This is no module, since it must run before anything can be clicked.

{
  const held = new Map();
  const loading = new AbortController();

  /** Repeats of one thing count once: a button that seems dead gets a second click. */
  const hold = (event, target, replay) => {
    event.preventDefault();
    event.stopImmediatePropagation();
    held.set(target, { ...held.get(target), [event.type]: replay });
  };
  const on = (type, listener) => addEventListener(type, listener, { capture: true, signal: loading.signal });

  // Enter in a field comes as a click on the form's button.
  on("click", (event) => {
    const button = event.target.closest("button, a[data-report]");
    if (!button) return;
    button.ariaBusy = "true";
    held.delete(button);
    hold(event, button, () => {
      button.ariaBusy = null;
      button.click();
    });
  });
  for (const type of ["input", "change"]) {
    on(type, (event) => {
      const { target } = event;
      hold(event, target, () => target.dispatchEvent(new Event(type, { bubbles: true })));
    });
  }
  const hasFiles = (event) => event.dataTransfer.types.includes("Files") && event.target.type !== "file";
  on("dragover", (event) => hasFiles(event) && event.preventDefault());
  on("drop", (event) => {
    if (!hasFiles(event)) return;
    const dataTransfer = new DataTransfer();
    for (const file of event.dataTransfer.files) dataTransfer.items.add(file);
    hold(event, document, () => document.dispatchEvent(new DragEvent("drop", { dataTransfer })));
  });

  // Every module of the page has run by then.
  addEventListener("DOMContentLoaded", () => {
    loading.abort();
    for (const replays of held.values()) for (const replay of Object.values(replays)) replay();
  });
}
