// A grid's selection, and the one input that goes from cell to cell, so that typing needs no first key.
import { element } from "../dom.js";

/** @typedef {import("./sheet.js").Spot} Spot */

export class Cursor {
  /** The cell that is typed in. @type {Spot} */
  spot = { row: 0, column: 0 };
  /** The selection's other corner. @type {Spot} */
  corner = this.spot;
  /** Whether ← and → move within the text. */
  isWithin = false;
  /** Whether the input is changing cells, which takes its focus for a moment. */
  isMoving = false;
  input = element("input", { autocomplete: "off", spellcheck: "false", enterkeyhint: "next", dir: "auto" });
  unit = element("i", { "aria-hidden": "true" });
  #editor = element("div", { class: "grid-editor" }, this.input, this.unit);
  /** @type {Set<HTMLTableCellElement>} */
  #selected = new Set();

  /** @param {import("./sheet.js").Sheet} sheet */
  constructor(sheet) {
    this.sheet = sheet;
  }

  get hasFocus() {
    return document.activeElement === this.input;
  }

  get isBlock() {
    return this.spot.row !== this.corner.row || this.spot.column !== this.corner.column;
  }

  /** The selected places, in rising order. */
  get block() {
    return { rows: between(this.spot.row, this.corner.row), columns: between(this.spot.column, this.corner.column) };
  }

  /** Select from one cell to another, as far as the grid reaches. @param {Spot} spot @param {Spot} corner */
  select(spot, corner = spot) {
    [this.spot, this.corner] = [this.#within(spot), this.#within(corner)];
    const cell = this.sheet.cellAt(this.spot);
    if (cell && this.#editor.parentElement !== cell) {
      this.isMoving = true;
      this.input.blur();
      cell.append(this.#editor);
      this.isMoving = false;
    }
    const { rows, columns } = this.block;
    const selected = new Set(rows.flatMap((row) => columns.flatMap((column) => this.sheet.cellAt({ row, column }) ?? [])));
    for (const earlier of this.#selected) if (!selected.has(earlier)) earlier.ariaSelected = null;
    for (const later of selected) if (!this.#selected.has(later)) later.ariaSelected = "true";
    this.#selected = selected;
  }

  /** Take the keyboard, with the text selected so that typing replaces it. */
  focus() {
    this.isWithin = false;
    this.input.focus({ preventScroll: true });
    this.input.select();
  }

  /** @param {Spot} spot */
  #within({ row, column }) {
    return {
      row: Math.max(0, Math.min(row, this.sheet.rows.length)),
      column: Math.max(0, Math.min(column, this.sheet.columns.length - 1)),
    };
  }
}

/** @param {number} one @param {number} other */
function between(one, other) {
  return Array.from({ length: Math.abs(one - other) + 1 }, (_, step) => Math.min(one, other) + step);
}
