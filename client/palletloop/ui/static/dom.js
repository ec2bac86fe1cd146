// Small helpers for the document.

const MOST_ANNOUNCED = 5;

/**
 * Return the element with this id, which must be there.
 * @template {Element} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const found = document.getElementById(id);
  if (!found || (kind && !(found instanceof kind))) throw new Error(`The page has no fitting #${id}.`);
  return /** @type {Kind} */ (/** @type {Element} */ (found));
}

/**
 * Return a new element. Strings among its children stay text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** Have a screen reader say what has happened. Each saying is new to it, even in the same words. @param {string} words */
export function announce(words) {
  const spoken = byId("spoken");
  spoken.append(element("p", {}, words));
  if (spoken.childElementCount > MOST_ANNOUNCED) spoken.firstElementChild?.remove();
}

/** Have the browser save a file. @param {Blob} content @param {string} name */
export function saveAs(content, name) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
