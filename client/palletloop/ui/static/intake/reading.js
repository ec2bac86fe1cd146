// Reading: a file's sheets as they were understood, and the user's corrections. The work is untouched until the end.
import { Failure, Latest } from "../api.js";
import { byId } from "../dom.js";
import { show } from "../view.js";
import { work } from "../work.js";
import { Answers, redraw } from "./answers.js";
import { onChosen, showTrouble, snapshot } from "./files.js";
import { keepUnfinished, packed, unfinished, unpacked } from "./unfinished.js";

/** @typedef {{name: string, html?: string, verdict: string, work: import("../work.js").Work | null}} Read */

const body = byId("reading-body");
const latest = new Latest();
const answers = new Answers(body, byId("reading-answers"), readAgain);
/** @type {File | undefined} It is undefined for the file that the command was given. */
let file;
/** @type {import("./unfinished.js").Packed | null | undefined} The same for a reload, or null if it is too large. */
let packedFile;
let isKept = false;
let shownSheet = "";
let openedAs = "";

/** Read a new file, and show Reading or else its line. If nothing can be read, it throws. @param {File | undefined} chosen */
export async function openFile(chosen) {
  if (chosen && chosen.name === file?.name && !byId("reading").hidden) return reload(chosen);
  const copy = chosen && (await snapshot(chosen));
  const packedCopy = copy && (await packed(copy));
  /** @type {Read | null} */
  const read = await latest.ask("intake/read", {}, { file: copy });
  if (!read) return;
  [file, packedFile, shownSheet, openedAs] = [copy, packedCopy, "", ""];
  answers.clear();
  if (read.html === undefined) return use(read);
  body.replaceChildren();
  show("reading");
  draw(read);
  keepForReload();
  goToNextStep(read);
}

/** Show Reading as it was before the tab was reloaded, and return whether it was shown then. */
export function resumeReading() {
  const left = unfinished();
  if (!left) return false;
  ({ packedFile, shownSheet, openedAs } = left);
  file = packedFile ? unpacked(packedFile) : undefined;
  byId("reading-name").textContent = left.name;
  show("reading");
  answers.resume(left.given);
  return true;
}

function keepForReload() {
  const name = byId("reading-name").textContent;
  const isWanted = !byId("reading").hidden && packedFile !== null;
  isKept = keepUnfinished(isWanted ? { name, packedFile, shownSheet, openedAs, given: answers.given } : null);
}

new MutationObserver(keepForReload).observe(byId("reading"), { attributeFilter: ["hidden"] });
addEventListener("beforeunload", (event) => {
  if (!byId("reading").hidden && !isKept) event.preventDefault();
});

/** Return whether the file of the present line is still at hand, with its answers. */
export function canReopen() {
  return openedAs === work.id;
}

/** @param {Read} read */
function use(read) {
  if (!read.work) return;
  openedAs = read.html === undefined ? "" : crypto.randomUUID();
  work.open(read.work, openedAs || undefined);
}

/** @param {Read} read */
function draw(read) {
  byId("reading-name").textContent = read.name;
  byId("reading-verdict").innerHTML = read.verdict;
  byId("reading-trouble").hidden = true;
  byId("reading-use").classList.toggle("primary", read.work !== null);
  const hasFocus = redraw(body, read.html ?? "", () => showSheet(shownSheet));
  if (!hasFocus) goToNextStep(read);
}

/** @param {Read} read */
function goToNextStep(read) {
  byId(read.work ? "reading-use" : "reading-question-1").focus();
}

/** Read the file with the answers so far, and show that. @returns {Promise<Read | null>} */
async function readAgain() {
  keepForReload();
  body.ariaBusy = "true";
  try {
    /** @type {Read | null} */
    const read = await latest.ask("intake/read", { options: answers.options }, { file });
    if (!read) return null;
    body.ariaBusy = "false";
    if (read.html === undefined) use(read);
    else draw(read);
    return read;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    body.ariaBusy = "false";
    showTrouble("reading-trouble", error, "No line could be read.");
    return null;
  }
}

/** Show the sheet with this id, or else the stations. @param {string} id */
function showSheet(id) {
  const sheets = [...body.querySelectorAll(".intake-sheet")];
  const shown = sheets.find((sheet) => sheet.id === id) ?? body.querySelector("[data-role=stations]") ?? sheets[0];
  shownSheet = shown?.id ?? "";
  for (const sheet of sheets) sheet.toggleAttribute("hidden", sheet !== shown);
  for (const tab of body.querySelectorAll("[aria-controls]")) {
    tab.ariaPressed = String(tab.getAttribute("aria-controls") === shownSheet);
  }
}

body.addEventListener("click", ({ target }) => {
  const button = target instanceof Element ? target.closest("button") : null;
  const sheet = button?.getAttribute("aria-controls");
  if (sheet) showSheet(sheet);
  const shown = document.getElementById(button?.dataset.shows ?? "");
  if (!shown) return;
  showSheet(shown.closest(".intake-sheet")?.id ?? shownSheet);
  shown.scrollIntoView({ block: "center", inline: "center" });
  shown.focus({ preventScroll: true });
});

body.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement && target.dataset.name) {
    answers.give(`${target.dataset.label}: ${target.selectedOptions[0].text}`, { columns: { [target.dataset.name]: target.value } });
  } else if (target instanceof HTMLInputElement) {
    answerBy(target);
  }
});
// A browser reports no change in a field that was redrawn while it was being typed in.
body.addEventListener("focusout", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "text") answerBy(target);
});

/** Take what a field about the whole line holds, if that is news. @param {HTMLInputElement} field */
function answerBy(field) {
  const text = field.value.trim();
  if (field.form || body.inert || text === (answers.options[field.name] ?? "")) return;
  if (text) answers.give(`${field.dataset.label}: ${text}`, { [field.name]: text });
  else answers.withdraw({ [field.name]: text });
}

byId("reading-use").addEventListener("click", async () => {
  const read = await readAgain(); // an answer may still be on its way
  if (read?.html === undefined) return;
  if (read.work) use(read);
  else goToNextStep(read);
});
byId("reading-back").addEventListener("click", () => latest.cancel());
work.onChange(({ by }) => {
  if (by === "open") latest.cancel(); // a slow file must not replace the line that was chosen meanwhile
});

/** Read a corrected file with the answers that were given for the one before. @param {File} corrected */
async function reload(corrected) {
  file = await snapshot(corrected);
  packedFile = await packed(file);
  await readAgain();
}

onChosen("reading-again", "reading-file", reload);
