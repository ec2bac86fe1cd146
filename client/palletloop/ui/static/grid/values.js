// Between a scenario's values and a cell's text. Only the server reads a number; here it is given its unit.
import { isBlank, isMapping } from "./paths.js";

/** @typedef {import("./described.js").Field} Field */

const RATES = ["/h", "/min", "/s"];
const TIME = { units: ["s", "min", "h"], inFiles: "s" };
/**
 * The units that a bare number may be typed in, and the one that it has in a scenario.
 * @type {Record<string, {units: string[], inFiles?: string} | undefined>}
 */
const KINDS = {
  time: TIME,
  spread: TIME,
  hours: { units: ["h", "min"], inFiles: "h" },
  share: { units: ["%"] },
  rate: { units: RATES, inFiles: "/s" },
  demand: { units: [...RATES, "/shift", "/day", "/week", "/month", "/year", "s", "min"], inFiles: "/s" },
  length: { units: ["mm", "cm", "m", "in", "ft"], inFiles: "m" },
  speed: { units: ["m/min", "m/s", "ft/min"], inFiles: "m/s" },
};
const BARE = /^[-+]?[.,]?\d[\d.,' ]*(e[-+]?\d+)?$/i;

/** @param {string} text */
export function isBare(text) {
  return BARE.test(text.trim());
}

/** @param {Field} field */
export function unitsOf(field) {
  const units = KINDS[field.kind]?.units ?? [];
  return field.takes_rates ? [...units, ...RATES] : units;
}

/** @param {string} text @param {string} unit */
export function withUnit(text, unit) {
  if (!unit || !isBare(text)) return text;
  return /^[%/]/.test(unit) ? text + unit : `${text} ${unit}`;
}

/** Return the unit that most of these texts have, or else the field's. @param {Field} field @param {string[]} texts */
export function usualUnit(field, texts) {
  const units = unitsOf(field);
  if (!units.length) return "";
  const written = texts.map((text) => text.replace(/^[\d.,\s]+/, ""));
  const count = (/** @type {string} */ unit) => written.filter((other) => other === unit).length;
  return units.reduce((best, unit) => (count(unit) > count(best) ? unit : best), field.unit ?? units[0]);
}

/** Return the currency that prices are in. @param {import("./described.js").Scenario} scenario */
export function currencyOf({ costs }) {
  return String(costs?.currency ?? JSON.stringify(costs ?? {}).match(/[€£¥]/)?.[0] ?? "$");
}

/** Return whether this is a spread with no one figure that could be typed over. @param {any} value */
export function needsDialog(value) {
  return isMapping(value) && "distribution" in value && !("mean" in value || "value" in value);
}

/** Return a value as its cell shows it. Of a spread, that is the mean. @param {Field} field @param {any} value @returns {string} */
export function textOf(field, value) {
  if (isBlank(value)) return "";
  if (Array.isArray(value)) return value.map((part) => textOf(field, part)).join(", ");
  if (isMapping(value)) {
    if (field.kind !== "spread") return "";
    if (value.values) return `${value.values.length} times`;
    if ("high" in value) return `${textOf(field, value.low)} – ${textOf(field, value.high)}`;
    return textOf(field, value.mean ?? value.value ?? value.scale);
  }
  const text = String(value);
  if (field.kind === "share" && Number(text) <= 1) return `${Number((Number(text) * 100).toPrecision(12))}%`;
  return withUnit(text, KINDS[field.kind]?.inFiles ?? "");
}

/** Return a figure that is too long for a cell, as a converted one may be, like "≈0.5854%". @param {string} text */
export function shortened(text) {
  return text.replace(/^\d+\.\d{7,}(?![\de])/i, (figure) => `≈${Number(Number(figure).toPrecision(4))}`);
}

/** Return the few characters that show a time to vary. @param {Field} field @param {any} value */
export function spreadTag(field, value) {
  if (!isMapping(value) || [undefined, "fixed"].includes(value.distribution) || needsDialog(value)) return "";
  return "sd" in value ? `±${textOf(field, value.sd)}` : "mean";
}

/**
 * Return the value that typing this text over another gives. A time keeps its spread.
 * @param {Field} field
 * @param {string} typed
 * @param {{unit: string, over: any}} cell
 */
export function valueOf(field, typed, { unit, over }) {
  const text = withUnit(typed.trim(), unit);
  if (text === textOf(field, over)) return over;
  if (!text || field.kind !== "spread" || text.includes("/")) return text;
  if (isMapping(over) && "mean" in over) return { ...over, mean: text };
  if (!isBlank(over) || !field.starts) return text;
  return field.starts === "kept" ? { mean: text } : { distribution: field.starts, mean: text };
}
