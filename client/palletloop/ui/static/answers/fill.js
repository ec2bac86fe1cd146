// Puts the server's pieces and notes on the page.
import { element } from "../dom.js";
import { work } from "../work.js";

/** @typedef {import("../api.js").Note} Note */

/** @type {Record<string, string>} Where the settings that notes ask for are edited. */
const SETTING_KEYS = {
  budget: "costs.budget",
  calibrate: "design.calibrate",
  existing: "costs.existing",
  measured_rate: "design.measured_rate",
  penalty: "costs.penalty_per_unit",
  required_rate: "costs.required_rate",
};
/** @type {WeakMap<Element, string>} */
const held = new WeakMap();

/** Put in the server's HTML unless it is there already, and keep the focus. @param {Element} holder @param {string} html */
export function fill(holder, html) {
  if (held.get(holder) === html) return;
  held.set(holder, html);
  const focused = holder.contains(document.activeElement) && document.activeElement?.id;
  holder.innerHTML = html;
  for (const wide of holder.querySelectorAll(".scroll")) wide.setAttribute("tabindex", "0");
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** @param {Element} holder @param {Node[]} children */
export function fillWith(holder, ...children) {
  held.delete(holder);
  holder.replaceChildren(...children);
}

/** Return a note's words, as a link to what it is about if that is on the page. @param {Note} note */
export function noteLink(note) {
  const key = note.key ?? SETTING_KEYS[note.setting ?? ""];
  if (!key) return element("span", {}, note.message);
  return element("button", { type: "button", class: "answers-link", "data-reveal": key }, note.message);
}

/** @param {Note[]} notes */
export function faults(notes) {
  return notes.map((note) => element("p", { class: "alarm" }, noteLink(note)));
}

/** Return what was assumed or left out when the line was read from a file. @returns {Note[]} */
export function readingNotes() {
  return work.kept("notes") ?? [];
}

/** Return the body of a call whose answer must say those things too. */
export function askedWithRemarks() {
  return { ...work.asked(), remarks: readingNotes() };
}
