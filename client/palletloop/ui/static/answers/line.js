// The picture with its replay, and where each station's time goes.
import { showReplay } from "/static/report/replay.js";
import { Failure, Latest } from "../api.js";
import { byId } from "../dom.js";
import { onFigures } from "../figures.js";
import { reveal } from "../view.js";
import { work } from "../work.js";
import { fill } from "./fill.js";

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

/** @param {{picture: string, key: string}} answer */
function showPicture({ picture, key }) {
  resumes = pauseReplay() || resumes;
  controls.disabled = true;
  byId("line-picture").innerHTML = picture; // always afresh, since a replay has drawn on the last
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

onFigures(({ stage, shown }) => {
  const isCurrent = stage === "quick" || stage === "precise";
  frame.hidden = !shown;
  byId("line-empty").hidden = Boolean(shown);
  frame.classList.toggle("stale", !isCurrent);
  if (!isCurrent) return;
  fill(times, shown.times);
  showPicture(shown);
  showLimit(shown);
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
