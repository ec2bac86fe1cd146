// A part of the page that asks the server a slower question about the line, and keeps its last answer meanwhile.
import { Failure, Latest } from "../api.js";
import { byId, element } from "../dom.js";
import { onFigures } from "../figures.js";
import { work } from "../work.js";
import { faults, fill, fillWith } from "./fill.js";

export class Part {
  #latest = new Latest();
  #holder;
  #badge;

  /**
   * @param {string} id Of its holder. Its badge has the same, with "-state".
   * @param {string} [emptyWords] To show until there is an answer.
   */
  constructor(id, emptyWords) {
    this.#holder = byId(id);
    this.#badge = byId(`${id}-state`);
    work.onChange(({ by }) => {
      this.#latest.cancel();
      if (by === "open") this.clear(emptyWords);
    });
    onFigures(({ stage, shown }) => {
      if (!shown || !this.#holder.hasChildNodes()) return;
      this.#mark(stage === "wrong" || stage === "down" ? "Out of date" : "Updating…");
    });
  }

  /** Return the answer, or null if it came too late or is a failure, which is shown. @param {string} path @param {object} body */
  async ask(path, body) {
    this.#mark("Updating…");
    try {
      return await this.#latest.ask(path, body);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      fillWith(this.#holder, ...faults(error.notes));
      this.#mark("");
      return null;
    }
  }

  /** @param {string} html */
  show(html) {
    fill(this.#holder, html);
    this.#mark("");
  }

  /** @param {string} [words] */
  clear(words) {
    this.#latest.cancel();
    fillWith(this.#holder, ...(words ? [element("p", { class: "empty-state" }, words)] : []));
    this.#mark("");
  }

  /** @param {string} words Why what it shows is not for the line as it is now, or "" if it is. */
  #mark(words) {
    this.#badge.textContent = words;
    this.#badge.hidden = !words;
    this.#holder.classList.toggle("stale", Boolean(words));
    this.#holder.ariaBusy = String(words === "Updating…");
  }
}
