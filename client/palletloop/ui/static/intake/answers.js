// What the user has answered about a file. Each answer is some options, and can be taken back.
import { element } from "../dom.js";

/** @typedef {Record<string, any>} Options */

/** Return all the options together. Lists add up, and of two words on one thing the later wins. @param {Options[]} all */
export function merged(all) {
  /** @type {Options} */
  const options = {};
  for (const [setting, value] of all.flatMap((one) => Object.entries(one))) {
    const earlier = options[setting];
    if (Array.isArray(value)) options[setting] = [earlier ?? [], value].flat();
    else if (typeof value === "object" && typeof earlier === "object") options[setting] = { ...earlier, ...value };
    else options[setting] = value;
  }
  return options;
}

/** Return what some options are about, so that a new answer can replace one on the same. @param {Options} options */
function topicOf(options) {
  const topics = Object.entries(options).map(([setting, value]) => {
    if (typeof value !== "object") return setting;
    return [setting, Array.isArray(value) ? value : Object.keys(value)];
  });
  return JSON.stringify(topics);
}

/** Return a form's answer. Its lists hold options as JSON, and its fields are named for theirs. @param {HTMLFormElement} form */
function answerIn(form) {
  const fields = [...form.querySelectorAll("input")];
  const typed = fields.map(({ name, value, dataset }) => ({ [name]: dataset.key ? { [dataset.key]: value } : value }));
  const chosen = [...form.querySelectorAll("select")].map((list) => JSON.parse(list.value));
  const label = form.dataset.label ?? fields.map((field) => `${field.dataset.label}: ${field.value}`).join(", ");
  return { label, options: merged([...typed, ...chosen]) };
}

export class Answers {
  /** @type {{label: string, options: Options}[]} */
  #given = [];
  #list;
  #onChange;

  /**
   * @param {HTMLElement} questions Its buttons with `data-options`, and its forms, give answers.
   * @param {HTMLElement} list Where the answers are shown.
   * @param {() => unknown} onChange
   */
  constructor(questions, list, onChange) {
    this.#list = list;
    this.#onChange = onChange;
    questions.addEventListener("click", ({ target }) => {
      const button = target instanceof Element ? target.closest("button") : null;
      if (button?.dataset.options) this.give(button.innerText, JSON.parse(button.dataset.options));
    });
    questions.addEventListener("submit", (event) => {
      event.preventDefault();
      const { label, options } = answerIn(/** @type {HTMLFormElement} */ (event.target));
      if (Object.keys(options).length > 0) this.give(label, options);
    });
  }

  get options() {
    return merged(this.#given.map((answer) => answer.options));
  }

  get given() {
    return this.#given;
  }

  /** Go on with the answers that were `given` before a reload. @param {{label: string, options: Options}[]} given */
  resume(given) {
    this.#become(given);
  }

  /** @param {string} label @param {Options} options */
  give(label, options) {
    this.#become([...this.#without(options), { label, options }]);
  }

  /** Take back the answer on the same things as these options. @param {Options} options */
  withdraw(options) {
    this.#become(this.#without(options));
  }

  /** Forget every answer, for another file. */
  clear() {
    this.#given = [];
    this.#list.replaceChildren();
  }

  /** @param {Options} options */
  #without(options) {
    return this.#given.filter((answer) => topicOf(answer.options) !== topicOf(options));
  }

  /** @param {{label: string, options: Options}[]} given */
  #become(given) {
    this.#given = given;
    this.#list.replaceChildren(...given.map(({ label, options }) => {
      const button = element("button", { type: "button", class: "plain", "aria-label": `Take back: ${label}`, title: "Take back" }, "×");
      button.addEventListener("click", () => this.withdraw(options));
      return element("li", {}, element("bdi", {}, label), button);
    }));
    this.#onChange();
  }
}

/** Return the controls of questions that are filled in first and applied later. @param {HTMLElement} holder */
function draftsIn(holder) {
  return /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...holder.querySelectorAll("[data-draft]")]);
}

/**
 * Put the server's fragment in a holder. Answers that were not applied yet stay, and so do the focus and its place.
 * @param {HTMLElement} holder
 * @param {string} html
 * @param {() => void} arrange What to do to the new elements before anything is measured.
 * @returns {boolean} Whether the focus is still on something.
 */
export function redraw(holder, html, arrange = () => {}) {
  const focused = document.activeElement;
  const top = focused?.getBoundingClientRect().top ?? 0;
  const scrolled = [...holder.querySelectorAll("[role=region][id]")].map(({ id, scrollLeft, scrollTop }) => ({ id, scrollLeft, scrollTop }));
  const drafts = new Map(draftsIn(holder).map((control) => [control.dataset.draft, control.value]));
  holder.inert = true; // a field that is removed must not report a change
  holder.innerHTML = html;
  holder.inert = false;
  for (const control of draftsIn(holder)) control.value = drafts.get(control.dataset.draft) || control.value;
  arrange();
  for (const { id, scrollLeft, scrollTop } of scrolled) document.getElementById(id)?.scrollTo(scrollLeft, scrollTop);
  if (focused?.isConnected) return focused !== document.body;
  const successor = document.getElementById(focused?.id ?? "");
  if (!successor || successor.tabIndex < 0) return false;
  if (focused instanceof HTMLInputElement && successor instanceof HTMLInputElement && focused.type === "text") {
    successor.value = focused.value;
    successor.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  }
  successor.focus({ preventScroll: true });
  scrollBy(0, successor.getBoundingClientRect().top - top);
  return true;
}
