// The grids and form fields as the server describes them. `Field` in grid/fields.py explains each key.
import { byId } from "../dom.js";

/**
 * @typedef {object} Field
 * @property {string} key
 * @property {string} label
 * @property {string} kind
 * @property {string} [hint]
 * @property {string} [unit]
 * @property {boolean} [takes_rates]
 * @property {string} [per]
 * @property {string} [default]
 * @property {string} [among]
 * @property {string} [overruled_by]
 * @property {string} [starts]
 * @property {string} [fill]
 * @property {string} [group]
 * @property {boolean} [always]
 * @property {boolean} [usual]
 * @property {string} [instead]
 * @property {boolean} [quiet]
 * @property {string} [offer]
 * @property {string[]} [brings]
 * @property {string} [product] The name that * stands for.
 *
 * @typedef {{key: string, noun: string, columns: Field[]}} Table
 * @typedef {import("../work.js").Scenario} Scenario
 */

const { dataset } = byId("grid-described");

/** @type {Record<string, Table>} */
export const TABLES = JSON.parse(dataset.grids ?? "");
/** @type {Field[]} */
export const FIELDS = JSON.parse(dataset.fields ?? "");

/** Return what tells a column from all others of its grid. @param {Field} column */
export function idOf(column) {
  return column.key.replace("*", () => column.product ?? "");
}
