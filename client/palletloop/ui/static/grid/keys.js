// Works a grid by keyboard and pointer, as a spreadsheet is worked.
import { editSpread } from "./tools.js";
import { needsDialog } from "./values.js";

/** @typedef {import("./grid.js").Grid} Grid */

const FAR = 10_000; // cells: past any edge
const PAGE = 10; // rows
/** @type {Record<string, [number, number] | undefined>} */
const STEPS = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-PAGE, 0], PageDown: [PAGE, 0], Home: [0, -FAR], End: [0, FAR],
};

/** @param {Grid} grid */
export function listenToKeys(grid) {
  const { input } = grid.cursor;
  let mayLeave = false;
  /** The column in which a run of Tabs began, to which Enter returns. @type {number | null} */
  let tabbedFrom = null;

  input.addEventListener("input", () => grid.type());
  input.addEventListener("focus", () => grid.marks.draw());
  input.addEventListener("blur", () => {
    // Another window may have the keyboard for a while, and the typing go on afterwards.
    if (!grid.cursor.isMoving && document.hasFocus()) grid.endTyping();
  });
  grid.drawn.addEventListener("mousedown", () => (tabbedFrom = null));
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || ["Shift", "Control", "Alt", "Meta"].includes(event.key)) return;
    const { spot } = grid.cursor;
    const leaves = mayLeave;
    mayLeave = event.key === "Escape";
    if (event.key === "Tab") {
      tabbedFrom ??= spot.column;
      if (!leaves && tab(grid, event.shiftKey ? -1 : 1)) event.preventDefault();
    } else if (obey(grid, event)) {
      event.preventDefault();
      tabbedFrom = null;
    } else if (event.key === "Enter") {
      grid.go({ row: spot.row + (event.shiftKey ? -1 : 1), column: tabbedFrom ?? spot.column });
      tabbedFrom = null;
    }
  });
}

/** Go to the next or the last cell, and return whether there is one. @param {Grid} grid @param {number} step */
function tab(grid, step) {
  const { rows, columns } = grid.sheet;
  const { row, column } = grid.cursor.spot;
  const next = row * columns.length + column + step;
  if (next < 0 || (step > 0 && next > rows.length * columns.length)) return false;
  grid.go({ row: Math.floor(next / columns.length), column: next % columns.length });
  return true;
}

/** Do what a key means, and return whether it meant anything to the grid. @param {Grid} grid @param {KeyboardEvent} event */
function obey(grid, event) {
  const { cursor } = grid;
  const hasControl = event.ctrlKey || event.metaKey;
  const chord = `${hasControl ? "Control+" : ""}${event.altKey ? "Alt+" : ""}${event.key}`;
  const clear = () => grid.fill(() => ({ text: "" }));
  /** @type {Record<string, () => void>} */
  const commands = {
    Escape: () => grid.takeTypingBack(),
    F2: () => editWithin(grid),
    "Alt+Enter": () => editSpread(grid),
    "Alt+ArrowUp": () => grid.moveRows(-1),
    "Alt+ArrowDown": () => grid.moveRows(1),
    "Control+Enter": () => grid.addRow(cursor.spot.row + 1),
    "Control+d": () => fillDown(grid),
    ...(!grid.isTyping && {
      Delete: clear,
      "Control+Delete": () => grid.removeRows(),
      "Control+a": () => grid.go({ row: 0, column: 0 }, { row: grid.sheet.rows.length - 1, column: FAR }),
      "Control+Home": () => grid.go({ row: 0, column: 0 }),
      "Control+End": () => grid.go({ row: grid.sheet.rows.length - 1, column: FAR }),
    }),
    ...(cursor.isBlock && { Backspace: clear }),
  };
  if (chord in commands) {
    commands[chord]();
    return true;
  }
  const step = STEPS[event.key];
  if (!step || event.altKey || (step[1] && cursor.isWithin)) return false;
  const from = event.shiftKey ? cursor.corner : cursor.spot;
  const to = { row: from.row + step[0], column: from.column + step[1] * (hasControl ? FAR : 1) };
  if (hasControl && step[0]) to.row = step[0] < 0 ? 0 : grid.sheet.rows.length - 1;
  grid.go(event.shiftKey ? cursor.spot : to, to);
  return true;
}

/** Copy the selection's top row down, or the cell above into a single one. @param {Grid} grid */
function fillDown(grid) {
  const { rows } = grid.cursor.block;
  const row = rows.length > 1 ? rows[0] : rows[0] - 1;
  if (row >= 0) grid.fill(({ column }) => ({ value: grid.valueAt({ row, column }) || undefined, text: grid.textAt({ row, column }) }));
}

/** @param {Grid} grid */
function editWithin(grid) {
  if (needsDialog(grid.value)) {
    editSpread(grid);
    return;
  }
  const { input } = grid.cursor;
  grid.cursor.isWithin = true;
  input.setSelectionRange(input.value.length, input.value.length);
}

/** @param {Grid} grid */
export function listenToPointer(grid) {
  const { cursor, drawn, sheet } = grid;
  let isDragging = false;
  /** @param {import("./sheet.js").Spot} spot A row's number selects the whole row. */
  const cornerAt = (spot) => (spot.column < 0 ? { ...spot, column: FAR } : spot);

  drawn.addEventListener("mousedown", (event) => {
    const spot = sheet.spotOf(event.target);
    if (!spot) return;
    isDragging = event.button === 0;
    if (event.target === cursor.input && cursor.hasFocus && grid.isTyping) {
      cursor.isWithin = true;
      return;
    }
    event.preventDefault();
    if (event.button && sheet.cellAt(spot)?.ariaSelected && cursor.hasFocus) return;
    grid.go(event.shiftKey ? cursor.spot : spot, cornerAt(spot));
  });
  drawn.addEventListener("dblclick", (event) => {
    if (sheet.spotOf(event.target) && !cursor.isWithin && !cursor.isBlock) editWithin(grid);
  });
  drawn.addEventListener("mouseover", (event) => {
    const spot = sheet.spotOf(event.target);
    isDragging &&= event.buttons === 1;
    if (!spot || !isDragging || grid.isTyping) return;
    cursor.select(cursor.spot, cornerAt(spot));
    if (cursor.isBlock) cursor.focus();
  });
}
