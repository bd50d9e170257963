// Small helpers. Text only ever goes in through textContent, so that names from files stay text.

export const byId = id => document.getElementById(id);

export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, value);
  }
  return element;
}

export const shape = (tag, attributes) => set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);

/** Writes only what has changed, since a screen reader announces every write. */
export function say(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
