// The user's upgrades, and a trial of those that are ticked. A tick changes nothing in the line.
import { byId } from "../dom.js";
import { work } from "../work.js";
import { Part } from "./part.js";

const offers = new Part("offers", "Upgrades are weighed here as soon as the line has an answer.");
const trial = new Part("trial");
const adopt = byId("trial-adopt");
/** @type {string[] | null} In the order of ticking. Null while they are just those in the line. */
let ticked = null;
/** @type {import("../work.js").Scenario | null} */
let withTicked = null;
let isCurrent = false;

function boxes() {
  return [...byId("offers").querySelectorAll("input")];
}

function showTicks() {
  for (const box of boxes()) box.checked = ticked?.includes(box.value) ?? box.defaultChecked;
  byId("trial-frame").hidden = !boxes().length;
  byId("trial-hint").hidden = byId("trial").hasChildNodes();
  adopt.ariaDisabled = String(!withTicked);
}

function endTrial() {
  ticked = withTicked = null;
  trial.clear();
}

async function tryTicked() {
  withTicked = null;
  showTicks();
  if (!ticked || !isCurrent) return;
  const answer = await trial.ask("answers/trial", { ...work.asked(), ticked });
  if (answer?.trial) {
    trial.show(answer.trial);
    ticked = answer.ticked;
    withTicked = answer.adopted;
  } else if (answer) endTrial();
  showTicks();
}

export async function askForUpgrades() {
  const answer = await offers.ask("answers/upgrades", work.asked());
  if (!answer) return;
  offers.show(answer.upgrades);
  isCurrent = true;
  await tryTicked();
}

byId("offers").addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  const others = boxes().filter((box) => box.checked && box !== target);
  ticked = [...others, ...(target.checked ? [target] : [])].map((box) => box.value);
  tryTicked();
});

adopt.addEventListener("click", () => {
  if (withTicked) work.replace(withTicked, "adopt");
});

work.onChange(({ by }) => {
  isCurrent = false;
  withTicked = null;
  adopt.ariaDisabled = "true";
  if (!["open", "adopt", "undo", "redo"].includes(by)) return;
  endTrial();
  byId("trial-hint").hidden = false;
  if (by === "open") showTicks();
});
