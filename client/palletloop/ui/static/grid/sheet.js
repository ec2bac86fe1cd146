// Draws one grid's table. It touches only the cells that have changed, so that a long one stays smooth.
import { element } from "../dom.js";
import { work } from "../work.js";
import { columnsOf, placeWithoutBuffer, read, rowsOf } from "./cells.js";
import { idOf } from "./described.js";
import { isBlank } from "./paths.js";
import { currencyOf, shortened, spreadTag, textOf, unitsOf, usualUnit } from "./values.js";

/**
 * @typedef {import("./described.js").Field} Field
 * @typedef {{row: number, column: number}} Spot
 */

const WORDS = ["name", "text", "member"];

export class Sheet {
  /** Those that are shown. @type {Field[]} */
  columns = [];
  /** @type {import("./cells.js").Row[]} */
  rows = [];
  #headings = "";
  #head = element("thead");
  #body = element("tbody");

  /** @param {HTMLTableElement} drawn @param {import("./described.js").Table} table */
  constructor(drawn, table) {
    this.table = table;
    drawn.append(this.#head, this.#body);
    const frame = /** @type {HTMLElement} */ (drawn.parentElement);
    const showOverflow = () => frame.classList.toggle("has-more", frame.scrollLeft + frame.clientWidth < frame.scrollWidth - 2);
    const sizes = new ResizeObserver(showOverflow);
    for (const part of [frame, drawn]) sizes.observe(part);
    frame.addEventListener("scroll", showOverflow, { passive: true });
  }

  /** The ids of the columns that stay even while they are empty, and the unit of each. @returns {Record<string, string>} */
  get #kept() {
    return work.kept(this.table.key) ?? {};
  }

  /** @param {Field} column */
  isInUse(column) {
    const isGiven = (/** @type {any} */ value) => !isBlank(value) && ![column.default, ""].includes(textOf(column, value));
    return this.rows.some((row) => isGiven(read(work.scenario, column, row)));
  }

  /** Return the unit that a bare number takes in this column. @param {Field} column */
  unitOf(column) {
    return this.#kept[idOf(column)] ?? usualUnit(column, this.rows.map((row) => textOf(column, read(work.scenario, column, row))));
  }

  /** Show these columns from now on, beside any that are in use. @param {Field[]} columns */
  keep(columns) {
    const kept = Object.fromEntries(columns.map((column) => [idOf(column), this.unitOf(column)]));
    if (JSON.stringify(kept) !== JSON.stringify(this.#kept)) work.keep(this.table.key, kept);
  }

  /** Add columns, with those that they cannot do without. @param {Field[]} added */
  show(added) {
    const brought = this.table.columns.filter(({ key }) => added.some((column) => column.brings?.includes(key)));
    this.keep([...this.columns, ...added, ...brought]);
  }

  #columnsToShow() {
    const all = columnsOf(work.scenario, this.table);
    const isNew = !work.kept(this.table.key);
    const isUsual = (/** @type {Field} */ column) => {
      if (!column.instead) return column.usual && !this.rows.length;
      return !all.some((other) => other.key === column.instead && this.isInUse(other));
    };
    return all.filter((column) =>
      column.always || idOf(column) in this.#kept || (isNew && isUsual(column)) || (!column.quiet && this.isInUse(column)));
  }

  draw() {
    this.rows = rowsOf(work.scenario, this.table);
    this.columns = this.#columnsToShow();
    this.keep(this.columns);
    const headings = JSON.stringify([this.columns.map(idOf), currencyOf(work.scenario), this.#kept]);
    if (headings !== this.#headings) {
      this.#headings = headings;
      this.#head.replaceChildren(element("tr", {}, element("th", { scope: "col", class: "grid-place" }, element("span", { class: "unseen" }, "Row")),
        ...this.columns.map((column) => this.#heading(column))));
      this.#body.replaceChildren();
    }
    const lines = this.#body.rows;
    while (lines.length > this.rows.length + 1) lines[lines.length - 1].remove();
    while (lines.length < this.rows.length + 1) this.#body.append(this.#line());
    const withoutBuffer = placeWithoutBuffer(work.scenario);
    for (const row of this.rows) {
      setText(lines[row.place].cells[0], String(row.place + 1));
      for (const [place, column] of this.columns.entries()) {
        const cell = lines[row.place].cells[place + 1];
        const value = read(work.scenario, column, row);
        const isLocked = row.place === withoutBuffer && column.key === "design.buffers[#]";
        fill(cell, { text: isLocked ? "" : textOf(column, value), empty: isLocked ? "none" : column.default, tag: spreadTag(column, value), isLocked });
      }
    }
    const [place, first, ...others] = lines[this.rows.length].cells;
    setText(place, "+");
    fill(first, { empty: `Type a new ${this.table.noun}` });
    for (const cell of others) fill(cell, {});
  }

  /** @param {Field} column */
  #heading(column) {
    /** @type {Node | string} */
    let unit = column.kind === "money" ? currencyOf(work.scenario) : this.unitOf(column) || (column.unit ?? "");
    if (unitsOf(column).length > 1) {
      const options = unitsOf(column).map((one) => new Option(one, one, false, one === this.unitOf(column)));
      const label = `Unit of the numbers typed under ${column.label}`;
      const choice = element("select", { "aria-label": label, title: label }, ...options);
      choice.addEventListener("change", () => work.keep(this.table.key, { ...this.#kept, [idOf(column)]: choice.value }));
      unit = choice;
    }
    const attributes = { scope: "col", class: `grid-${column.kind}`, title: column.hint ?? "" };
    const isRate = column.takes_rates && this.unitOf(column).startsWith("/");
    return element("th", attributes, element("span", {}, isRate ? `${column.label} or rate` : column.label), element("small", {}, unit));
  }

  #line() {
    const cells = this.columns.map((column) => element("td", WORDS.includes(column.kind) ? {} : { class: "grid-figure" }, element("span")));
    return element("tr", {}, element("th", { scope: "row", class: "grid-place" }), ...cells);
  }

  /** @param {Spot} spot @returns {HTMLTableCellElement | undefined} */
  cellAt({ row, column }) {
    return this.#body.rows[row]?.cells[column + 1];
  }

  /** Return the cell that holds this element. A row's number is in column -1. @param {EventTarget | null} target @returns {Spot | null} */
  spotOf(target) {
    const cell = target instanceof Element ? target.closest("td, th") : null;
    if (!(cell instanceof HTMLTableCellElement) || !this.#body.contains(cell)) return null;
    return { row: /** @type {HTMLTableRowElement} */ (cell.parentElement).sectionRowIndex, column: cell.cellIndex - 1 };
  }
}

/** @param {Element} holder @param {string} text */
function setText(holder, text) {
  if (holder.textContent !== text) holder.textContent = text;
}

/** @param {HTMLTableCellElement} cell @param {{text?: string, empty?: string, tag?: string, isLocked?: boolean}} content */
function fill(cell, { text = "", empty = "", tag = "", isLocked = false }) {
  const shown = cell.children[0];
  if ((cell.dataset.whole ?? "") !== text) cell.dataset.whole = text; // for editing
  setText(shown, cell.classList.contains("grid-figure") ? shortened(text) : text);
  if ((shown.getAttribute("data-empty") ?? "") !== empty) shown.setAttribute("data-empty", empty);
  if ((shown.getAttribute("data-tag") ?? "") !== tag) shown.setAttribute("data-tag", tag);
  if (isLocked || cell.ariaReadOnly) cell.ariaReadOnly = isLocked ? "true" : null;
}
