// Which part of the floor the plan shows. Metres, with y up; the drawing flips it.

import { byId, clamp, set } from "./dom.js";

const plan = byId("plan");
const ZOOM_STEP = 1.4, NARROWEST_M = 0.3, WIDEST_M = 500;
let view = { x: 0, y: 0, width: 4, height: 3 };
let whole = view;

function show(next) {
  view = next;
  set(plan, { viewBox: `${view.x - view.width / 2} ${-view.y - view.height / 2} ${view.width} ${view.height}` });
  plan.dispatchEvent(new Event("viewchange"));
}

export const metresPerPixel = () => Math.max(view.width / plan.clientWidth, view.height / plan.clientHeight);

/** The point of the floor under a pointer. */
export function pointOf(event) {
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("world").getScreenCTM().inverse());
  return [point.x, point.y];
}

/** Sets what Fit shows: these points, with room for the bars above and below. */
export function frame(points, showsIt) {
  const span = axis => points.reduce(
    ([least, most], point) => [Math.min(least, point[axis]), Math.max(most, point[axis])], [Infinity, -Infinity]);
  const [[left, right], [bottom, top]] = [span(0), span(1)];
  whole = { x: (left + right) / 2, y: (bottom + top) / 2, width: 1.1 * (right - left), height: 1.25 * (top - bottom) };
  if (showsIt) {
    show(whole);
  }
}

export const pan = (dx, dy) => show({ ...view, x: view.x + dx, y: view.y + dy });

/** Moves the view just enough to keep a point off its edge. */
export function follow(x, y) {
  const reach = pixels => 0.48 * pixels * metresPerPixel();
  const beyond = (offset, limit) => offset - clamp(offset, -limit, limit);
  const [dx, dy] = [beyond(x - view.x, reach(plan.clientWidth)), beyond(y - view.y, reach(plan.clientHeight))];
  if (dx || dy) {
    pan(dx, dy);
  }
}

function zoom(factor, [x, y] = [view.x, view.y]) {
  const scale = clamp(view.width * factor, NARROWEST_M, WIDEST_M) / view.width;
  show({ x: x + (view.x - x) * scale, y: y + (view.y - y) * scale, width: view.width * scale, height: view.height * scale });
}

byId("zoom-in").onclick = () => zoom(1 / ZOOM_STEP);
byId("zoom-out").onclick = () => zoom(ZOOM_STEP);
byId("fit").onclick = () => show(whole);
plan.addEventListener("wheel", event => {
  event.preventDefault();
  zoom(Math.exp(clamp(event.deltaY, -100, 100) / 500), pointOf(event));
}, { passive: false });
