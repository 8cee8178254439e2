// Beside each building file in the manual, a button that opens it as a new project.

import { api } from "./api.js";
import { el, leave, toast } from "./dom.js";

function headingOver(link) {
  let block = link.closest(".prose > *");
  while (!block.matches("h1, h2, h3")) block = block.previousElementSibling;
  return block.textContent;
}

for (const link of document.querySelectorAll(".prose a[download]")) {
  const button = el("button", { type: "button", class: "small quiet", title: "Open as a new project" }, "Open");
  button.addEventListener("click", async () => {
    button.disabled = true;
    try {
      const building = await (await fetch(link.href)).json();
      const { id } = await api("POST", `/projects?name=${encodeURIComponent(headingOver(link))}`, building);
      await leave(`/projects/${id}/model`);
    } catch (error) {
      toast(error.message, { error: true });
    } finally {
      button.disabled = false;
    }
  });
  link.after(button);
}
