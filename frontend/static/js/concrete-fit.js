// Fit the concrete models to pasted readings, and save the chosen fit as a new revision.

import { api } from "./api.js";
import { showChart } from "./charts.js";
import { el, fill, leave, notANumber, readNumber, toast } from "./dom.js";
import { formValues, showFormError } from "./forms.js";

const COLUMNS = {
  creep: ["loaded_at_days", "age_days", "microstrain_per_mpa"],
  shrinkage: ["age_days", "microstrain"],
  modulus: ["age_days", "modulus_mpa"],
};
const form = document.querySelector("#fit-form");
const results = document.querySelector("#fit-results");
const { project, revision, concretes, canSave } = form.dataset;

/** The first separator that gives the right number of cells, so that a decimal comma is never taken for one. */
function cellsOf(line, count) {
  const splits = [/\t/, /;/, /,\s+/, /\s+/, /,/].map((separator) => line.trim().split(separator));
  return splits.find((cells) => cells.length === count);
}

function readings(box) {
  const keys = COLUMNS[box.dataset.readings];
  const rows = [];
  box.value.split("\n").forEach((line, index) => {
    const isHeading = !rows.length && /^\s*\p{L}/u.test(line);
    if (!line.trim() || isHeading) return;
    const refuse = (why) => {
      throw new Error(`The ${box.dataset.readings} readings, line ${index + 1}: ${why}.`);
    };
    const cells = cellsOf(line, keys.length) ?? refuse(`give ${keys.length} numbers`);
    const number = (cell) => (Number.isNaN(readNumber(cell)) ? refuse(notANumber(cell)) : readNumber(cell));
    rows.push(Object.fromEntries(keys.map((key, column) => [key, number(cells[column])])));
  });
  return rows;
}

async function save(name, fit, tests) {
  if (results.ariaBusy === "true") return;
  results.ariaBusy = "true";
  try {
    const building = await api("GET", `/projects/${project}/revisions/${revision}/building`);
    const count = Object.keys(COLUMNS).reduce((sum, quantity) => sum + tests[quantity].length, 0);
    const message = `${name}: ${fit.title} fitted to ${count} readings, with a misfit of ${fit.overall_misfit_percent.toFixed(1)}%.`;
    building.materials[name] = fit.material;
    building.notes = [...(building.notes ?? []), message];
    await api("PUT", `/projects/${project}/building?${new URLSearchParams({ based_on: revision, message })}`, building);
    await leave(location.pathname);
  } catch (error) {
    toast(error.message, { error: true });
  }
  results.ariaBusy = null;
}

function row(name, fit, tests) {
  const number = (text) => el("td", { class: "number" }, text ?? "–");
  const button = el("button", { type: "button", class: "small", onclick: () => save(name, fit, tests) }, `Use ${fit.title}`);
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, fit.title),
    number(`${fit.overall_misfit_percent.toFixed(1)}%`),
    Object.keys(COLUMNS).map((quantity) => number(fit.factors[quantity]?.toFixed(3))),
    el("td", { class: "small" }, fit.warnings.join(" ")),
    canSave === "true" && el("td", {}, button),
  );
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  showFormError(form);
  results.hidden = true;
  try {
    const { concrete: name, tests = {} } = formValues(form);
    for (const box of form.querySelectorAll("[data-readings]")) tests[box.dataset.readings] = readings(box);
    const body = { material: JSON.parse(concretes)[name], tests };
    const { fits } = await api("POST", "/concrete-fits", body);
    fill(results.querySelector("tbody"), fits.map((fit) => row(name, fit, tests)));
    results.hidden = false;
    results.scrollIntoView({ block: "start" });
    await showChart(document.querySelector("#fit-chart"), "/api/v1/concrete-fits/chart", { body: () => body });
  } catch (error) {
    showFormError(form, error);
  }
});
