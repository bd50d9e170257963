// From an outline on the camera's picture to the floor that it stands for.

/** @import { Draft, Point, Survey, Tracing, Zone } from "./messages" */
import { grown, scaled, spans } from "./shapes.js";

/** What is allowed for a height that was taken with a tape. The page and docs/live.md name it too. */
const HEIGHT_ERROR_M = 0.01;

/** An outline is rounded to millimetres when it is drawn, taken down and grown. */
const ROUNDING_M = 0.002;

/**
 * The largest error of the grid's cells that a zone touches; null if it lies off the picture.
 * @param {Survey} survey @param {(number | null)[][]} grid @param {Zone} zone
 */
function worstOf({ low_m, errors }, grid, zone) {
  const [columns, rows] = spans(zone).map(({ least, most }, axis) => [
    Math.max(0, Math.floor((least - low_m[axis]) / errors.step_m)),
    Math.max(0, Math.ceil((most - low_m[axis]) / errors.step_m) + 1),
  ]);
  const known = grid.slice(...rows).flatMap(row => row.slice(...columns)).filter(error => error !== null);
  return known.length ? Math.max(...known) : null;
}

/** @param {Survey} survey @param {Point} point */
export const errorAt = (survey, point) => worstOf(survey, survey.errors.floor_m, { polygon_m: [point] });

/**
 * What must be remembered of the picture that an outline was drawn on, since the camera may be moved afterwards.
 * @param {Survey} survey @param {Zone} zone @returns {Tracing | undefined}
 */
export function trace(survey, zone) {
  const floorErrorM = worstOf(survey, survey.errors.floor_m, zone);
  if (floorErrorM === null) {
    return undefined;
  }
  const raisedErrorM = worstOf(survey, survey.errors.raised_m, zone) ?? floorErrorM;
  return { lensM: survey.lens_m, floorErrorM, raisedErrorM, mostHeightM: survey.errors.height_m };
}

/**
 * A foot is nearer to the point below the lens than its top shows, by the ratio of their depths below the lens.
 * @param {Draft} draft
 */
export const footShare = ({ tracing, heightM = 0 }) => (tracing ? 1 - heightM / tracing.lensM[2] : 1);

/** @param {Draft} draft */
export const footOf = draft => (draft.tracing ? scaled(draft.zone, draft.tracing.lensM, footShare(draft)) : draft.zone);

/** @param {Draft} draft Gives how far the true foot may lie outside the one that was worked out. */
export function growthOf({ zone, tracing, heightM = 0 }) {
  if (!tracing) {
    return 0;
  }

  // The error is convex in the height, so it lies below the straight line between the two that are known.
  const { lensM, floorErrorM, raisedErrorM, mostHeightM } = tracing;
  const pictureM = floorErrorM + ((raisedErrorM - floorErrorM) * heightM) / mostHeightM;
  const farthest = spans(zone).map(({ least, most }, axis) => Math.max(lensM[axis] - least, most - lensM[axis]));
  const tapeM = heightM > 0 ? (HEIGHT_ERROR_M * Math.hypot(...farthest)) / lensM[2] : 0;
  return pictureM + tapeM + ROUNDING_M;
}

/** @param {Draft} draft @param {number} leastRadiusM @returns {Zone} What the robot is given. */
export function keepOutOf(draft, leastRadiusM) {
  const zone = draft.tracing ? grown(footOf(draft), growthOf(draft)) : draft.zone;
  return "polygon_m" in zone ? zone : { ...zone, radius_m: Math.max(leastRadiusM, zone.radius_m) };
}
