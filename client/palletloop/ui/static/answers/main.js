// The answers to a line. The headline and the picture come with each figure; the rest is asked for here.
import { byId, pause } from "../dom.js";
import { onFigures } from "../figures.js";
import { reveal } from "../view.js";
import { work } from "../work.js";
import "./download.js";
import { showHeadline } from "./headline.js";
import { askForReplay, showLimit } from "./line.js";
import { askForUpgrades } from "./offers.js";
import { Part } from "./part.js";
import "./plan.js";
import "./search.js";

const REST = 250; // milliseconds without an edit, before the slower questions are asked
const advice = new Part("advice", "Small changes are tried here as soon as the line has an answer.");

async function askForAdvice() {
  const answer = await advice.ask("answers/advice", work.asked());
  if (!answer) return;
  advice.show(answer.advice);
  showHeadline(answer.headline);
  showLimit(answer);
}

onFigures(async ({ stage }) => {
  if (stage !== "precise") return;
  const { scenario } = work;
  await pause(REST);
  // One at a time, so that the next edit finds the service all but free.
  for (const ask of [askForReplay, askForAdvice, askForUpgrades]) {
    if (work.scenario !== scenario) return;
    await ask();
  }
});

byId("work").addEventListener("click", ({ target }) => {
  const key = target instanceof Element && target.closest("[data-reveal]")?.getAttribute("data-reveal");
  if (key) reveal(key);
});
