// Draws the room and the robot from above.

/** @import { Braking, Point, Pose, Room, State, Zone } from "./messages" */
import { distance, set, shape, shapeById } from "./dom.js";
import { extremes, squareRound } from "./shapes.js";
import { follow, frame } from "./viewport.js";

/** The trail gains a point with each step. It starts anew after a jump, which the robot did not drive. */
const TRAIL_POINTS = 600;
const TRAIL_STEP_M = 0.01;
const JUMP_M = 0.25;

/** How far ahead the two commands are drawn. Much further, and an allowed one would seem to lead into a keep-out. */
const AHEAD_S = 0.4;
const COURSE_STEPS = 16;

/** A course is drawn this many radii ahead of the axle, so that a turn on the spot shows outside the body. */
const NOSE_RADII = 1.25;
const BRAKING_CORNERS = 64;
const GOAL_RADIUS_M = 0.05;

/** How much floor is shown round the start, where no wall sets the room's size. */
const OPEN_FLOOR_M = 1.2;
const EVERYWHERE = "M-1000 -1000H1000V1000H-1000Z";

/** @type {Point[]} */
let trail = [];

/** @param {number[][]} points */
const ring = points => (points.length ? `M${points.join("L")}Z` : "");

/** @param {Pose} pose */
const placedAt = pose => `translate(${pose.x_m} ${pose.y_m}) rotate(${(pose.heading_rad * 180) / Math.PI})`;

/** @param {Zone} zone */
export function zoneShape(zone) {
  return "polygon_m" in zone
    ? shape("path", { class: "zone", d: ring(zone.polygon_m) })
    : shape("circle", { class: "zone", cx: zone.center_m[0], cy: zone.center_m[1], r: zone.radius_m });
}

/** @param {Room} room @returns {Point[]} Points that span the room. */
function extent({ fence_m, zones, outline, start }) {
  if (fence_m.length) {
    return fence_m;
  }
  return [
    ...outline.rings_m.flat(),
    ...zones.flatMap(extremes),
    ...squareRound([start.x_m, start.y_m], outline.is_outside_kept_out ? 0 : OPEN_FLOOR_M),
  ];
}

/** @param {Room} room @param {boolean} isFirst */
export function drawRoom(room, isFirst) {
  const { start, outline, robot } = room;
  const arm = robot.radius_m / 2;
  const outside = outline.is_outside_kept_out ? EVERYWHERE : "";
  set(shapeById("fence"), { d: room.fence_m.length ? EVERYWHERE + ring(room.fence_m) : "" });
  set(shapeById("outline"), { d: outside + outline.rings_m.map(ring).join("") });
  set(shapeById("start"), { d: ring([[-arm, -arm], [arm, 0], [-arm, arm]]), transform: placedAt(start) });
  set(shapeById("body"), { transform: `scale(${robot.radius_m})` });
  shapeById("zones").replaceChildren(...room.zones.map(zoneShape));
  frame(extent(room), isFirst);
}

/**
 * Where a command would take the robot's nose, in the robot's own frame.
 * @param {number} speed @param {number} turnRate @param {number} radius
 */
function course(speed, turnRate, radius) {
  const turn = (turnRate * AHEAD_S) / COURSE_STEPS;
  const travel = (speed * AHEAD_S) / COURSE_STEPS;
  const nose = NOSE_RADII * radius;
  const points = [[radius, 0]];
  const axle = { x: 0, y: 0, heading: 0 };
  for (let step = 0; step < COURSE_STEPS; step++) {
    axle.x += travel * Math.cos(axle.heading + turn / 2);
    axle.y += travel * Math.sin(axle.heading + turn / 2);
    axle.heading += turn;
    points.push([axle.x + nose * Math.cos(axle.heading), axle.y + nose * Math.sin(axle.heading)]);
  }
  return speed || turnRate ? `M${points.join("L")}` : "";
}

/**
 * The outline of every place that the body could reach in braking: discs swept ahead and behind. As in the firmware's
 * check, the bounds on the turn, averaged over the travel, say how far to the side.
 * @param {Braking} braking @param {number} radius @param {number} headingError
 */
function brakingOutline(braking, radius, headingError) {
  const middle = (braking.mean_left_rad - braking.mean_right_rad) / 2;
  const halfSpread = (braking.mean_left_rad + braking.mean_right_rad) / 2 + headingError;

  /** @param {number} direction @returns The most of a forward travel that can go that way, as a share. */
  function shareTowards(direction) {
    const offMiddle = Math.abs(Math.atan2(Math.sin(direction - middle), Math.cos(direction - middle)));
    return Math.max(0, Math.cos(Math.max(0, offMiddle - halfSpread)));
  }

  // Each side touches the shape from one direction, and a corner is where two neighbours meet.
  const sides = Array.from({ length: BRAKING_CORNERS }, (_, index) => {
    const direction = (2 * Math.PI * index) / BRAKING_CORNERS;
    const travel = braking.forward_m * shareTowards(direction) + braking.backward_m * shareTowards(direction + Math.PI);
    return { x: Math.cos(direction), y: Math.sin(direction), reach: radius + travel };
  });
  return ring(sides.map((a, index) => {
    const b = sides[(index + 1) % BRAKING_CORNERS];
    const determinant = a.x * b.y - a.y * b.x;
    return [(a.reach * b.y - b.reach * a.y) / determinant, (b.reach * a.x - a.reach * b.x) / determinant];
  }));
}

/** @param {Point} place */
function extendTrail(place) {
  const step = distance(place, trail.at(-1) ?? [Infinity, Infinity]);
  if (step > TRAIL_STEP_M) {
    trail = step > JUMP_M ? [place] : [...trail.slice(-TRAIL_POINTS), place];
    set(shapeById("trail"), { points: trail.join(" ") });
    follow(place);
  }
}

/** @param {Point[]} route A lone goal is joined to the robot's place. @param {Point} place */
function drawRoute(route, place) {
  const goal = route.at(-1);
  const points = route.length === 1 ? [place, ...route] : route;
  set(shapeById("route"), { points: points.join(" ") });
  set(shapeById("goal"), goal ? { cx: goal[0], cy: goal[1], r: GOAL_RADIUS_M } : { r: 0 });
}

/** @param {Room} room @param {State} state */
export function drawRobot(room, state) {
  const { truth, braking } = state;
  const place = /** @type {Point} */ ([state.x_m, state.y_m]);
  const radius = room.robot.radius_m;
  const bound = radius + (state.pose_error_m ?? 0);
  set(shapeById("robot"), { transform: placedAt(state), opacity: state.pose_error_m === null ? 0.3 : 1 });
  set(shapeById("bound"), { r: bound });
  set(shapeById("braking"), { d: braking ? brakingOutline(braking, bound, state.heading_error_rad ?? 0) : "" });
  set(shapeById("asked"), { d: course(state.nominal_speed_m_s, state.nominal_turn_rate_rad_s, radius) });
  set(shapeById("allowed"), { d: course(state.speed_m_s ?? 0, state.turn_rate_rad_s ?? 0, radius) });

  // The true place of a virtual robot is worth drawing only where its own belief is visibly off.
  const isAstray = truth && distance([truth.x_m, truth.y_m], place) > radius / 10;
  set(shapeById("truth"), isAstray ? { cx: truth.x_m, cy: truth.y_m, r: radius } : { r: 0 });
  drawRoute(state.route_m, place);
  extendTrail(place);
}
