// The threads on all of a project's runs.

import { allItems, errorNotice } from "./api.js";
import { showThreads } from "./comments.js";
import { fill } from "./dom.js";

const box = document.getElementById("threads");
const names = JSON.parse(box.dataset.names);

async function refresh() {
  const threads = await allItems(`/projects/${box.dataset.project}/comments`);
  showThreads(box, threads, { canResolve: box.dataset.canResolve === "true", names, refresh });
}

refresh().catch((error) => fill(box, errorNotice(error)));
