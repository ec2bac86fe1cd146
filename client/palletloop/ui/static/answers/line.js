// The picture with its replay, and where each station's time goes.
import { showReplay } from "/static/report/replay.js";
import { Failure, Latest } from "../api.js";
import { byId, element } from "../dom.js";
import { onFigures } from "../figures.js";
import { reveal } from "../view.js";
import { work } from "../work.js";
import { fill, noteLink } from "./fill.js";

const NARROWEST = 440; // units of the picture, so that a short line is not blown up
const MARGIN = 16;
const MOST_LACKS = 3;
const frame = byId("line-shown");
const times = byId("line-times");
const controls = byId("line-replay", HTMLFieldSetElement);
const latest = new Latest();
let pauseReplay = () => false;
let resumes = false;
/** @type {number | null} */
let limiting = null;

function markBottleneck() {
  for (const station of frame.querySelectorAll("[data-station]")) {
    station.toggleAttribute("data-limits", station.getAttribute("data-station") === String(limiting));
  }
}

/** @param {{limit: string, bottleneck: number | null}} answer */
export function showLimit({ limit, bottleneck }) {
  fill(byId("line-limit"), limit);
  limiting = bottleneck;
  markBottleneck();
}

/** Cut off the picture's empty sides, which are there to fill the report's page. */
function cropPicture() {
  const picture = byId("ring", SVGSVGElement);
  const [drawn, view] = [picture.getBBox(), picture.viewBox.baseVal];
  if (!drawn.width) return; // it is not on show
  const width = Math.max(drawn.width + 2 * MARGIN, NARROWEST);
  Object.assign(view, { x: drawn.x + (drawn.width - width) / 2, width });
  picture.style.setProperty("--drawn-width", `${width}px`);
}

/** @param {{picture: string, key: string}} answer */
function showPicture({ picture, key }) {
  resumes = pauseReplay() || resumes;
  controls.disabled = true;
  byId("line-picture").innerHTML = picture; // always afresh, since a replay has drawn on the last
  cropPicture();
  fill(byId("line-key"), key);
  markBottleneck();
}

export async function askForReplay() {
  try {
    const answer = await latest.ask("answers/replay", work.asked());
    if (!answer?.replay) return;
    showPicture(answer);
    pauseReplay = showReplay(answer.replay);
    controls.disabled = false;
    if (resumes) byId("play").click();
    resumes = false;
  } catch (error) {
    if (!(error instanceof Failure)) throw error; // the picture stands without its replay
  }
}

work.onChange(({ by }) => {
  latest.cancel();
  if (by !== "open") return;
  pauseReplay();
  resumes = false;
});

onFigures(({ stage, shown, notes }) => {
  const isCurrent = stage === "quick" || stage === "precise";
  frame.hidden = byId("line-size").hidden = !shown;
  byId("line-empty").hidden = Boolean(shown);
  const lacks = shown ? [] : notes.filter(({ severity }) => severity === "error").slice(0, MOST_LACKS);
  byId("line-lacks").replaceChildren(...lacks.map((note) => element("p", {}, noteLink(note))));
  frame.classList.toggle("stale", !isCurrent);
  if (!isCurrent) return;
  fill(times, shown.times);
  showPicture(shown);
  showLimit(shown);
});

byId("line-size").addEventListener("click", () => {
  byId("line-size").textContent = frame.classList.toggle("enlarged") ? "Shrink" : "Enlarge";
});

frame.addEventListener("click", ({ target }) => {
  const place = target instanceof Element && target.closest("[data-station]")?.getAttribute("data-station");
  if (place) reveal(`line.stations[${place}]`);
});

// The stations are one stop for Tab, however many they are, and the arrows move among them.
times.addEventListener("keydown", (event) => {
  const buttons = [...times.querySelectorAll("button")];
  const place = buttons.findIndex((button) => button === event.target);
  const next = { ArrowUp: place - 1, ArrowDown: place + 1, Home: 0, End: buttons.length - 1 }[event.key];
  if (place < 0 || next === undefined) return;
  event.preventDefault();
  buttons[next]?.focus();
});
