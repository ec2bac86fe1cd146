// The dialog in which a time is given its spread.
import { byId, element } from "../dom.js";
import { isMapping } from "./paths.js";
import { textOf, withUnit } from "./values.js";

/** Each distribution, with one of the sets of parameters that it takes. */
const SHAPES = [
  { name: "fixed", takes: ["value"], words: "Not at all", hint: "Every time is the same, as in a machine's cycle." },
  { name: "exponential", takes: ["mean"], words: "Exponential", hint: "Many short ones and a few long ones. Usual for stops of which only the mean is known." },
  { name: "lognormal", takes: ["mean", "sd"], words: "Lognormal", hint: "Most are near the mean, and a few are much longer. Usual for repairs and manual work." },
  { name: "normal", takes: ["mean", "sd"], words: "Normal", hint: "As often above the mean as below it." },
  { name: "triangular", takes: ["low", "mode", "high"], words: "Triangular", hint: "For an estimate of the shortest, the likeliest and the longest." },
  { name: "uniform", takes: ["low", "high"], words: "Uniform", hint: "Anywhere between the two, with equal chance." },
  { name: "empirical", takes: ["values"], words: "As measured", hint: "Paste your measured times, one to a line. Each is equally likely." },
  { name: "geometric", takes: ["mean"], words: "Geometric", hint: "Like the exponential, in whole seconds from 1." },
  ...["Gamma", "Weibull"].flatMap((words) => [["mean", "sd"], ["shape", "mean"], ["shape", "scale"]].map((takes) => (
    { name: words.toLowerCase(), takes, words: `${words}, by ${takes.join(" and ")}`, hint: "For times to which this distribution was fitted." }))),
];
/** @type {Record<string, string>} */
const LABELS = {
  value: "Time", mean: "Mean", sd: "Standard deviation", low: "Shortest", mode: "Likeliest", high: "Longest",
  values: "Times", shape: "Shape", scale: "Scale",
};

const shapes = byId("grid-spread-shape", HTMLSelectElement);
shapes.append(...SHAPES.map(({ words }) => new Option(words)));

/** Show a dialog, and return whether it ended with Done. @param {string} id @returns {Promise<boolean>} */
export function answered(id) {
  const dialog = byId(id, HTMLDialogElement);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "done"), { once: true }));
}

/**
 * Return the time that the user describes, or null if they cancel.
 * @param {string} title
 * @param {import("./described.js").Field} field
 * @param {any} time
 * @param {string} unit That of a bare number.
 */
export async function askSpread(title, field, time, unit) {
  const given = isMapping(time) ? time : { value: time };
  const middle = textOf(field, given.mean ?? given.value ?? given.mode);
  /** @type {Record<string, string>} */
  const texts = { value: middle, mean: middle, mode: middle };
  for (const [name, value] of Object.entries(given)) {
    texts[name] = name === "shape" ? String(value) : [value].flat().map((one) => textOf(field, one)).join("\n");
  }
  const fitting = SHAPES.findIndex(({ name, takes }) => name === given.distribution && takes.every((key) => key in given));
  shapes.selectedIndex = Math.max(fitting, 0);

  function draw() {
    const { takes, hint } = SHAPES[shapes.selectedIndex];
    byId("grid-spread-hint").textContent = hint;
    byId("grid-spread-values").replaceChildren(...takes.map((name) => {
      const input = element(name === "values" ? "textarea" : "input", { required: "", autocomplete: "off" });
      input.value = texts[name] ?? "";
      input.addEventListener("input", () => (texts[name] = input.value));
      return element("label", {}, name === "shape" ? LABELS[name] : `${LABELS[name]} (${unit})`, input);
    }));
  }

  byId("grid-spread-title").textContent = title;
  shapes.onchange = draw;
  draw();
  if (!(await answered("grid-spread"))) return null;
  const { name: distribution, takes } = SHAPES[shapes.selectedIndex];
  const timeOf = (/** @type {string} */ text) => withUnit(text.trim(), unit);
  const parameters = Object.fromEntries(takes.map((name) => {
    if (name === "values") return [name, texts[name].split(/[\n\t;]|, /).map(timeOf).filter(Boolean)];
    return [name, name === "shape" ? texts[name].trim() : timeOf(texts[name])];
  }));
  return { distribution, ...parameters };
}
