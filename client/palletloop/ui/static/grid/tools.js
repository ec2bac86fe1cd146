// The buttons above a grid, and the dialog in which its columns are chosen.
import { byId, element } from "../dom.js";
import { work } from "../work.js";
import { clearColumn, columnsOf } from "./cells.js";
import { edit } from "./edits.js";
import { answered, askSpread } from "./spread.js";

/**
 * @typedef {import("./grid.js").Grid} Grid
 * @typedef {import("./described.js").Field} Field
 */

/** @param {Grid} grid */
export function listenToTools(grid) {
  let wasEntered = false;
  grid.cursor.input.addEventListener("focus", () => (wasEntered = true));
  work.onChange(({ by }) => (wasEntered &&= by !== "open"));
  /** A row's tools need a row that the user has seen selected. @param {() => void} tool */
  const onRow = (tool) => () => (wasEntered ? tool() : grid.marks.refuse("First click a cell of the row."));
  /** @type {Record<string, () => void>} */
  const tools = {
    add: () => grid.addRow(wasEntered ? grid.cursor.spot.row + 1 : grid.sheet.rows.length),
    up: onRow(() => grid.moveRows(-1)),
    down: onRow(() => grid.moveRows(1)),
    remove: onRow(() => grid.removeRows()),
    spread: () => editSpread(grid),
    columns: () => chooseColumns(grid),
  };
  for (const button of grid.root.querySelectorAll("[data-does]")) {
    button.addEventListener("click", tools[button.getAttribute("data-does") ?? ""]);
  }
  const offers = grid.table.columns.filter((column) => column.offer).map((column) => {
    const button = element("button", { type: "button", class: "plain", title: column.hint ?? "" }, `+ ${column.offer}`);
    button.addEventListener("click", () => {
      grid.show([column]);
      grid.go({ row: grid.cursor.spot.row, column: grid.placeOf(column) });
    });
    return { button, column };
  });
  grid.root.querySelector(".grid-offers")?.append(...offers.map(({ button }) => button));
  grid.onDraw = () => {
    for (const { button, column } of offers) button.hidden = grid.placeOf(column) >= 0;
  };
}

/** Ask how the time at the cursor varies. @param {Grid} grid */
export async function editSpread(grid) {
  const { column, cursor: { spot } } = grid;
  if (column.kind !== "spread") {
    grid.marks.refuse("First click a time that can vary, such as a cycle time or a repair time.");
    return;
  }
  grid.endTyping();
  const value = await askSpread(grid.marks.nameOf(spot), column, grid.value, grid.sheet.unitOf(column));
  if (value) grid.enter([{ ...spot, value }]);
  grid.go(spot);
}

/** @param {Grid} grid */
async function chooseColumns(grid) {
  const hint = byId("grid-choice-hint");
  const choices = columnsOf(work.scenario, grid.table).map((column) => {
    const box = element("input", { type: "checkbox", "aria-description": column.hint ?? "" });
    box.checked = grid.placeOf(column) >= 0;
    box.disabled = Boolean(column.always);
    const label = element("label", {}, box, column.label);
    for (const event of ["mouseenter", "focusin"]) label.addEventListener(event, () => (hint.textContent = column.hint ?? ""));
    box.addEventListener("change", () => {
      for (const other of choices) other.box.checked ||= box.checked && Boolean(column.brings?.includes(other.column.key));
    });
    return { column, box, label };
  });
  const groups = [...new Set(choices.map(({ column }) => column.group ?? ""))];
  byId("grid-choices").replaceChildren(...groups.map((group) => element("fieldset", {}, element("legend", {}, group),
    ...choices.filter(({ column }) => column.group === group).map(({ label }) => label))));
  hint.textContent = "";
  if (!(await answered("grid-columns"))) return;

  const chosen = choices.filter(({ box }) => box.checked).map(({ column }) => column);
  const removed = choices.filter(({ box, column }) => !box.checked && !column.quiet && grid.placeOf(column) >= 0);
  const added = chosen.find((column) => grid.placeOf(column) < 0);
  edit((draft) => removed.forEach(({ column }) => clearColumn(draft, grid.table, column)));
  grid.sheet.keep(chosen);
  grid.draw();
  if (added) grid.go({ row: grid.cursor.spot.row, column: grid.placeOf(added) });
}
