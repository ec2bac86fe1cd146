// The buttons that give the report, the workbook and the line's file.
import { download, Failure } from "../api.js";
import { byId } from "../dom.js";
import { work } from "../work.js";
import { askedWithRemarks, faults } from "./fill.js";
import { found } from "./search.js";

/** @type {Record<string, string>} What follows the line's name, by what a button downloads. */
const ENDINGS = {
  "present/report": " report.html",
  "present/workbook": " tables.xlsx",
  "found/report": " best design.html",
  "found/workbook": " best design.xlsx",
  "line-file": ".yaml",
};
const state = byId("take-state");

/** @param {Element} button */
async function save(button) {
  const wanted = button.getAttribute("data-download") ?? "";
  const name = (work.name.trim() || "line") + ENDINGS[wanted];
  const path = wanted.replace("found/", `found/${found()?.job}/`);
  button.ariaDisabled = "true";
  state.textContent = `Preparing ${name}…`;
  try {
    await download(`answers/${path}`, askedWithRemarks(), name);
    state.textContent = `${name} is among your downloads.`;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    state.replaceChildren(...faults(error.notes));
    state.scrollIntoView({ block: "nearest" });
  } finally {
    button.ariaDisabled = "false";
  }
}

for (const button of document.querySelectorAll("[data-download]")) {
  button.addEventListener("click", () => {
    if (button.ariaDisabled !== "true") save(button);
  });
}

work.onChange(() => state.replaceChildren());
