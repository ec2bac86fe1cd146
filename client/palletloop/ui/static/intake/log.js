// A downtime log: its questions, the model beside the plant, and taking its stops into the line.
import { Failure, Latest } from "../api.js";
import { byId, element } from "../dom.js";
import { work } from "../work.js";
import { Answers, merged, redraw } from "./answers.js";
import { onChosen, showTrouble, snapshot } from "./files.js";
import { marksOf } from "./origin.js";

/** @typedef {{scenario: import("../work.js").Scenario, headline: string, notes: object[]}} Fitted */

const MOST_KEPT = 5; // logs, whose notes come back with their stops on an undo
const dialog = byId("log-dialog", HTMLDialogElement);
const form = byId("log-form", HTMLFormElement);
const body = byId("log-body");
const latest = new Latest();
const answers = new Answers(body, byId("log-answers"), fit);
/** @type {Promise<File> | undefined} */
let file;
let fileName = "";
/** @type {Fitted | null} */
let fitted = null;
let isFitting = false;

/** @param {File} chosen */
export function openLog(chosen) {
  if (chosen.name !== fileName) {
    form.reset();
    answers.clear();
  }
  [file, fileName] = [snapshot(chosen), chosen.name];
  byId("log-name").textContent = fileName;
  listStations();
  body.replaceChildren();
  if (!dialog.open) dialog.showModal();
  byId("log-made").focus();
  void fit();
}

function listStations() {
  const list = byId("log-station", HTMLSelectElement);
  const chosen = list.value;
  /** @type {{name?: string}[]} */
  const stations = work.get("line.stations") ?? [];
  const names = stations.map((station) => String(station.name ?? "")).filter(Boolean);
  list.replaceChildren(element("option", { value: "" }, "It names its stations"), ...names.map((name) => new Option(name, name, false, name === chosen)));
}

/** Say what is going on, and whether there are stops to take. @param {string} text @param {Fitted | null} result */
function become(text, result = null) {
  fitted = result;
  byId("log-state").textContent = text;
  byId("log-take").ariaDisabled = String(!result);
  byId("log-fit").classList.toggle("primary", !result);
  body.classList.toggle("stale", !result && body.querySelector("#log-headline") !== null);
}

async function fit() {
  const typed = Object.fromEntries([...new FormData(form)].filter(([, text]) => String(text).trim()));
  const options = merged([typed, answers.options]);
  become("Reading the log…");
  isFitting = "made" in options; // without it, the log is only looked over
  byId("log-trouble").hidden = true;
  try {
    const answer = await latest.ask("intake/log", { ...work.asked(), options }, { file: await file });
    if (!answer) return;
    isFitting = false;
    const hasFocus = redraw(body, answer.html);
    const question = document.getElementById("log-question-1");
    if (answer.scenario) become("The stops are fitted. Your line has not changed yet.", answer);
    else become(question ? "Answer what is asked above." : "The log can be read. Say what was made while it ran.");
    if (!hasFocus) byId(answer.scenario ? "log-headline" : (question?.id ?? "log-made")).focus();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    become("");
    showTrouble("log-trouble", error, "The log could not be used. Your line is as it was.");
  }
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  void fit();
});
form.addEventListener("input", () => {
  if (isFitting) latest.cancel(); // its answer would be for other figures
  if (isFitting || fitted) become("Press “Fit the stops” to use what you typed.");
  isFitting = false;
});

byId("log-take").addEventListener("click", () => {
  if (!fitted) return;
  const { scenario, headline, notes } = fitted;
  const taken = { file: fileName, headline, notes, marks: marksOf(scenario) };
  work.keep("logs", [...(work.kept("logs") ?? []), taken].slice(-MOST_KEPT));
  dialog.close();
  work.replace(scenario, "log");
});
byId("log-undo").addEventListener("click", () => {
  work.undo();
  byId("log-choose").focus();
});
byId("log-cancel").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => {
  latest.cancel();
  file = undefined;
});
onChosen("log-choose", "log-file", openLog);
