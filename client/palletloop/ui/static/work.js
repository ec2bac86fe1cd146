// The user's work in this tab: a scenario as it was typed, its name, and what the parts keep beside it.
// A scenario is never changed in place, so `===` tells whether it is still the one that an answer was for.

/**
 * @typedef {Record<string, any>} Scenario
 * @typedef {{name: string, scenario: Scenario, kept?: Record<string, any>}} Work
 * @typedef {{by: string}} Change `by` is "open", "undo", "redo", or what the editing part called itself.
 */

const MOST_UNDONE = 200;
const SAME_EDIT = 1500; // milliseconds between keystrokes

/** @type {Work} */
let present = { name: "", scenario: {} };
let id = "";
/** @type {Scenario[]} */
let past = [];
/** @type {Scenario[]} */
let future = [];
let lastSet = { key: "", at: 0 };
/** @type {((change: Change) => void)[]} */
const listeners = [];
/** @type {(() => void)[]} */
const savers = [];

/** @param {string} key Such as `line.stations[1].mtbf`. */
function stepsOf(key) {
  return key.split(/[.[\]]+/).filter(Boolean);
}

function save() {
  for (const saver of savers) saver();
}

/** @param {Scenario} scenario @param {string} by */
function become(scenario, by) {
  present = { ...present, scenario };
  lastSet = { key: "", at: 0 };
  save();
  for (const listener of listeners) listener({ by });
}

export const work = {
  /** It is empty until a line is open. */
  get id() { return id; },
  get name() { return present.name; },
  get scenario() { return present.scenario; },
  get whole() { return present; },
  get canUndo() { return past.length > 0; },
  get canRedo() { return future.length > 0; },

  /** Return the body of a call about this work. */
  asked() {
    return { name: present.name, scenario: present.scenario };
  },

  /**
   * Make this the tab's work. The line before it stays among the saved ones.
   * @param {Work} opened
   * @param {string} savedAs The id of a saved line, to go on with it.
   */
  open(opened, savedAs = crypto.randomUUID()) {
    [present, id, past, future] = [opened, savedAs, [], []];
    become(opened.scenario, "open");
  },

  /** Save the work as a new line from now on. */
  fork() {
    id = crypto.randomUUID();
    save();
  },

  /** @param {string} name */
  rename(name) {
    present = { ...present, name };
    save();
  },

  /** @param {string} key @returns {any} */
  get(key) {
    return stepsOf(key).reduce((holder, step) => holder?.[step], present.scenario);
  },

  /**
   * Set one value, or take it out if it is "" or undefined. Typing on at one key is one step to undo.
   * @param {string} key
   * @param {any} value
   * @param {string} by
   */
  set(key, value, by = "") {
    const continues = key === lastSet.key && performance.now() - lastSet.at < SAME_EDIT;
    const steps = stepsOf(key);
    const last = steps.pop() ?? "";
    const isEmpty = value === "" || value === undefined;
    if (isEmpty && work.get(key) === undefined) return;
    work.edit((draft) => {
      const holder = steps.reduce((outer, step) => (outer[step] ??= {}), draft);
      const isList = holder.constructor === Array; // where a gap would move the later values up
      if (isEmpty && !isList) delete holder[last];
      else holder[last] = value ?? "";
    }, by, { continues });
    lastSet = { key, at: performance.now() };
  },

  /**
   * Make any change to a copy of the scenario, as one step to undo, or as the rest of the last if it `continues`.
   * @param {(draft: Scenario) => void} change
   * @param {string} by
   */
  edit(change, by = "", { continues = false } = {}) {
    const draft = structuredClone(present.scenario);
    change(draft);
    if (JSON.stringify(draft) === JSON.stringify(present.scenario)) return;
    if (!continues) past = [...past.slice(-MOST_UNDONE), present.scenario];
    future = [];
    become(draft, by);
  },

  /** Put a whole scenario in the place of this one, as one step to undo. @param {Scenario} scenario */
  replace(scenario, by = "") {
    work.edit((draft) => {
      for (const section of Object.keys(draft)) delete draft[section];
      Object.assign(draft, scenario);
    }, by);
  },

  undo() {
    const earlier = past.pop();
    if (!earlier) return;
    future.push(present.scenario);
    become(earlier, "undo");
  },

  redo() {
    const later = future.pop();
    if (!later) return;
    past.push(present.scenario);
    become(later, "redo");
  },

  /** Return what was kept under this name. @param {string} name */
  kept(name) {
    return present.kept?.[name];
  },

  /** Keep JSON that is no part of the scenario, but is saved with it. @param {string} name @param {any} value */
  keep(name, value) {
    present = { ...present, kept: { ...present.kept, [name]: value } };
    save();
  },

  /** Hear of every change to the scenario. @param {(change: Change) => void} listener */
  onChange(listener) {
    listeners.push(listener);
  },

  /** Hear of every change to anything that is saved. @param {() => void} saver */
  onUnsaved(saver) {
    savers.push(saver);
  },
};
