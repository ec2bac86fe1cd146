// Where in a scenario each cell's value lies. A form's field is a cell of no row.
import { TABLES } from "./described.js";
import { at, isBlank, put, stepsOf } from "./paths.js";

/**
 * @typedef {import("./described.js").Field} Field
 * @typedef {import("./described.js").Table} Table
 * @typedef {import("./described.js").Scenario} Scenario
 * @typedef {{place: number, name: string}} Row
 */

const NO_ROW = { place: 0, name: "" };
const YES = /^(y|x|true|1|✓)/i;

/** @param {Scenario} scenario @param {Table} table @returns {Row[]} */
export function rowsOf(scenario, table) {
  const rows = at(scenario, stepsOf(table.key));
  return Array.isArray(rows) ? rows.map((row, place) => ({ place, name: String(row?.name ?? "") })) : [];
}

/** Return every column that a grid can show, with one for each product where it has a *. @param {Scenario} scenario @param {Table} table @returns {Field[]} */
export function columnsOf(scenario, table) {
  const timed = (scenario.line?.stations ?? []).flatMap((/** @type {any} */ station) => Object.keys(station?.cycle_times ?? {}));
  const products = new Set([...rowsOf(scenario, TABLES.products).map((row) => row.name).filter(Boolean), ...timed]);
  return table.columns.flatMap((column) => {
    if (!column.key.includes("*")) return [column];
    return [...products].map((product) => ({ ...column, product, label: column.label.replace("*", () => product) }));
  });
}

/** Return whether this is the key of a list beside the stations, such as `design.buffers[#]`. @param {string} key */
export function isListed(key) {
  return key.endsWith("[#]");
}

/** Return a list of numbers or names, which may have been written as one text. @param {any} value @returns {any[]} */
export function listOf(value) {
  if (isBlank(value)) return [];
  return Array.isArray(value) ? value : String(value).split(",").map((part) => part.trim());
}

/** Return such a list with an item for each station, where one may stand for all. @param {Scenario} scenario @param {string} key */
export function forEachStation(scenario, key) {
  const value = at(scenario, stepsOf(key).slice(0, -1));
  const items = listOf(value);
  const isForAll = !Array.isArray(value) && items.length === 1;
  return rowsOf(scenario, TABLES.stations).map(({ place }) => items[isForAll ? 0 : place] ?? "");
}

/** Return the place of the station that has no buffer, or -1 on a loop. @param {Scenario} scenario @returns {number} */
export function placeWithoutBuffer({ line }) {
  if (line?.layout !== "open") return -1;
  return (line.stations ?? []).findIndex((/** @type {any} */ station) => !station.feeds && !station.rework_for);
}

/** @param {string} key @param {Field} field @param {Row} row */
function stepsAt(key, field, row) {
  return stepsOf(key, { "#": row.place, "@": row.name, "*": field.product });
}

/** Return the key that counts for this cell. @param {Scenario} scenario @param {Field} field @param {Row} row */
function keyInForce(scenario, field, row) {
  const other = field.overruled_by;
  if (!other) return field.key;
  const steps = stepsAt(other, field, row);
  return isBlank(at(scenario, isListed(other) ? steps.slice(0, -1) : steps)) ? field.key : other;
}

/** @param {Scenario} scenario @param {Field} field @param {Row} row */
export function read(scenario, field, row = NO_ROW) {
  const key = keyInForce(scenario, field, row);
  const steps = stepsAt(key, field, row);
  if (field.kind === "member") return listOf(at(scenario, steps)).includes(row.name) ? "yes" : "";
  if (isListed(key) && typeof at(scenario, steps.slice(0, -1)) !== "object") {
    // A limit for all stations stands in the form, and needs no column.
    if (field.fill && listOf(at(scenario, steps.slice(0, -1))).length < 2) return undefined;
    return forEachStation(scenario, key)[row.place];
  }
  return at(scenario, steps);
}

/** @param {Scenario} draft @param {Field} field @param {any} value @param {Row} row */
export function write(draft, field, value, row = NO_ROW) {
  const key = keyInForce(draft, field, row);
  const steps = stepsAt(key, field, row);
  if (key !== field.key && isBlank(value)) put(draft, stepsAt(field.key, field, row), "");
  if (field.kind === "member") {
    const names = listOf(at(draft, steps)).filter((name) => name !== row.name);
    if (YES.test(value)) names.push(row.name);
    put(draft, steps, names.length ? names : "");
  } else if (isListed(key)) {
    const items = forEachStation(draft, key).with(row.place, value ?? "");
    putList(draft, key, items, field);
  } else {
    put(draft, steps, value);
  }
}

/**
 * Set a list that has an item for each station. An optional one goes once it says nothing.
 * @param {Scenario} draft @param {string} key @param {any[]} items @param {Field} field
 */
export function putList(draft, key, items, field) {
  const filled = items.map((item) => (isBlank(item) ? (field.fill ?? field.default ?? "") : item));
  const saysNothing = items.every(isBlank) && !field.always;
  put(draft, stepsOf(key).slice(0, -1), saysNothing ? "" : filled);
}

/** Take all of a column's values out. @param {Scenario} draft @param {Table} table @param {Field} column */
export function clearColumn(draft, table, column) {
  for (const key of [column.overruled_by, column.key]) {
    if (key && isListed(key)) put(draft, stepsOf(key).slice(0, -1), "");
  }
  for (const row of rowsOf(draft, table)) write(draft, column, "", row);
}
