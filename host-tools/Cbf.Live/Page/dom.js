// Small helpers. Text only ever goes in through textContent, so that names from files stay text.

/** @typedef {Record<string, string | number | boolean>} Attributes */

/** @type {<T extends Element>(id: string, kind: new () => T) => T} */
export const find = (id, kind) => {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) {
    throw new Error(`The page has no ${kind.name} called ${id}.`);
  }
  return element;
};

export const byId = (/** @type {string} */ id) => find(id, HTMLElement);
export const buttonById = (/** @type {string} */ id) => find(id, HTMLButtonElement);
export const shapeById = (/** @type {string} */ id) => find(id, SVGGraphicsElement);

/** @param {Event} event Its keys are text, and no commands. */
export const isTyping = event => event.target instanceof Element && event.target.matches("input[type=text]");

/** @param {Element} element @param {Attributes} attributes */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  return element;
}

/** @param {string} tag @param {Attributes} attributes */
export const shape = (tag, attributes) => set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);

/**
 * Writes only what has changed, since a screen reader announces every write.
 * @param {Element} element @param {string} text
 */
export function say(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

/** @param {number[]} a @param {number[]} b */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
