// The headline, how far it can be trusted, and the notes beside it.
import { byId, element } from "../dom.js";
import { onFigures } from "../figures.js";
import { work } from "../work.js";
import { fill, fillWith, noteLink, readingNotes } from "./fill.js";

/** @typedef {import("../api.js").Note} Note */

const STAGES = {
  working: { words: "Updating…", tone: "" },
  wrong: { words: "Out of date", tone: "warning" },
  down: { words: "Out of date", tone: "warning" },
  quick: { words: "Quick figure", tone: "" },
  precise: { words: "Up to date", tone: "" },
};
const WITHOUT_ANSWER = {
  working: "Simulating your line…",
  wrong: "No answer yet. It appears once what is marked has been filled in.",
  down: "Waiting for the simulation service…",
};
const KINDS = {
  error: { label: "To mend", noun: "fault", tone: "error" },
  warning: { label: "Warning", noun: "warning", tone: "warning" },
  info: { label: "Note", noun: "note", tone: "" },
};
const OUR_FAULTS = ["page-fault", "page-service-fault"];
const OUR_FAULT = { label: "Not your fault", tone: "error", words: "No answer, because palletloop failed." };
const SIZES = [1, 0.9, 0.8, 0.7];
const answer = byId("headline-answer");
const all = byId("headline-all", HTMLDetailsElement);
/** @type {Note[]} */
let lineNotes = [];
let listed = "";

/** @param {string} html */
export function showHeadline(html) {
  fill(answer, html);
  fitHeadline();
}

/** Make a long sentence smaller until it fits, since a box that grew would move the grid under the user. */
function fitHeadline() {
  const text = answer.querySelector("#headline-text");
  if (!text) return;
  const wraps = getComputedStyle(text).whiteSpace !== "nowrap";
  for (const size of SIZES) {
    answer.style.setProperty("--fit", String(size));
    const isCut = wraps ? answer.scrollHeight > answer.clientHeight : text.scrollWidth > text.clientWidth;
    if (!isCut) return;
  }
}

/** @param {Note} note */
function isOurFault(note) {
  return OUR_FAULTS.includes(note.code);
}

/** @param {Note} note */
function labelled(note) {
  const { label, tone } = isOurFault(note) ? OUR_FAULT : KINDS[note.severity];
  return [element("span", { class: `badge ${tone}` }, label), noteLink(note)];
}

/** Return the notes from the gravest down. @param {Note[]} notes */
function byWeight(notes) {
  const weight = (/** @type {Note} */ note) => Object.keys(KINDS).indexOf(note.severity) - (note.blocks_advice ? 0.5 : 0);
  return notes.toSorted((one, other) => weight(one) - weight(other));
}

/** Return words like "2 warnings, 1 note". @param {Note[]} notes */
function counted(notes) {
  return Object.entries(KINDS).flatMap(([severity, { noun }]) => {
    const count = notes.filter((note) => note.severity === severity).length;
    return count ? [`${count} ${noun}${count === 1 ? "" : "s"}`] : [];
  }).join(", ");
}

/** @param {Note[]} notes */
function list(notes) {
  return element("ul", {}, ...byWeight(notes).map((note) => element("li", {}, ...labelled(note))));
}

/** Turn the warnings from reading into plain notes: no edit can show that they were heeded. */
function settleReading() {
  work.keep("notes", readingNotes().map((note) => ({ ...note, severity: "info", blocks_advice: false })));
  showNotes();
  byId("headline-panel").focus();
}

/** @param {Note[]} notes */
function fromReading(notes) {
  if (!notes.length) return [];
  const parts = [element("p", { class: "hint" }, "When your file was read:"), list(notes)];
  if (notes.every((note) => note.severity === "info")) return parts;
  const settle = element("button", { type: "button" }, "I have checked these");
  settle.addEventListener("click", settleReading);
  return [...parts, settle];
}

function showNotes() {
  const read = readingNotes().filter(({ message }) => !lineNotes.some((note) => note.message === message));
  const notes = byWeight([...lineNotes, ...read]);
  if (JSON.stringify(notes) === listed) return;
  listed = JSON.stringify(notes);
  byId("headline").toggleAttribute("data-warned", notes.some((note) => note.severity === "warning"));
  byId("headline-note").replaceChildren(...notes.slice(0, 1).flatMap(labelled));
  byId("headline-count").textContent = counted(notes);
  byId("headline-panel").replaceChildren(...(lineNotes.length ? [list(lineNotes)] : []), ...fromReading(read));
  all.dataset.gravest = notes[0]?.severity;
  all.hidden = !notes.length;
  fitHeadline(); // a warning makes the sentence longer
}

new ResizeObserver(fitHeadline).observe(answer);

onFigures(({ stage, shown, notes }) => {
  const badge = byId("headline-stage");
  badge.textContent = STAGES[stage].words;
  badge.className = `badge ${STAGES[stage].tone}`;
  badge.hidden = !shown;
  answer.classList.toggle("stale", stage in WITHOUT_ANSWER);
  if (stage === "quick" || stage === "precise") showHeadline(shown.headline);
  else if (!shown) {
    const words = stage === "wrong" && notes.some(isOurFault) ? OUR_FAULT.words : WITHOUT_ANSWER[stage];
    fillWith(answer, element("p", { id: "headline-text", class: "quiet" }, words));
  }
  lineNotes = notes;
  showNotes();
  if (stage === "precise") byId("headline-spoken").textContent = byId("headline-text").innerText;
  if (stage === "wrong") byId("headline-spoken").textContent = byId("headline-note").innerText;
});

addEventListener("click", (event) => {
  const isLink = event.target instanceof Element && event.target.closest("[data-reveal]");
  if (isLink || !event.composedPath().includes(all)) all.open = false;
});
all.addEventListener("focusout", ({ relatedTarget }) => {
  if (relatedTarget instanceof Node && !all.contains(relatedTarget)) all.open = false;
});
all.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  all.open = false;
  byId("headline-count").focus();
});
