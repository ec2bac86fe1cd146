// The budget, the search for the best design, and what it found. Both are kept with the work, for a reload.
import { call, Failure, follow, stop } from "../api.js";
import { announce, byId, pause } from "../dom.js";
import { onFigures } from "../figures.js";
import { reveal } from "../view.js";
import { work } from "../work.js";
import { askedWithRemarks, faults, fill } from "./fill.js";

/**
 * @typedef {import("../work.js").Scenario} Scenario
 * @typedef {{job: string, scenario: Scenario}} Search
 * @typedef {Search & {result: string, adopted: Scenario | null}} Found
 */

const BUDGET = "costs.budget";
const BETWEEN_TRIES = 1000;
const budget = byId("search-budget", HTMLInputElement);
const progress = byId("search-progress", HTMLProgressElement);
const [startButton, stopButton, words] = ["search-start", "search-stop", "search-words"].map((id) => byId(id));
/** @type {Search | null} */
let followed = null;
let lacksDemand = false;

/** @returns {Found | undefined} */
export function found() {
  return work.kept("found");
}

/** @param {Scenario | null | undefined} scenario */
function isPresent(scenario) {
  return JSON.stringify(scenario) === JSON.stringify(work.scenario);
}

function showFound() {
  const best = found();
  byId("found").hidden = byId("take-found").hidden = !best;
  if (!best) return;
  const [isForThisLine, isAdopted] = [isPresent(best.scenario), isPresent(best.adopted)];
  fill(byId("found-result"), best.result);
  byId("found-result").classList.toggle("stale", !isForThisLine && !isAdopted);
  byId("found-edited").hidden = byId("take-found-edited").hidden = isForThisLine || isAdopted;
  byId("found-adopt").hidden = !(isForThisLine && best.adopted);
  byId("found-adopted").hidden = byId("found-undo").hidden = !isAdopted;
}

/** @param {boolean} isRunning */
function showRunning(isRunning) {
  const hadFocus = document.activeElement === (isRunning ? startButton : stopButton);
  startButton.hidden = isRunning;
  stopButton.hidden = progress.hidden = !isRunning;
  stopButton.textContent = "Stop";
  progress.removeAttribute("value");
  words.textContent = isRunning ? "Checking the line" : "";
  if (hadFocus) (isRunning ? stopButton : startButton).focus({ preventScroll: true });
}

/** @param {unknown} error */
function showFailure(error) {
  if (!(error instanceof Failure)) throw error;
  byId("search-fault").replaceChildren(...faults(error.notes));
}

/** Return the job's answer. While the server is away, wait for it. @param {Search} search */
async function outcomeOf(search) {
  let phase = "";
  for (;;) {
    try {
      return await follow(search.job, (news) => {
        if (followed !== search) return;
        if (news.fraction !== undefined) progress.value = news.fraction;
        words.textContent = [news.phase, news.best].filter(Boolean).join(": ");
        if (news.phase !== phase) announce((phase = news.phase));
      });
    } catch (error) {
      if (!(error instanceof Failure && error.isGone)) throw error;
    }
    await pause(BETWEEN_TRIES);
  }
}

/** @param {Search} search */
async function watch(search) {
  followed = search;
  showRunning(true);
  const outcome = await outcomeOf(search).catch((error) => ({ error }));
  if (followed !== search) return;
  followed = null;
  const wasWaiting = document.activeElement === stopButton;
  work.keep("search", undefined);
  showRunning(false);
  if (outcome.error) return showFailure(outcome.error);
  work.keep("found", { ...search, ...outcome });
  showFound();
  announce(byId("found-result").querySelector("h4")?.textContent ?? "");
  if (wasWaiting) showIfNear();
}

/** Bring the result into view, unless the user has scrolled elsewhere meanwhile. */
function showIfNear() {
  const { top } = startButton.getBoundingClientRect();
  if (top > 0 && top < innerHeight) startButton.scrollIntoView({ block: "start" });
}

startButton.addEventListener("click", async () => {
  if (lacksDemand) return reveal("costs.required_rate");
  const { id, scenario } = work;
  byId("search-fault").replaceChildren();
  startButton.ariaDisabled = "true";
  try {
    const { job } = await call("answers/search", askedWithRemarks());
    if (work.id !== id || followed) return void stop(job);
    work.keep("search", { job, scenario });
    watch({ job, scenario });
  } catch (error) {
    showFailure(error);
  } finally {
    startButton.ariaDisabled = "false";
  }
});

stopButton.addEventListener("click", () => {
  stopButton.textContent = "Stopping…";
  if (followed) stop(followed.job).catch(showFailure);
});

byId("found-adopt").addEventListener("click", () => {
  work.replace(found()?.adopted ?? work.scenario, "adopt");
  byId("found-undo").focus();
  announce(byId("found-adopted").textContent);
});

byId("found-undo").addEventListener("click", () => {
  work.replace(found()?.scenario ?? work.scenario, "adopt");
  byId("found-adopt").focus();
});

budget.addEventListener("input", () => work.set(BUDGET, budget.value, "budget"));

onFigures(({ stage, shown, notes }) => {
  const fault = notes.find((note) => note.key === BUDGET && note.severity === "error");
  budget.ariaInvalid = String(Boolean(fault));
  const said = byId("search-budget-fault");
  if (said.textContent !== (fault?.message ?? "")) said.textContent = fault?.message ?? "";
  byId("search-budget-usual").hidden = Boolean(fault);
  lacksDemand = (stage === "quick" || stage === "precise") && shown.lacks_demand;
  byId("search-unanswered").hidden = Boolean(shown);
  fill(byId("search-needs"), shown?.needs ?? "");
});

work.onChange(({ by }) => {
  if (by !== "budget") budget.value = String(work.get(BUDGET) ?? "");
  showFound();
  if (by !== "open") return;
  const running = work.kept("search");
  // Its best so far waits for whoever comes back to that line.
  if (followed && followed.job !== running?.job) stop(followed.job).catch(() => {});
  followed = null;
  byId("search-fault").replaceChildren();
  if (running) watch({ ...running });
  else showRunning(false);
});
