// Forms and buttons that call the API, with no script of their own:
//   <form data-api="POST /projects/ID/runs" data-then="/runs/{id}">   data-then: an address, or "reload"
//   <button data-api="DELETE /runs/ID" data-confirm="Delete this run?" data-then="reload">
// A field's name is its key, with dots for nesting. data-type="number", "list" or "json" says how it is read,
// and data-unit="mm" that a number is typed in the project's units.
// With data-job="/jobs", the job's progress is shown until it is done. Then an "api:done" event carries the answer.

import { api, errorNotice } from "./api.js";
import { confirmed, el, fill, leave, notANumber, toast } from "./dom.js";
import { runJob } from "./jobs.js";
import { readQuantity, unitFor } from "./units.js";

/** A form's values as JSON, in SI. Empty fields are left out. Throws {problems} if a number cannot be read. */
export function formValues(form) {
  const values = {};
  const problems = [];
  for (const field of form.querySelectorAll("[name]:enabled")) {
    const steps = field.name.split(".");
    const key = steps.pop();
    const put = (value) => (steps.reduce((holder, step) => (holder[step] ??= {}), values)[key] = value);
    const { type, unit } = field.dataset;
    if (type === "list") {
      const ticked = [...form.querySelectorAll("[name]:enabled")].filter((other) => other.name === field.name);
      put(ticked.filter((other) => other.type !== "checkbox" || other.checked).map((other) => other.value));
    } else if (field.type === "checkbox") put(field.checked);
    else if ((field.type === "radio" && !field.checked) || field.value.trim() === "") continue;
    else if (type === "json") put(JSON.parse(field.value));
    else if (type === "number" || field.type === "number") {
      const number = readQuantity(field.value, unitFor(unit));
      if (Number.isNaN(number)) problems.push({ place: field.name, message: notANumber(field.value) });
      put(number);
    } else put(field.value);
  }
  if (problems.length) throw Object.assign(new Error(problems[0].message), { problems });
  return values;
}

/** Put each problem under its field, and the rest in the form's outcome. With no error, clear them. */
export function showFormError(form, error = null, { focus = true } = {}) {
  form.querySelectorAll(".field-error").forEach((note) => note.remove());
  form.querySelectorAll("[aria-invalid]").forEach((field) => field.removeAttribute("aria-invalid"));
  const problems = (error?.problems ?? []).filter(({ place, message }) => {
    const field = [...form.querySelectorAll(".field [name]")].find(({ name }) => name === place);
    field?.setAttribute("aria-invalid", "true");
    field
      ?.closest(".field")
      .append(el("span", { class: "field-error", role: "alert" }, message[0].toUpperCase() + message.slice(1)));
    return !field;
  });
  const unplaced = error && (problems.length || !error.problems?.length);
  fill(outcomeOf(form), unplaced && errorNotice({ message: error.message, problems }));
  if (focus) form.querySelector("[aria-invalid]")?.focus();
}

/**
 * Submit a form by `act(form, outcome, button)`: once at a time, and showing what it throws.
 * `which` is the form, or a selector that may find none.
 */
export function onSubmit(which, act) {
  const form = which instanceof HTMLFormElement ? which : document.querySelector(which);
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.ariaBusy = "true";
    try {
      showFormError(form);
      await act(form, form.querySelector(".outcome"), event.submitter);
    } catch (error) {
      showFormError(form, error);
    } finally {
      form.ariaBusy = null;
    }
  });
}

function outcomeOf(form) {
  return form.querySelector(".outcome") ?? form.appendChild(el("div", { class: "outcome" }));
}

async function send(source, button) {
  const { api: call, then, confirm, job } = source.dataset;
  const [method, path] = call.split(" ");
  const isForm = source instanceof HTMLFormElement;
  if (button?.ariaBusy === "true" || (confirm && !(await confirmed(confirm, button?.textContent.trim())))) return;
  button?.setAttribute("aria-busy", "true");
  try {
    if (isForm) showFormError(source);
    const body = isForm ? formValues(source) : JSON.parse(source.dataset.body ?? "{}");
    const into = isForm ? outcomeOf(source) : document.querySelector(source.dataset.into ?? "body > .toasts");
    const answer = job
      ? await runJob(path, body, { into, watch: job })
      : await api(method, path, method === "DELETE" ? undefined : body);
    if (job && !answer) return;
    source.dispatchEvent(new CustomEvent("api:done", { detail: answer, bubbles: true }));
    if (then === "reload") await leave();
    else if (then) await leave(then.replace(/\{(\w+)\}/g, (_, key) => encodeURIComponent(answer[key])));
  } catch (error) {
    if (isForm) showFormError(source, error);
    else toast(error.message, { error: true });
  } finally {
    button?.removeAttribute("aria-busy");
  }
}

document.addEventListener("submit", (event) => {
  if (!event.target.dataset.api) return;
  event.preventDefault();
  send(event.target, event.submitter);
});

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-api]");
  if (button) send(button, button);
});
