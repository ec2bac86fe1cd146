// Marks a grid's wrong cells, and says what the cursor's cell is for or what is wrong with it.
import { byId, element } from "../dom.js";
import { reveal } from "../view.js";
import { idOf } from "./described.js";

/** @typedef {import("./problems.js").Problem & {place: number, column: import("./described.js").Field}} Mark */

const tip = byId("grid-tip");
const MARGIN = 8; // pixels from the window's edge
/** The cell at which the tip stands. @type {HTMLElement | null} */
let tipped = null;

function placeTip() {
  const frame = tipped?.closest(".grid-frame")?.getBoundingClientRect();
  const cell = tipped?.getBoundingClientRect();
  tip.hidden = !frame || !cell || cell.bottom < frame.top || cell.top > frame.bottom;
  if (!cell) return;
  tip.style.left = `${Math.max(MARGIN, Math.min(cell.left, document.body.clientWidth - tip.offsetWidth - MARGIN))}px`;
  tip.style.top = `${cell.bottom + tip.offsetHeight < innerHeight ? cell.bottom : cell.top - tip.offsetHeight}px`;
}

addEventListener("scroll", () => tipped && placeTip(), { capture: true, passive: true });
addEventListener("resize", placeTip);

export class Marks {
  /** Whether the line under the grid says why something was not done. That stays until the user goes on. */
  isRefusing = false;
  /** @type {Mark[]} */
  #marks = [];
  /** @type {Map<HTMLElement, Mark>} */
  #marked = new Map();

  /** @param {import("./cursor.js").Cursor} cursor @param {HTMLElement} says The line under the grid. */
  constructor(cursor, says) {
    this.cursor = cursor;
    this.sheet = cursor.sheet;
    this.says = says;
    cursor.input.setAttribute("aria-describedby", says.id);
  }

  /** @param {Mark[]} marks */
  set(marks) {
    this.#marks = marks;
    this.draw();
  }

  /** Return a cell's name, such as "Cycle time of Press". @param {import("./sheet.js").Spot} spot */
  nameOf({ row, column }) {
    const { rows, columns, table } = this.sheet;
    const label = column ? columns[column].label : "Name";
    if (!rows[row]) return `${label} of a new ${table.noun}`;
    return `${label} of ${(column && rows[row].name) || `${table.noun} ${row + 1}`}`;
  }

  /** @param {Mark} mark */
  #spotOf({ place, column }) {
    return { row: place, column: this.sheet.columns.findIndex((shown) => idOf(shown) === idOf(column)) };
  }

  draw() {
    for (const cell of this.#marked.keys()) {
      delete cell.dataset.severity;
      cell.removeAttribute("title");
    }
    this.#marked.clear();
    for (const mark of this.#marks) {
      const spot = this.#spotOf(mark);
      const cell = this.sheet.cellAt(spot);
      if (spot.column < 0 || !cell || this.#marked.has(cell)) continue;
      this.#marked.set(cell, mark);
      cell.dataset.severity = mark.note.severity;
      cell.title = mark.note.text;
    }
    this.#explain();
  }

  #explain() {
    const { input, spot, hasFocus } = this.cursor;
    const cell = this.sheet.cellAt(spot);
    const here = cell && this.#marked.get(cell);
    input.ariaInvalid = here?.note.severity === "error" ? "true" : null;
    if (here && hasFocus) {
      tipped = cell;
      tip.dataset.severity = here.note.severity;
      tip.textContent = here.note.text;
      if (byId("grid-spoken").textContent !== here.note.text) byId("grid-spoken").textContent = here.note.text;
      placeTip();
    } else if (tipped && (!tipped.isConnected || this.says.parentElement?.contains(tipped))) {
      tipped = null;
      placeTip();
    }
    if (this.isRefusing) return;
    const [first] = this.#marked.values();
    if (hasFocus) this.#say(this.#hint(), element("span", { class: "unseen" }, ` ${here?.note.text ?? ""}`));
    else if (first) this.#pointTo(first);
    else this.#say("Click a cell and type, or paste a block from your spreadsheet.");
  }

  #hint() {
    const cell = this.sheet.cellAt(this.cursor.spot);
    if (cell?.ariaReadOnly) return "An open line has no buffer in front of its first station.";
    const varies = cell?.children[0].getAttribute("data-tag") ? " It varies at random: “Spread…” says how." : "";
    return `${this.sheet.columns[this.cursor.spot.column]?.hint ?? ""}${varies}`;
  }

  /** @param {Mark} mark */
  #pointTo(mark) {
    const link = element("button", { type: "button" }, this.nameOf(this.#spotOf(mark)));
    link.addEventListener("click", () => reveal(mark.key));
    this.#say(element("span", { "data-severity": mark.note.severity }, link, `: ${mark.note.text}`));
  }

  /** Say why something was not done. @param {(Node | string)[]} parts */
  refuse(...parts) {
    const said = element("span", { "data-severity": "warning" }, ...parts);
    this.isRefusing = true;
    this.says.replaceChildren(said);
    this.says.scrollIntoView({ block: "nearest" });
    byId("grid-spoken").textContent = said.textContent;
  }

  /** Put this in the line under the grid, unless it stands there. @param {(Node | string)[]} parts */
  #say(...parts) {
    const said = element("span", {}, ...parts);
    if (!said.isEqualNode(this.says.firstChild)) this.says.replaceChildren(said);
  }
}
