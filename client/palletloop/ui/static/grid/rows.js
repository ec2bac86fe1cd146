// Adds, moves, deletes and renames rows, so that all that belongs to a row or names it follows.
import { forEachStation, isListed, listOf, placeWithoutBuffer, putList, read, rowsOf } from "./cells.js";
import { TABLES } from "./described.js";
import { at, isBlank, isMapping, put, stepsOf } from "./paths.js";

/**
 * @typedef {import("./described.js").Table} Table
 * @typedef {import("./described.js").Scenario} Scenario
 */

/**
 * Put a grid's rows in a new order.
 * @param {Scenario} draft
 * @param {Table} table
 * @param {(number | null)[]} order The place that each row had, or null for a new row.
 */
export function arrange(draft, table, order) {
  const before = rowsOf(draft, table);
  const rows = at(draft, stepsOf(table.key)) ?? [];
  const lists = listsBeside(draft, table);
  const wasFirst = order.indexOf(placeWithoutBuffer(draft));
  const taken = new Set(before.map((row) => row.name));
  const arranged = order.map((place) => (place === null ? { name: freeName(table, taken) } : rows[place]));
  put(draft, stepsOf(table.key), arranged.length ? arranged : "");
  const first = placeWithoutBuffer(draft);
  for (const { column, key, items } of lists) {
    const moved = order.map((place) => (place === null ? "" : items[place]));
    // An open line's first station has no buffer, so the one that gives way to it takes its spaces.
    if (key.endsWith(".buffers[#]") && wasFirst >= 0 && first >= 0) moved[wasFirst] = moved[first];
    putList(draft, key, moved, column);
  }
  const kept = new Set(rowsOf(draft, table).map((row) => row.name));
  follow(draft, table, new Map(before.filter((row) => !kept.has(row.name)).map((row) => [row.name, ""])));
}

/** Return the lists that have an item for each row. One limit for all stations is none. @param {Scenario} scenario @param {Table} table */
function listsBeside(scenario, table) {
  return table.columns.flatMap((column) => [column.key, column.overruled_by ?? ""].filter(isListed).flatMap((key) => {
    const isForAll = column.fill && read(scenario, column) === undefined;
    return isForAll ? [] : { column, key, items: forEachStation(scenario, key) };
  }));
}

/** Add rows at the end, until there are so many. @param {Scenario} draft @param {Table} table @param {number} count */
export function growTo(draft, table, count) {
  const rows = rowsOf(draft, table);
  if (count > rows.length) arrange(draft, table, Array.from({ length: count }, (_, place) => rows[place]?.place ?? null));
}

/** Return a name such as Station 4, and count it as taken. @param {Table} table @param {Set<string>} taken */
function freeName({ noun }, taken) {
  for (let number = taken.size + 1; ; number++) {
    const name = `${noun[0].toUpperCase()}${noun.slice(1)} ${number}`;
    if (taken.has(name)) continue;
    taken.add(name);
    return name;
  }
}

/**
 * Have all that named a row name it still. A name that is empty or given twice leads nothing away.
 * @param {Scenario} draft
 * @param {Table} table
 * @param {string[]} before Each row's name before the edit.
 */
export function followRenames(draft, table, before) {
  const after = rowsOf(draft, table).map((row) => row.name);
  const renames = new Map();
  for (const [place, name] of before.entries()) {
    const renamed = after[place];
    if (renamed && !after.includes(name) && after.indexOf(renamed) === after.lastIndexOf(renamed)) renames.set(name, renamed);
  }
  follow(draft, table, renames);
}

/**
 * A cell that names a deleted row keeps its text, and is then marked for the user to decide.
 * @param {Scenario} draft
 * @param {Table} table
 * @param {Map<string, string>} renames The new name for each old one, or "" if its row is gone.
 */
function follow(draft, table, renames) {
  if (!renames.size) return;
  const newName = (/** @type {string} */ name) => renames.get(name) ?? name;
  const renameKeys = (/** @type {import("./paths.js").Steps} */ steps) => {
    if (!isMapping(at(draft, steps))) return;
    const entries = Object.entries(at(draft, steps)).map(([name, value]) => [newName(name), value]).filter(([name]) => name);
    put(draft, steps, entries.length ? Object.fromEntries(entries) : "");
  };
  for (const column of table.columns) {
    if (column.kind === "member") {
      const names = listOf(at(draft, stepsOf(column.key))).map(newName).filter((name) => !isBlank(name));
      put(draft, stepsOf(column.key), names.length ? names : "");
    }
    for (const key of [column.key, column.overruled_by]) {
      if (key?.endsWith("@")) renameKeys(stepsOf(key).slice(0, -1));
    }
  }
  for (const other of Object.values(TABLES)) {
    const naming = other.columns.filter((column) => column.among && TABLES[column.among] === table);
    const byProduct = other.columns.filter((column) => table === TABLES.products && column.key.endsWith("*"));
    for (const { place } of rowsOf(draft, other)) {
      for (const column of byProduct) renameKeys(stepsOf(column.key, { "#": place }).slice(0, -1));
      for (const column of naming) {
        const steps = stepsOf(column.key, { "#": place });
        const renamed = renames.get(String(at(draft, steps)));
        if (renamed) put(draft, steps, renamed);
      }
    }
  }
}
