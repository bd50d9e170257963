// The scale, and the coordinates of the pointer and the robot.

/** @import { Point, State } from "./messages" */
import { byId, say, shapeById } from "./dom.js";
import { lastSurvey } from "./floor.js";
import { millimetres } from "./lengths.js";
import { errorAt } from "./tracing.js";
import { metresPerPixel, pointOf } from "./viewport.js";

const LONGEST_SCALE_PIXELS = 90;

const plan = shapeById("plan");

/** @param {Point} point */
const coordinates = ([x, y]) => `x ${x.toFixed(3)}  y ${y.toFixed(3)} m`;

/** The bar is 1, 2 or 5 times a power of ten. */
function showScale() {
  const longestM = LONGEST_SCALE_PIXELS * metresPerPixel();
  const power = 10 ** Math.floor(Math.log10(longestM));
  const lengthM = power * ([5, 2].find(digit => digit * power <= longestM) ?? 1);
  byId("scale").style.width = `${lengthM / metresPerPixel()}px`;
  say(byId("scale"), lengthM < 1 ? `${Number((lengthM * 100).toPrecision(1))} cm` : `${lengthM} m`);
}

/** @param {PointerEvent} event */
function showPointer(event) {
  const point = pointOf(event);
  const survey = lastSurvey();
  const errorM = survey && errorAt(survey, point);
  say(byId("pointer-place"), `Pointer ${coordinates(point)}${errorM ? `  picture ±${millimetres(errorM)}` : ""}`);
}

/** @param {State} state */
export function showPlace({ x_m, y_m, heading_rad, pose_error_m }) {
  const degrees = Math.round((Math.atan2(Math.sin(heading_rad), Math.cos(heading_rad)) * 180) / Math.PI);
  say(byId("robot-place"), pose_error_m === null ? "Robot: unknown" : `Robot ${coordinates([x_m, y_m])}  ${degrees}°`);
}

plan.addEventListener("viewchange", showScale);
plan.addEventListener("pointerdown", showPointer);
plan.addEventListener("pointermove", showPointer);
