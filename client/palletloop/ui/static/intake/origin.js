// Keeps saying what was assumed when the line's file and its log were read.
import { byId, element } from "../dom.js";
import { show } from "../view.js";
import { work } from "../work.js";
import { canReopen } from "./reading.js";

/**
 * @typedef {import("../api.js").Note} Note
 * @typedef {{file: string, notes: Note[]}} Origin
 * @typedef {Origin & {headline: string, marks: string[]}} TakenLog
 */

/**
 * Return the uncertainty of each station, by which a log's stops can be known again after edits and undoing.
 * @param {import("../work.js").Scenario} scenario
 * @returns {string[]}
 */
export function marksOf(scenario) {
  /** @type {{uncertainty?: unknown}[]} */
  const stations = scenario.line?.stations ?? [];
  return stations.filter((station) => station?.uncertainty).map((station) => JSON.stringify(station.uncertainty));
}

/** Return the last log whose stops the line has now. @returns {TakenLog | undefined} */
function logInForce() {
  /** @type {TakenLog[]} */
  const logs = work.kept("logs") ?? [];
  const marks = new Set(logs.length > 0 ? marksOf(work.scenario) : []);
  return logs.filter((log) => 2 * log.marks.filter((mark) => marks.has(mark)).length >= log.marks.length).pop();
}

/** @param {string} id @param {Origin} origin */
function listNotes(id, { file, notes }) {
  byId(id).replaceChildren(...notes.map(({ message, severity }) => {
    const text = message.replace(`${file}: `, "");
    const badge = severity === "info" ? "" : element("span", { class: "badge warning" }, "Warning");
    return element("li", {}, badge, " ", text.charAt(0).toUpperCase() + text.slice(1));
  }));
}

/** @type {TakenLog | undefined} */
let shownLog;

work.onChange(({ by }) => {
  /** @type {Origin | undefined} */
  const origin = work.kept("origin");
  const log = logInForce();
  byId("log-undo").hidden = by !== "log";
  if (by === "open") showOrigin(origin);
  else if (log === shownLog) return;
  else work.keep("notes", [...(origin?.notes ?? []), ...(log?.notes ?? [])]);
  shownLog = log;
  byId("log-taken").hidden = !log;
  if (!log) return;
  byId("log-taken-name").textContent = log.file;
  byId("log-taken-headline").textContent = `When they were taken: ${log.headline}`;
  listNotes("log-taken-notes", log);
});

/** @param {Origin | undefined} origin */
function showOrigin(origin) {
  byId("origin").hidden = !origin || (origin.notes.length === 0 && !canReopen());
  if (!origin) return;
  const count = origin.notes.length;
  byId("origin-file").textContent = origin.file;
  byId("origin-count").textContent = count ? `(${count} ${count === 1 ? "note" : "notes"})` : "";
  byId("origin-actions").hidden = !canReopen();
  listNotes("origin-notes", origin);
}

byId("origin-again").addEventListener("click", () => show("reading"));
