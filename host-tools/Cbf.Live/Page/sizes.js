// The fields in which the selected zone's place, size and height are read and typed.
// Place and size are those of the foot, which is what a tape gives.

/** @import { Draft, Zone } from "./messages" */
import { byId, find, say } from "./dom.js";
import { millimetres, parseLength } from "./lengths.js";
import { showNotice } from "./panel.js";
import { rounded, scaled, shifted, spans } from "./shapes.js";
import { footOf, footShare, growthOf } from "./tracing.js";

/** @typedef {{ draft: Draft, corner: number | null, isFence: boolean }} Selection */

const NAMES = ["x", "y", "width", "depth", "height"];

/** Sizes are kept in millimetres, and a zone that had none could not be scaled again. */
const LEAST_SIZE_M = 0.005;

const field = (/** @type {string} */ name) => find(`size-${name}`, HTMLInputElement);

/** @param {Selection} selection @returns {Zone} The corner that is selected, or else the whole foot. */
function subjectOf({ draft, corner }) {
  const zone = footOf(draft);
  return corner !== null && "polygon_m" in zone ? { polygon_m: [zone.polygon_m[corner]] } : zone;
}

/** @param {Selection} selection @returns {Record<string, number | null>} Null for a field that it does not have. */
function valuesOf(selection) {
  const { draft, corner } = selection;
  const [across, up] = spans(subjectOf(selection));
  const isWhole = corner === null;
  return {
    x: across.middle,
    y: up.middle,
    width: isWhole ? across.size : null,
    depth: isWhole && "polygon_m" in draft.zone ? up.size : null,
    height: draft.tracing ? draft.heightM ?? 0 : null,
  };
}

/** @param {Selection} selection */
function titleOf({ draft, corner, isFence }) {
  if (isFence) {
    return corner === null ? "The fence" : "A corner of the fence";
  }
  return draft.tracing ? "What you drew, on the floor" : "The zone";
}

/** @param {Selection | null} selection */
export function showSizes(selection) {
  byId("sizes").hidden = !selection;
  if (!selection) {
    return;
  }
  const values = valuesOf(selection);
  for (const name of NAMES) {
    field(name).value = millimetres(values[name]);
    field(name).closest("label")?.toggleAttribute("hidden", values[name] === null);
  }
  const growthM = growthOf(selection.draft);
  say(byId("sizes-title"), titleOf(selection));
  say(byId("size-problem"), "");
  say(byId("growth"), growthM ? `The keep-out is ${millimetres(growthM)} larger all round, to cover the errors.` : "");
}

/** @param {Selection} selection @param {number} axis @param {number} metres */
function place(selection, axis, metres) {
  const { draft, corner } = selection;
  const by = (metres - spans(subjectOf(selection))[axis].middle) / footShare(draft);
  const [dx, dy] = axis === 0 ? [by, 0] : [0, by];
  if (corner !== null && "polygon_m" in draft.zone) {
    const [x, y] = draft.zone.polygon_m[corner];
    draft.zone.polygon_m[corner] = rounded([x + dx, y + dy]);
  } else {
    draft.zone = shifted(draft.zone, dx, dy);
  }
}

/** @param {Draft} draft @param {number} axis @param {number} metres @param {number[]} radiiM That a disc may have. */
function resize(draft, axis, metres, [least, most]) {
  if (metres < LEAST_SIZE_M) {
    throw new RangeError(`A size must be at least ${millimetres(LEAST_SIZE_M)}.`);
  }
  if ("radius_m" in draft.zone && (metres < 2 * least || metres > 2 * most)) {
    throw new RangeError(`A disc must be ${millimetres(2 * least)} to ${millimetres(2 * most)} wide. Draw a box.`);
  }
  const both = spans(draft.zone);
  if (both[axis].size === 0) {
    throw new RangeError("This zone is flat. Drag a corner out first.");
  }
  const factor = metres / (footShare(draft) * both[axis].size);
  const [alongX, alongY] = axis === 0 ? [factor, 1] : [1, factor];
  draft.zone = scaled(draft.zone, both.map(({ middle }) => middle), alongX, alongY);
}

/** @param {Draft} draft @param {number} metres */
function raise(draft, metres) {
  const mostM = draft.tracing?.mostHeightM ?? 0;
  if (metres < 0 || metres > mostM) {
    throw new RangeError(`A height must be 0 to ${millimetres(mostM)}. Round a taller thing, draw all that you see.`);
  }
  draft.heightM = metres;
}

/**
 * @param {Selection} selection @param {string} name @param {number} metres @param {number[]} radiiM
 * @throws {RangeError} With a sentence for the user.
 */
export function setSize(selection, name, metres, radiiM) {
  if (name === "x" || name === "y") {
    place(selection, name === "x" ? 0 : 1, metres);
  } else if (name === "height") {
    raise(selection.draft, metres);
  } else {
    resize(selection.draft, name === "width" ? 0 : 1, metres, radiiM);
  }
}

/** Takes what is being typed. Not every browser does so at a press elsewhere, or does it before the press. */
export const endTyping = () => NAMES.forEach(name => field(name).blur());

/** A field holds something that was refused, so the zone is not what the user typed. */
export const hasRefusedSize = () => !byId("sizes").hidden && Boolean(byId("size-problem").textContent);

/** @param {(name: string, metres: number) => void} onTyped It may throw a RangeError. */
export function watchSizes(onTyped) {
  for (const name of NAMES) {
    field(name).onchange = () => {
      try {
        onTyped(name, parseLength(field(name).value));
        showNotice("", false);
      } catch (problem) {
        if (!(problem instanceof RangeError)) {
          throw problem;
        }

        // As a notice too, since the fields go if it was a click elsewhere that ended the typing.
        const refusal = `"${field(name).value}" was not taken. ${problem.message}`;
        say(byId("size-problem"), refusal);
        showNotice(refusal, true);
      }
    };
  }
}
