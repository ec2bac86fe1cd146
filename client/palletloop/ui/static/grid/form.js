// One field of a form: it shows its value or its default, takes what is typed, and says what is wrong.
import { byId } from "../dom.js";
import { work } from "../work.js";
import { read, write } from "./cells.js";
import { edit } from "./edits.js";
import { isBlank } from "./paths.js";
import { askSpread } from "./spread.js";
import { currencyOf, isBare, spreadTag, textOf, usualUnit, valueOf } from "./values.js";

/** @typedef {import("./described.js").Scenario} Scenario */

const SHIFTS = ["hours_per_shift", "shifts_per_day", "days_per_year"];

/** Return the default that holds for this line. @param {import("./described.js").Field} field @param {Scenario} scenario */
function defaultOf(field, { line, costs }) {
  if (field.key === "line.move_time") {
    if (line?.pallet_length || line?.conveyor_speed) return "by the speed";
    const isRated = (/** @type {any} */ station) => station.rate || String(station.cycle_time).includes("/");
    if (line?.layout === "open" && line.stations?.every(isRated)) return "0 s";
  }
  if (field.key === "costs.currency") return currencyOf({ costs });
  if (field.key === "costs.existing" && costs?.owned) return "true";
  const isGiven = (/** @type {string} */ key) => !isBlank(costs?.[key]);
  const name = field.key.replace("costs.", "");
  if (SHIFTS.includes(name) && isGiven("hours_per_year") && !SHIFTS.some(isGiven)) return "";
  if (["interest_rate", "life_years"].includes(name) && isGiven("capital_recovery_factor")) return "";
  return field.default ?? "";
}

export class FormField {
  /** The scenario before the typing that is under way. @type {Scenario | null} */
  typedOver = null;
  #unit = "";

  /** @param {import("./described.js").Field} field */
  constructor(field) {
    this.field = field;
    this.control = /** @type {HTMLInputElement | HTMLSelectElement} */ (byId(`field-${field.key}`));
    this.root = /** @type {HTMLElement} */ (this.control.closest(".form-field"));
    this.says = byId(`field-${field.key}-says`);
    this.control.addEventListener("input", () => this.#type());
    this.control.addEventListener("change", () => {
      this.typedOver = null;
      this.draw();
    });
    this.control.addEventListener("blur", () => (this.typedOver = null));
    this.root.querySelector("button")?.addEventListener("click", async () => {
      const time = await askSpread(field.label, field, this.value, this.#unit);
      if (time) edit((draft) => write(draft, field, time));
    });
  }

  get value() {
    return read(work.scenario, this.field);
  }

  #type() {
    const { field, control } = this;
    this.typedOver ??= work.scenario;
    let value = valueOf(field, control.value, { unit: this.#unit, over: read(this.typedOver, field) });
    if (field.kind === "flag" && value) value = String(value) === "true";
    edit((draft) => {
      write(draft, field, value);
      if (field.key === "costs.existing") delete draft.costs?.owned; // both say what is paid for
    }, this.typedOver);
    this.draw();
  }

  draw() {
    const { field, control, value } = this;
    const usual = defaultOf(field, work.scenario);
    const text = textOf(field, value);
    let tag = isBlank(value) && usual ? "default" : spreadTag(field, value);
    if (control instanceof HTMLSelectElement) {
      const word = text.toLowerCase();
      control.value = { yes: "true", on: "true", no: "false", off: "false" }[word] ?? (word || usual);
    } else if (this.typedOver) {
      if (isBare(control.value)) tag = this.#unit;
    } else {
      const hasNoUse = field.key === "design.pallets" && work.scenario.line?.layout === "open";
      this.#unit = usualUnit(field, [text]);
      control.value = text;
      control.disabled = hasNoUse;
      control.placeholder = hasNoUse ? "none" : usual;
    }
    const unit = [field.kind === "money" ? currencyOf(work.scenario) : "", field.per].filter(Boolean).join(" ");
    this.#write(".form-unit", unit && `(${unit})`);
    this.#write(".form-tag", tag);
  }

  /** @param {string} selector @param {string} text */
  #write(selector, text) {
    const part = this.root.querySelector(selector);
    if (part && part.textContent !== text) part.textContent = text;
  }

  /** Show what is wrong in place of the hint. @param {import("../api.js").Note} [note] */
  mark(note) {
    const text = note?.text ?? this.field.hint ?? "";
    if (note && this.says.textContent !== text && document.activeElement === this.control) byId("grid-spoken").textContent = text;
    this.says.textContent = text;
    this.control.ariaInvalid = note?.severity === "error" ? "true" : null;
    if (note) this.says.dataset.severity = note.severity;
    else delete this.says.dataset.severity;
  }
}
