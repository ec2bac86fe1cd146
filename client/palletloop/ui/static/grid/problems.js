// Finds the cell or field that each error and warning is about.
import { rowsOf } from "./cells.js";
import { TABLES } from "./described.js";

/**
 * @typedef {import("../api.js").Note} Note
 * @typedef {import("./described.js").Field} Field
 * @typedef {{key: string, note: Note}} Problem
 */

/**
 * Return a problem for each place that the notes name, errors first.
 * @param {Note[]} notes
 * @param {import("./described.js").Scenario} scenario
 * @returns {Problem[]}
 */
export function problemsIn(notes, scenario) {
  const stations = rowsOf(scenario, TABLES.stations);
  const placed = ["error", "warning"].flatMap((severity) => notes.filter((note) => note.severity === severity));
  return placed.flatMap((note) => {
    const { key } = note;
    if (!key) return [];
    const others = stations.filter((station) => note.values?.stations?.includes(station.name));
    const keys = [key, ...others.map(({ place }) => key.replace(/\[\d+\]/, `[${place}]`))];
    return [...new Set(keys)].map((one) => ({ key: one, note }));
  });
}

/**
 * Return how much of a key this field accounts for: 0 unless the key is the field's, or lies within it.
 * @param {string} key
 * @param {Field} field
 * @param {import("./cells.js").Row} [row]
 */
export function fit(key, field, row) {
  const signs = /** @type {Record<string, unknown>} */ ({ "#": row?.place, "@": row?.name, "*": field.product });
  const lengths = [field.key, field.overruled_by].map((template) => {
    const whole = template?.replace(/[#@*]/g, (sign) => String(signs[sign]));
    return whole && (key === whole || key.startsWith(`${whole}.`) || key.startsWith(`${whole}[`)) ? whole.length : 0;
  });
  return Math.max(...lengths);
}

/**
 * Return the cell of a grid that a key is about, or null if there is none.
 * @param {string} key
 * @param {import("./described.js").Table} table
 * @param {Field[]} columns
 * @param {import("./cells.js").Row[]} rows
 * @returns {{place: number, column: Field} | null}
 */
export function cellOf(key, table, columns, rows) {
  const place = Number(key.match(/\[(\d+)\]/)?.[1] ?? -1);
  let [found, best] = [/** @type {{place: number, column: Field} | null} */ (null), 0];
  for (const row of rows[place] ? [rows[place]] : rows) {
    for (const column of columns) {
      const length = fit(key, column, row);
      if (length > best) [found, best] = [{ place: row.place, column }, length];
    }
  }
  if (found) return found;
  const whole = columns.find((column) => column.key === `${key}[#]` || column.overruled_by === `${key}[#]`);
  if (whole) return { place: 0, column: whole };
  if (key !== table.key && !key.startsWith(`${table.key}[`)) return null;
  return { place: Math.max(place, 0), column: columns[0] };
}
