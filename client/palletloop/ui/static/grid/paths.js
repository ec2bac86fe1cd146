// Reads and writes a scenario by lists of steps, since a user's name may hold a dot or a bracket.

/** @typedef {(string | number)[]} Steps */

/** Each key's steps, since every cell asks for them at each keystroke. @type {Record<string, string[]>} */
const split = {};

/**
 * @param {string} key Such as `line.stations[#].cycle_times.*`.
 * @param {Record<string, string | number | undefined>} meanings What its signs stand for.
 * @returns {Steps}
 */
export function stepsOf(key, meanings = {}) {
  split[key] ??= key.split(/[.[\]]+/).filter(Boolean);
  return split[key].map((step) => meanings[step] ?? step);
}

/** @param {any} value */
export function isMapping(value) {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** @param {any} value */
export function isBlank(value) {
  return value === undefined || value === null || value === "";
}

/** @param {any} holder @param {Steps} steps @returns {any} */
export function at(holder, steps) {
  for (const step of steps) {
    if (typeof holder !== "object" || holder === null || !Object.hasOwn(holder, step)) return undefined;
    holder = holder[step];
  }
  return holder;
}

/**
 * Set a value. A blank one is taken out, and so is each mapping that this leaves empty, but for a row.
 * @param {any} holder
 * @param {Steps} steps
 * @param {any} value
 */
export function put(holder, [step, ...rest], value) {
  if (rest.length) {
    let inner = at(holder, [step]);
    if (typeof inner !== "object" || inner === null) {
      if (isBlank(value)) return;
      inner = {};
    }
    put(inner, rest, value);
    value = Object.keys(inner).length || Array.isArray(holder) ? inner : undefined;
  }
  if (isBlank(value)) delete holder[step];
  else holder[step] = value;
}
