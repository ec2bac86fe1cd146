// Answers every edit: first what is wrong with it, then a quick figure, then the precise one.
import { Failure, Latest } from "./api.js";
import { pause } from "./dom.js";
import { work } from "./work.js";

/**
 * @typedef {object} Figures
 * @property {"working" | "wrong" | "down" | "quick" | "precise"} stage How far the newest edit has come.
 * @property {any} shown The last good answer, which is out of date in the first three stages. Null if none.
 * @property {import("./api.js").Note[]} notes The newest. While it is "working", they may be an earlier edit's.
 */

/** @type {Figures} */
let figures = { stage: "working", shown: null, notes: [] };
/** @type {((figures: Figures) => void)[]} */
const listeners = [];
const latest = new Latest();
const LONGEST_REST = 400;
const [TO_DRAW, NEXT_KEY] = [30, 220]; // milliseconds
let edits = 0;
let checkingTook = 0; // milliseconds

/** @param {(figures: Figures) => void} listener */
export function onFigures(listener) {
  listeners.push(listener);
}

/** @param {Partial<Figures>} news */
function tell(news) {
  figures = { ...figures, ...news };
  document.body.dataset.stage = figures.stage;
  for (const listener of listeners) listener(figures);
}

/** @param {import("./api.js").Note[]} notes */
function eachOnce(notes) {
  return [...new Map(notes.map((note) => [note.message, note])).values()];
}

/** @param {number} edit */
async function answer(edit) {
  const asked = work.asked();
  latest.cancel();
  // A check cannot be cut short, so where it is slow it waits for a gap in the typing.
  await pause(Math.min(checkingTook / 2, LONGEST_REST));
  if (edit !== edits) return;
  const began = performance.now();
  const onDown = () => tell({ stage: "down" });
  const checked = await latest.ask("figures/check", asked, { onDown });
  if (!checked) return;
  checkingTook = performance.now() - began;
  tell({ stage: checked.is_sound ? "working" : "wrong", notes: checked.notes });
  if (!checked.is_sound) return;
  for (const stage of /** @type {const} */ (["quick", "precise"])) {
    // The long run would slow the drawing of the quick figure, and the next key would only cancel it.
    if (stage === "precise") await pause(Math.max(TO_DRAW, began + NEXT_KEY - performance.now()));
    if (edit !== edits) return;
    const answered = await latest.ask(`figures/${stage}`, asked, { onDown });
    if (!answered) return;
    tell({ stage, shown: answered.shown, notes: eachOnce([...checked.notes, ...answered.notes]) });
  }
}

work.onChange(async ({ by }) => {
  tell(by === "open" ? { stage: "working", shown: null, notes: [] } : { stage: "working" });
  try {
    await answer(++edits);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    tell({ stage: "wrong", notes: error.notes });
  }
});
