// Which of the three screens is shown, and how one part of the page points to another.
import { byId } from "./dom.js";

/** @param {"start" | "reading" | "work"} view */
export function show(view) {
  if (!byId(view).hidden) return;
  for (const part of document.querySelectorAll("[data-view]")) {
    part.toggleAttribute("hidden", part.getAttribute("data-view") !== view);
  }
  byId(view).focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** @type {((key: string) => void)[]} */
const revealers = [];

/**
 * Take the user to where a key is edited, such as `line.stations[2]` or `costs.required_rate`.
 * @param {string} key
 */
export function reveal(key) {
  for (const revealer of revealers) revealer(key);
}

/** @param {(key: string) => void} revealer */
export function onReveal(revealer) {
  revealers.push(revealer);
}
