// Keeps the grids and forms in step with the work, and with what is found wrong in it.
import { byId } from "../dom.js";
import { onFigures } from "../figures.js";
import { onReveal } from "../view.js";
import { work } from "../work.js";
import { listenToClipboard } from "./clipboard.js";
import { FIELDS, TABLES } from "./described.js";
import { BY } from "./edits.js";
import { FormField } from "./form.js";
import { Grid } from "./grid.js";
import { listenToKeys, listenToPointer } from "./keys.js";
import { isBlank } from "./paths.js";
import { fit, problemsIn } from "./problems.js";
import { listenToTools } from "./tools.js";

const PAUSE = 700; // milliseconds after a keystroke before a half-typed value is called wrong

const grids = Object.keys(TABLES).map((name) => new Grid(name));
const fields = FIELDS.map((field) => new FormField(field));
const measured = byId("grid-measured");
let markingSoon = 0;

for (const grid of grids) {
  listenToKeys(grid);
  listenToPointer(grid);
  listenToClipboard(grid);
  listenToTools(grid);
}

measured.querySelector("button")?.addEventListener("click", () => {
  work.set("design.measured_with", "");
  grids[0].go(grids[0].cursor.spot);
});

work.onChange(({ by }) => {
  clearTimeout(markingSoon);
  for (const grid of grids) grid.marks.isRefusing = false;
  for (const part of [...grids, ...fields]) {
    if (by !== BY) part.typedOver = null;
    if (by === "open" && part instanceof Grid) part.cursor.spot = part.cursor.corner = { row: 0, column: 0 };
    part.draw();
  }
  measured.hidden = !work.get("design.measured_with");
  byId("grid-calibrated").hidden = String(work.get("design.calibrate")) !== "true";
  for (const fold of byId("work").querySelectorAll("details.form-fold")) {
    const grid = grids.find(({ root }) => fold.contains(root));
    const given = fields.filter(({ root, value }) => fold.contains(root) && !isBlank(value));
    const count = grid?.sheet.rows.length ?? given.length;
    const badge = fold.querySelector("summary .badge");
    badge?.toggleAttribute("hidden", !count);
    badge?.replaceChildren(grid ? String(count) : `${count} given`);
    if (by === "open") fold.toggleAttribute("open", Boolean(grid && count));
  }
});

/** Return the form's field that a key is about. The limit of one station is its cell's. @param {string} key */
function fieldOf(key) {
  return fields.find(({ field, value }) => fit(key, field) && !(Array.isArray(value) && key.includes("[")));
}

/** @param {Element} part */
function unfold(part) {
  part.closest("details")?.setAttribute("open", "");
}

/** @param {import("../api.js").Note[]} notes */
function mark(notes) {
  const problems = problemsIn(notes, work.scenario);
  for (const field of fields) {
    const note = problems.find(({ key }) => fieldOf(key) === field)?.note;
    field.mark(note);
    if (note?.severity === "error") unfold(field.root);
  }
  const inGrids = problems.filter(({ key }) => !fieldOf(key));
  for (const grid of grids) {
    const marks = inGrids.flatMap((problem) => {
      const cell = grid.cellOf(problem.key);
      return cell ? { ...problem, ...cell } : [];
    });
    const errors = marks.filter(({ note }) => note.severity === "error");
    if (errors.length) unfold(grid.root);
    grid.show(errors.map(({ column }) => column));
    grid.marks.set(marks);
  }
}

/** The notes that are marked, or soon will be. @type {import("../api.js").Note[] | null} */
let marked = null;

onFigures(({ notes }) => {
  if (notes === marked) return;
  marked = notes;
  clearTimeout(markingSoon);
  const isTyping = [...grids, ...fields].some((part) => part.typedOver);
  const waits = isTyping && notes.some((note) => note.severity !== "info");
  if (waits) markingSoon = setTimeout(mark, PAUSE, notes);
  else mark(notes);
});

onReveal((key) => {
  const field = fieldOf(key);
  if (field) {
    unfold(field.root);
    field.root.scrollIntoView({ block: "center" });
    field.control.focus({ preventScroll: true });
    return;
  }
  for (const grid of grids) {
    const cell = grid.cellOf(key);
    if (!cell) continue;
    unfold(grid.root);
    grid.show([cell.column]);
    const spot = { row: cell.place, column: grid.placeOf(cell.column) };
    const isRow = key === `${grid.table.key}[${cell.place}]`;
    grid.sheet.cellAt(spot)?.scrollIntoView({ block: "center", inline: "nearest" });
    grid.go(spot, isRow ? { ...spot, column: Infinity } : spot);
    grid.sheet.cellAt(spot)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    return;
  }
});
