// Copies and pastes blocks of cells, in the tab-separated text that spreadsheets use.
import { announce, element } from "../dom.js";
import { openFile } from "../intake/reading.js";
import { TABLES } from "./described.js";
import { isMapping } from "./paths.js";

/** @typedef {import("./grid.js").Grid} Grid */

const SPREADS = "application/x-palletloop-spreads"; // what the text of a time leaves out
const MOST_ROWS = 1000;
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;

/** Return the rows of cells in a spreadsheet's text. Empty rows at its end are left out. @param {string} text */
function blockIn(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").matchAll(CELL)) {
    rows[rows.length - 1].push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, Math.max(1, rows.findLastIndex((row) => row.some(Boolean)) + 1));
}

/** Return a cell's text so that a spreadsheet takes it for no formula. `blockIn` trims the space off. @param {string} text */
function harmless(text) {
  const safe = /^[=+@-]/.test(text) && !/^[+-][\d.,]+%?$/.test(text) ? ` ${text}` : text;
  return /["\t\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Return whether a block starts with headings: words, over columns that hold numbers. @param {string[][]} block */
function hasHeadings([first, second]) {
  const isNumber = (/** @type {string} */ text) => /^[-+$€£¥]?[.,]?\d/.test(text);
  return Boolean(second) && !first.some(isNumber) && first.some((text, place) => /\p{L}{3}/u.test(text) && isNumber(second[place] ?? ""));
}

/** @param {Grid} grid */
export function listenToClipboard(grid) {
  const { cursor } = grid;

  /** @param {ClipboardEvent} event */
  function copy(event) {
    if (grid.isTyping) return;
    event.preventDefault();
    const spots = grid.selectedRows.map((row) => cursor.block.columns.map((column) => ({ row, column })));
    const lines = spots.map((line) => line.map((spot) => harmless(grid.textAt(spot))).join("\t"));
    event.clipboardData?.setData("text/plain", lines.join("\n"));
    event.clipboardData?.setData(SPREADS, JSON.stringify(spots.map((line) => line.map((spot) => grid.valueAt(spot)))));
    if (event.type === "cut") grid.fill(() => ({ text: "" }));
  }

  cursor.input.addEventListener("copy", copy);
  cursor.input.addEventListener("cut", copy);
  cursor.input.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (grid.isTyping && !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const block = blockIn(text);
    if (block.length > MOST_ROWS) {
      grid.marks.refuse(`Nothing was pasted: that is more than ${MOST_ROWS} rows.`);
    } else if (!hasHeadings(block)) {
      paste(grid, block, JSON.parse(event.clipboardData?.getData(SPREADS) || "[]"));
    } else {
      offerToRead(grid, text);
    }
  });
}

/** Headings may name other columns and units than the grid's, so only the reader of tables may take them. @param {Grid} grid @param {string} text */
function offerToRead(grid, text) {
  const advice = "Nothing was pasted: copy the cells without their headings";
  if (grid.table !== TABLES.stations || !text.includes("\t")) {
    grid.marks.refuse(`${advice}.`);
    return;
  }
  const button = element("button", { type: "button" }, "read the table as a new line");
  button.addEventListener("click", () => openFile(new File([text], "Pasted cells")).catch((error) => grid.marks.refuse(error.message)));
  grid.marks.refuse(`${advice}, or `, button, ".");
  button.focus();
}

/** @param {Grid} grid @param {string[][]} block @param {any[][]} values The same cells' values, if they come from a grid. */
function paste(grid, block, values) {
  const { columns } = grid.sheet;
  /** @param {number} down @param {number} across @param {number} column */
  const content = (down, across, column) => {
    const value = values[down]?.[across];
    return columns[column].kind === "spread" && isMapping(value) ? { value } : { text: block[down][across] };
  };
  if (block.length === 1 && block[0].length === 1) {
    grid.fill(({ column }) => content(0, 0, column));
    return;
  }
  const { rows: [top], columns: [left] } = grid.cursor.block;
  const width = Math.max(...block.map((line) => line.findLastIndex(Boolean) + 1), 1);
  const room = columns.length - left;
  if (width > room) {
    grid.marks.refuse(`Nothing was pasted: that is ${width} columns, with room for ${room} from here. Add the others under “Columns…” first.`);
    return;
  }
  grid.typedOver = null;
  grid.enter(block.flatMap((line, down) =>
    line.slice(0, room).map((_, across) => ({ row: top + down, column: left + across, ...content(down, across, left + across) }))));
  grid.go({ row: top, column: left }, { row: top + block.length - 1, column: left + width - 1 });
  announce(`Pasted into ${block.length > 1 ? `${block.length} rows` : "one row"}.`);
}
