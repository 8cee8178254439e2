// The form for a new building, with its shape and sizes beside it.

import { api } from "./api.js";
import { showChart } from "./charts.js";
import { el, fill, leave } from "./dom.js";
import { formValues, showFormError } from "./forms.js";

const form = document.getElementById("brief");
const sizes = document.getElementById("sizes");
const millimetres = JSON.parse(sizes.dataset.mm);
let newest = 0;

async function generate() {
  const empty = [...form.querySelectorAll("[required]:enabled")].filter((field) => !field.value.trim());
  if (empty.length) throw { problems: empty.map(({ name }) => ({ place: name, message: "give a number" })) };
  return api("POST", "/buildings/generate", formValues(form));
}

async function preview() {
  const isSteel = form.elements.system.value === "steel";
  form.elements.fy_mpa.disabled = form.elements.fy_mpa.closest(".field").hidden = !isSteel;
  const turn = ++newest;
  try {
    const building = await generate();
    if (turn !== newest) return;
    showFormError(form);
    showSizes(building);
    showChart(document.getElementById("shape"), "/api/v1/buildings/charts/model-3d", { body: () => building });
  } catch (error) {
    if (turn === newest) showFormError(form, error, { focus: false });
  }
}

function showSizes({ sections, columns, walls = [], slabs, notes }) {
  const size = (...values) =>
    `${values.map((mm) => Number((mm * millimetres.factor).toFixed(1))).join("\u00a0×\u00a0")}\u00a0${millimetres.symbol}`;
  const section = (name) => size(sections[name].b_mm, sections[name].h_mm);
  const range = (low, high) => (low === high ? low : `${low} at the ground, ${high} at the top`);
  const facts = [
    [
      "Columns",
      range(
        section(columns[0].section),
        section(columns.find(({ storeys }) => storeys[0] === columns.at(-1).storeys[0]).section),
      ),
    ],
    walls.length && ["Core walls", range(size(walls[0].thickness_mm), size(walls.at(-1).thickness_mm))],
    sections.Beam && ["Beams", section("Beam")],
    ["Slabs", size(slabs[0].thickness_mm)],
  ];
  fill(
    sizes,
    facts.filter(Boolean).map(([term, text]) => [el("dt", {}, term), el("dd", {}, text)]),
  );
  document.getElementById("assumptions").textContent = notes.join(" ");
}

let typing;
form.addEventListener("input", ({ target }) => {
  clearTimeout(typing);
  if (target.name !== "name") typing = setTimeout(preview, 350);
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = event.submitter;
  if (form.querySelector("[aria-busy=true]")) return;
  clearTimeout(typing);
  button.ariaBusy = "true";
  try {
    const project = await api("POST", "/projects", await generate());
    const run = button.value === "analyse" && (await api("POST", `/projects/${project.id}/runs`, {}));
    await leave(run ? `/runs/${run.id}` : `/projects/${project.id}/model`);
  } catch (error) {
    showFormError(form, error);
  }
  button.ariaBusy = "false";
});

preview();
