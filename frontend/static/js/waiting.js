// Show a run's progress, then its results.

import { errorNotice } from "./api.js";
import { fill } from "./dom.js";
import { watchJob } from "./jobs.js";

const into = document.getElementById("progress");

watchJob(`/runs/${into.dataset.run}`, {
  into,
  label: "Starting",
  cancellable: into.dataset.cancellable === "true",
}).then(
  () => location.reload(),
  (error) => fill(into, errorNotice(error)),
);
