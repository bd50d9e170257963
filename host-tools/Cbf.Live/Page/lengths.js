// Lengths as people type and read them.

/** @type {Map<string, number>} */
const METRES_PER_UNIT = new Map([
  ["mm", 0.001], ["cm", 0.01], ["m", 1], ["in", 0.0254], ['"', 0.0254], ["ft", 0.3048], ["'", 0.3048],
]);
const FARTHEST_M = 1000;

/** @param {number | null} metres */
export const millimetres = metres => (metres === null ? "–" : `${Math.round(metres * 1000)} mm`);

/**
 * No unit is assumed, since a wrong guess would make a zone ten or a thousand times too small.
 * @param {string} text @returns {number} In metres.
 * @throws {RangeError} With a sentence for the user.
 */
export function parseLength(text) {
  const plain = text.trim().toLowerCase().replace("−", "-");
  const [, digits, unit] = /^([-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+))\s*([a-z"']*)$/.exec(plain) ?? [];
  if (digits === undefined) {
    throw new RangeError("Type one number and its unit, such as 25 cm.");
  }
  if (/[1-9]\d*,\d{3}$/.test(digits)) {
    throw new RangeError("That comma could mark decimals or thousands. Use a point, or leave it out.");
  }
  const number = Number(digits.replace(",", "."));
  const factor = METRES_PER_UNIT.get(unit);
  if (number === 0) {
    return 0;
  }
  if (!factor) {
    throw new RangeError("Add a unit: mm, cm, m, in or ft.");
  }
  if (Math.abs(number * factor) > FARTHEST_M) {
    throw new RangeError(`That is over ${FARTHEST_M} m.`);
  }
  return number * factor;
}
