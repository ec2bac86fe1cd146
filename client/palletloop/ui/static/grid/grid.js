// One grid: its table, its cursor and its marks, and the edits that the user can make there.
import { announce, byId } from "../dom.js";
import { work } from "../work.js";
import { columnsOf, read, rowsOf, write } from "./cells.js";
import { Cursor } from "./cursor.js";
import { idOf, TABLES } from "./described.js";
import { edit } from "./edits.js";
import { Marks } from "./marks.js";
import { cellOf } from "./problems.js";
import { arrange, followRenames, growTo } from "./rows.js";
import { Sheet } from "./sheet.js";
import { isBare, textOf, valueOf } from "./values.js";

/**
 * @typedef {import("./sheet.js").Spot} Spot
 * @typedef {Spot & {text?: string, value?: any}} Entry A text as typed, or a whole value.
 */

export class Grid {
  /** The scenario before the typing that is under way. @type {import("./described.js").Scenario | null} */
  typedOver = null;
  onDraw = () => {};

  /** @param {string} name */
  constructor(name) {
    this.table = TABLES[name];
    this.root = byId(`grid-${name}`);
    this.drawn = this.root.getElementsByTagName("table")[0];
    this.names = byId(`grid-${name}-names`);
    this.sheet = new Sheet(this.drawn, this.table);
    this.cursor = new Cursor(this.sheet);
    this.marks = new Marks(this.cursor, byId(`grid-${name}-says`));
  }

  get column() {
    return this.sheet.columns[this.cursor.spot.column];
  }

  /** Whether the user is at work on a cell's text, and not on cells. */
  get isTyping() {
    return this.cursor.isWithin || Boolean(this.typedOver);
  }

  /** The value at the cursor. */
  get value() {
    return this.valueAt(this.cursor.spot);
  }

  /** @param {Spot} spot */
  valueAt({ row, column }) {
    return this.sheet.rows[row] && read(work.scenario, this.sheet.columns[column], this.sheet.rows[row]);
  }

  draw() {
    const { cursor, sheet, column } = this;
    const hadFocus = cursor.hasFocus;
    cursor.isMoving = true;
    sheet.draw();
    const place = sheet.columns.findIndex((shown) => column && idOf(shown) === idOf(column));
    if (place < 0 || place === cursor.spot.column) cursor.select(cursor.spot, cursor.corner);
    else cursor.select({ ...cursor.spot, column: place });
    cursor.isMoving = false;
    if (!this.typedOver) this.#load();
    if (hadFocus && !cursor.hasFocus) cursor.input.focus({ preventScroll: true });
    if (hadFocus && !this.typedOver) cursor.focus();
    this.onDraw();
    this.marks.draw();
  }

  /** Fill the input from its cell. */
  #load() {
    const { column, cursor: { input, spot, unit } } = this;
    const cell = this.sheet.cellAt(spot);
    input.value = cell?.dataset.whole ?? "";
    input.placeholder = cell?.children[0].getAttribute("data-empty") ?? "";
    input.readOnly = Boolean(cell?.ariaReadOnly);
    input.ariaLabel = this.marks.nameOf(spot);
    unit.textContent = "";
    const names = column.among ? rowsOf(work.scenario, TABLES[column.among]).map((row) => row.name) : [];
    if (column.kind === "member") names.push("yes", "no");
    this.names.replaceChildren(...names.map((name) => new Option(name)));
    if (names.length) input.setAttribute("list", this.names.id);
    else input.removeAttribute("list");
  }

  /** Go to a cell, and select as far as another. @param {Spot} spot @param {Spot} corner */
  go(spot, corner = spot) {
    this.typedOver = null;
    this.marks.isRefusing = false;
    this.cursor.select(spot, corner);
    this.#load();
    this.cursor.focus();
    this.sheet.cellAt(this.cursor.corner)?.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.marks.draw();
  }

  /** Take what stands in the input. All typing in one cell is one step to undo. */
  type() {
    const { input, spot, unit } = this.cursor;
    this.typedOver ??= work.scenario;
    this.cursor.select(spot);
    unit.textContent = isBare(input.value) ? this.sheet.unitOf(this.column) : "";
    this.enter([{ ...spot, text: input.value }], this.typedOver);
  }

  endTyping() {
    this.cursor.isWithin = false;
    this.typedOver = null;
    this.#load();
    this.marks.draw();
  }

  takeTypingBack() {
    if (this.typedOver && this.typedOver !== work.scenario) work.undo();
    this.go(this.cursor.spot);
  }

  /** Fill cells, and add the rows that they need. @param {Entry[]} entries */
  enter(entries, from = work.scenario) {
    const { table, sheet } = this;
    edit((draft) => {
      const filled = entries.filter((entry) => entry.value ?? entry.text?.trim());
      growTo(draft, table, filled.reduce((count, entry) => Math.max(count, entry.row + 1), 0));
      const rows = rowsOf(draft, table);
      for (const { row, column: place, text = "", value } of entries.filter((entry) => entry.row < rows.length)) {
        const column = sheet.columns[place];
        const over = read(draft, column, rows[row]);
        write(draft, column, value ?? valueOf(column, text, { unit: sheet.unitOf(column), over }), rows[row]);
      }
      followRenames(draft, table, rows.map((row) => row.name));
    }, from);
  }

  /** Fill the selection. @param {(spot: Spot) => {text?: string, value?: any}} content */
  fill(content) {
    const { rows, columns } = this.cursor.block;
    this.typedOver = null;
    this.enter(rows.flatMap((row) => columns.map((column) => ({ row, column, ...content({ row, column }) }))));
    this.go(this.cursor.spot, this.cursor.corner);
  }

  /** @param {Spot} spot */
  textAt(spot) {
    return textOf(this.sheet.columns[spot.column], this.valueAt(spot));
  }

  /** The places of the selected rows, without the empty one at the end. */
  get selectedRows() {
    return this.cursor.block.rows.filter((row) => row < this.sheet.rows.length);
  }

  /** @param {(order: (number | null)[]) => void} reorder */
  #arrange(reorder) {
    const order = this.sheet.rows.map((row) => row.place);
    reorder(order);
    this.typedOver = null;
    this.marks.set([]);
    edit((draft) => arrange(draft, this.table, order));
  }

  /** @param {number} row */
  addRow(row) {
    this.#arrange((order) => order.splice(row, 0, null));
    this.go({ row: Math.min(row, this.sheet.rows.length - 1), column: 0 });
    announce("Row added.");
  }

  removeRows() {
    const rows = this.selectedRows;
    if (!rows.length) return;
    this.#arrange((order) => order.splice(rows[0], rows.length));
    this.go({ row: Math.min(rows[0], this.sheet.rows.length - 1), column: this.cursor.spot.column });
    announce(rows.length > 1 ? `${rows.length} rows deleted.` : "Row deleted.");
  }

  /** @param {1 | -1} step */
  moveRows(step) {
    const rows = this.selectedRows;
    const { spot, corner } = this.cursor;
    if (!rows.length || rows[0] + step < 0 || rows[0] + rows.length + step > this.sheet.rows.length) return;
    this.#arrange((order) => order.splice(rows[0] + step, 0, ...order.splice(rows[0], rows.length)));
    this.go({ ...spot, row: spot.row + step }, { ...corner, row: corner.row + step });
    announce(`Moved to row ${rows[0] + step + 1}.`);
  }

  /** Return the cell that a key is about, whether or not its column is shown. @param {string} key */
  cellOf(key) {
    return cellOf(key, this.table, columnsOf(work.scenario, this.table), this.sheet.rows);
  }

  /** Bring up the columns that are not shown yet. @param {import("./described.js").Field[]} columns */
  show(columns) {
    const missing = columns.filter((column) => this.placeOf(column) < 0);
    if (!missing.length) return;
    this.sheet.show(missing);
    this.draw();
  }

  /** @param {import("./described.js").Field} column */
  placeOf(column) {
    return this.sheet.columns.findIndex((shown) => idOf(shown) === idOf(column));
  }
}
