// A link with data-report has its file made by a worker, with progress, and then downloads it.

import { el, fill } from "./dom.js";
import { runJob } from "./jobs.js";

let progress;

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[data-report]");
  if (!link) return;
  event.preventDefault();
  link.closest("details")?.removeAttribute("open");
  if (progress?.ariaBusy === "true") return;
  progress?.remove();
  const into = (progress = el("section", { class: "card", "aria-label": "Report", "aria-busy": "true" }));
  document.getElementById("main").prepend(into);
  into.scrollIntoView({ block: "nearest" });
  const job = await runJob(`/runs/${link.dataset.run}/reports`, { format: link.dataset.report }, { into, label: "Writing the report" });
  into.ariaBusy = "false";
  if (!job) return;
  el("a", { href: `/api/v1/jobs/${job.id}/report`, download: "" }).click();
  if (job.summary.warnings.length) fill(into, job.summary.warnings.map((text) => el("p", { class: "notice warning" }, text)));
  else into.remove();
});
