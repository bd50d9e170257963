// Which part of the floor the plan shows. Metres, with y up; the drawing flips it.

/** @import { Point } from "./messages" */
import { byId, clamp, set, shapeById } from "./dom.js";
import { span } from "./shapes.js";

const ZOOM_STEP = 1.4;
const NARROWEST_M = 0.3;
const WIDEST_M = 500;

/** Fit leaves a margin round the room, and more in height, for the bars above and below. */
const FIT_WIDTH = 1.1;
const FIT_HEIGHT = 1.25;

/** The share of the plan's size that a followed point may lie from its middle: just short of the edge. */
const FOLLOW_SHARE = 0.48;

/** One event of a wheel counts for at most a notch, however hard it was spun. */
const NOTCH_PIXELS = 100;
const ZOOM_PER_PIXEL = 0.002;

const plan = shapeById("plan");
let view = { x: 0, y: 0, width: 4, height: 3 };
let whole = view;

/** @param {typeof view} next */
function show(next) {
  view = next;
  set(plan, { viewBox: `${view.x - view.width / 2} ${-view.y - view.height / 2} ${view.width} ${view.height}` });
  plan.dispatchEvent(new Event("viewchange"));
}

export const metresPerPixel = () => Math.max(view.width / plan.clientWidth, view.height / plan.clientHeight);

/** @param {MouseEvent} event @returns {Point} The point of the floor under the pointer. */
export function pointOf(event) {
  const toFloor = shapeById("world").getScreenCTM()?.inverse();
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(toFloor);
  return [point.x, point.y];
}

/** @param {Point[]} points What Fit is to show. @param {boolean} showsIt Whether to show that now. */
export function frame(points, showsIt) {
  const across = span(points.map(point => point[0]));
  const up = span(points.map(point => point[1]));
  whole = { x: across.middle, y: up.middle, width: FIT_WIDTH * across.size, height: FIT_HEIGHT * up.size };
  if (showsIt) {
    show(whole);
  }
}

/** @param {number} dx @param {number} dy */
export const pan = (dx, dy) => show({ ...view, x: view.x + dx, y: view.y + dy });

/** @param {number} offsetM From the view's middle. @param {number} pixels The plan's size in that direction. */
function beyondEdge(offsetM, pixels) {
  const edgeM = FOLLOW_SHARE * pixels * metresPerPixel();
  return offsetM - clamp(offsetM, -edgeM, edgeM);
}

/** @param {Point} point The view moves just enough to keep it off the edge. */
export function follow([x, y]) {
  const dx = beyondEdge(x - view.x, plan.clientWidth);
  const dy = beyondEdge(y - view.y, plan.clientHeight);
  if (dx || dy) {
    pan(dx, dy);
  }
}

/** @param {number} factor @param {Point} pivot It stays where it is on the screen. */
function zoom(factor, [x, y] = [view.x, view.y]) {
  const scale = clamp(view.width * factor, NARROWEST_M, WIDEST_M) / view.width;
  show({
    x: x + (view.x - x) * scale,
    y: y + (view.y - y) * scale,
    width: view.width * scale,
    height: view.height * scale,
  });
}

new ResizeObserver(() => show(view)).observe(plan);
byId("zoom-in").onclick = () => zoom(1 / ZOOM_STEP);
byId("zoom-out").onclick = () => zoom(ZOOM_STEP);
byId("fit").onclick = () => show(whole);
plan.addEventListener("wheel", event => {
  event.preventDefault();
  zoom(Math.exp(clamp(event.deltaY, -NOTCH_PIXELS, NOTCH_PIXELS) * ZOOM_PER_PIXEL), pointOf(event));
}, { passive: false });
