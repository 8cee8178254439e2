// The dialog that makes, lists and revokes reviewers' links.

import { allItems, api, errorNotice } from "./api.js";
import { confirmed, el, fill, moment, openDialog, unitSystem } from "./dom.js";
import { onSubmit } from "./forms.js";

const LIFETIMES = [
  ["30", "In 30 days"],
  ["7", "In 7 days"],
  ["1", "In 24 hours"],
  ["90", "In 90 days"],
  ["", "Never"],
];

function openShareDialog({ run, project }) {
  const field = (label, control) => el("label", { class: "field" }, el("span", {}, label), control);
  const name = el("input", { placeholder: "Checker, client…", maxlength: 200, autofocus: true });
  const scope = el(
    "select",
    {},
    el("option", { value: `/runs/${run}` }, "These results"),
    el("option", { value: `/projects/${project}` }, "Always the latest results"),
  );
  const lifetime = el(
    "select",
    {},
    LIFETIMES.map(([value, label]) => el("option", { value }, label)),
  );
  const request = el("input", { placeholder: "Please check the limits and the loads by Friday", maxlength: 1000 });
  const report = el("input", { type: "checkbox", checked: true });
  const download = el("input", { type: "checkbox" });
  const outcome = el("div", { class: "outcome stack tight" });
  const links = el("div", { class: "outcome stack tight" });
  const file = (text) =>
    el("a", { href: `/api/v1/runs/${run}/results.html?units=${unitSystem()}`, download: true }, text);

  async function create() {
    const expires_at = lifetime.value ? new Date(Date.now() + lifetime.value * 86_400_000).toISOString() : null;
    const link = await api("POST", `${scope.value}/shares`, {
      name: name.value,
      allow_download: download.checked,
      allow_report: report.checked,
      request: request.value,
      expires_at,
    });
    const address = el("input", {
      id: "share-address",
      readonly: true,
      value: link.url,
      "aria-label": "The link",
      style: "flex: 1",
    });
    fill(
      outcome,
      el("div", { class: "row" }, address, el("button", { type: "button", "data-copy": "share-address" }, "Copy")),
      el("p", { class: "hint" }, "Copy it now: it is shown only this once."),
      link.warning &&
        el(
          "p",
          { class: "notice warning" },
          link.warning,
          " To reach someone else, ",
          file("send the results as one HTML file"),
          ".",
        ),
    );
    address.select();
    await list();
  }

  async function revoke(link) {
    if (
      !(await confirmed(
        "The link stops working at once, also for those who have it open. Its comments stay.",
        "Revoke",
      ))
    )
      return;
    await api("DELETE", `/shares/${link.id}`).then(
      () => fill(outcome),
      (error) => fill(outcome, errorNotice(error)),
    );
    await list();
  }

  function row(link) {
    const opens = !link.run_id
      ? "Latest results"
      : link.run_id === run
        ? "These results"
        : el("a", { href: `/runs/${link.run_id}` }, "Another run");
    const expired = link.expires_at && new Date(link.expires_at) < new Date();
    const cells = [
      link.name || "Unnamed",
      [opens, link.allow_download ? " and the model" : link.allow_report && " and the report"],
      expired ? "Expired" : link.expires_at ? moment(link.expires_at) : "Never",
    ];
    const button = el("button", { type: "button", class: "small danger", onclick: () => revoke(link) }, "Revoke");
    return el(
      "tr",
      {},
      cells.map((cell) => el("td", {}, cell)),
      el("td", { class: "number" }, button),
    );
  }

  async function list() {
    const found = await allItems(`/projects/${project}/shares`).catch(
      (error) => (fill(outcome, errorNotice(error)), []),
    );
    const head = el(
      "tr",
      {},
      ["For", "Opens", "Expires", el("span", { class: "visually-hidden" }, "Action")].map((text) => el("th", {}, text)),
    );
    const table = el(
      "div",
      { class: "table-scroll" },
      el("table", { class: "compact" }, el("thead", {}, head), el("tbody", {}, found.map(row))),
    );
    fill(links, found.length > 0 && [el("h3", {}, "This project’s links"), table]);
  }

  const form = el(
    "form",
    { class: "stack" },
    el("div", { class: "fields" }, field("For whom", name), field("Opens", scope), field("Expires", lifetime)),
    field("What you ask of them", request),
    el("label", { class: "check" }, report, "Let them read the report and its basis"),
    el("label", { class: "check" }, download, "Also let them see and download the model"),
    el(
      "div",
      { class: "row spread" },
      file("Download one HTML file instead"),
      el("button", { class: "primary" }, "Make a link"),
    ),
  );
  onSubmit(form, create);
  openDialog("Share with a reviewer", [
    el(
      "p",
      { class: "muted" },
      "A link needs no account. Its holder can read the results, comment and approve, and can change nothing.",
    ),
    form,
    outcome,
    links,
  ]);
  list();
}

document.getElementById("share-button")?.addEventListener("click", ({ currentTarget }) => openShareDialog(currentTarget.dataset));
