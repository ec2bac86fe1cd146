// Choosing a file, and saying why one could not be read.
import { byId, element } from "../dom.js";

/**
 * Have a button open the browser's chooser.
 * @param {string} buttonId
 * @param {string} inputId
 * @param {(file: File) => unknown} take
 */
export function onChosen(buttonId, inputId, take) {
  const input = byId(inputId, HTMLInputElement);
  byId(buttonId).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    input.value = ""; // so that the same file can be chosen again once it is corrected
    if (file) take(file);
  });
}

/** Return a copy in memory, which can still be read after the user has saved the file again. @param {File} file */
export async function snapshot(file) {
  if (file.size > Number(document.body.dataset.largestFile)) return file; // the call refuses it
  return file.arrayBuffer().then((content) => new File([content], file.name), () => file);
}

/**
 * @param {string} id
 * @param {import("../api.js").Failure} failure
 * @param {string} lead
 */
export function showTrouble(id, failure, lead) {
  const causes = failure.notes.map((note) => element("p", {}, note.message));
  byId(id).replaceChildren(element("p", {}, element("b", {}, lead)), ...causes);
  byId(id).hidden = false;
  byId(id).scrollIntoView({ block: "nearest" });
}
