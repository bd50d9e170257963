// Draws the room and the robot from above.

import { byId, set, shape } from "./dom.js";
import { follow, frame } from "./viewport.js";

const TRAIL_POINTS = 600, TRAIL_STEP_M = 0.01, JUMP_M = 0.25;

/** How far ahead the two commands are drawn. Much further, and an allowed one would seem to lead into a keep-out. */
const AHEAD_S = 0.4;
const EVERYWHERE = "M-1000 -1000H1000V1000H-1000Z";

let trail = [];

const ring = points => (points.length ? `M${points.join("L")}Z` : "");

export function zoneShape(zone) {
  return zone.polygon_m
    ? shape("path", { class: "zone", d: ring(zone.polygon_m) })
    : shape("circle", { class: "zone", cx: zone.center_m[0], cy: zone.center_m[1], r: zone.radius_m });
}

function extent(room) {
  const round = ([x, y], reach) => [[x - reach, y - reach], [x + reach, y + reach]];
  if (room.fence_m.length) {
    return room.fence_m;
  }
  const zones = room.zones.flatMap(zone => zone.polygon_m ?? round(zone.center_m, zone.radius_m));
  return [...room.outline.rings_m.flat(), ...zones, ...round([room.start.x_m, room.start.y_m], room.outline.is_outside_kept_out ? 0 : 1.2)];
}

export function drawRoom(room, isFirst) {
  const { start, outline, robot } = room;
  const arm = robot.radius_m / 2;
  set(byId("fence"), { d: room.fence_m.length ? EVERYWHERE + ring(room.fence_m) : "" });
  set(byId("outline"), { d: (outline.is_outside_kept_out ? EVERYWHERE : "") + outline.rings_m.map(ring).join("") });
  set(byId("start"), {
    d: `M${-arm} ${-arm}L${arm} 0L${-arm} ${arm}Z`,
    transform: `translate(${start.x_m} ${start.y_m}) rotate(${degrees(start.heading_rad)})`,
  });
  set(byId("body"), { transform: `scale(${robot.radius_m})` });
  byId("zones").replaceChildren(...room.zones.map(zoneShape));
  frame(extent(room), isFirst);
}

const degrees = radians => (radians * 180) / Math.PI;

/** Where a command would take the robot's nose, in the robot's own frame. */
function course(speed, turnRate, radius) {
  const STEPS = 16;
  const points = [[radius, 0]];
  let [x, y, heading] = [0, 0, 0];
  for (let step = 0; step < STEPS; step++) {
    const turn = (turnRate * AHEAD_S) / STEPS, travel = (speed * AHEAD_S) / STEPS;
    [x, y, heading] = [x + travel * Math.cos(heading + turn / 2), y + travel * Math.sin(heading + turn / 2), heading + turn];
    points.push([x + 1.25 * radius * Math.cos(heading), y + 1.25 * radius * Math.sin(heading)]);
  }
  return speed || turnRate ? `M${points.join("L")}` : "";
}

/**
 * The outline of every place that the body could reach in braking: discs swept ahead and behind. As in the firmware's check,
 * the bounds on the turn, averaged over the travel, say how far to the side.
 */
function brakingOutline(braking, radius, headingError) {
  const CORNERS = 64;
  const [least, most] = [-braking.mean_right_rad - headingError, braking.mean_left_rad + headingError];
  const reach = (direction, travel) => {
    const off = Math.abs(Math.atan2(Math.sin(direction - (least + most) / 2), Math.cos(direction - (least + most) / 2)));
    return travel * Math.max(0, Math.cos(Math.max(0, off - (most - least) / 2)));
  };

  // Each side touches the shape from one direction, and a corner is where two neighbours meet.
  const sides = Array.from({ length: CORNERS }, (_, index) => {
    const direction = (2 * Math.PI * index) / CORNERS;
    return [direction, radius + reach(direction, braking.forward_m) + reach(direction + Math.PI, braking.backward_m)];
  });
  return ring(sides.map(([first, a], index) => {
    const [second, b] = sides[(index + 1) % CORNERS], sine = Math.sin(second - first);
    return [(a * Math.sin(second) - b * Math.sin(first)) / sine, (b * Math.cos(first) - a * Math.cos(second)) / sine];
  }));
}

function extendTrail(x, y) {
  const [lastX, lastY] = trail.at(-1) ?? [Infinity, Infinity];
  const step = Math.hypot(x - lastX, y - lastY);
  if (step > TRAIL_STEP_M) {
    trail = step > JUMP_M ? [[x, y]] : [...trail.slice(-TRAIL_POINTS), [x, y]];
    set(byId("trail"), { points: trail.join(" ") });
    follow(x, y);
  }
}

export function drawRobot(room, state) {
  const { x_m: x, y_m: y, truth, braking, route_m: route } = state;
  const radius = room.robot.radius_m, bound = radius + (state.pose_error_m ?? 0);
  const isKnown = state.pose_error_m !== null;
  set(byId("robot"), { transform: `translate(${x} ${y}) rotate(${degrees(state.heading_rad)})`, opacity: isKnown ? 1 : 0.3 });
  set(byId("bound"), { r: bound });
  set(byId("braking"), { d: braking ? brakingOutline(braking, bound, state.heading_error_rad ?? 0) : "" });
  set(byId("asked"), { d: course(state.nominal_speed_m_s, state.nominal_turn_rate_rad_s, radius) });
  set(byId("allowed"), { d: course(state.speed_m_s, state.turn_rate_rad_s, radius) });

  // The true place of a virtual robot is worth drawing only where its own belief is visibly off.
  const isAstray = truth && Math.hypot(truth.x_m - x, truth.y_m - y) > radius / 10;
  set(byId("truth"), isAstray ? { cx: truth.x_m, cy: truth.y_m, r: radius } : { r: 0 });
  set(byId("route"), { points: route.length > 1 ? route.join(" ") : route.length ? [[x, y], ...route].join(" ") : "" });
  set(byId("goal"), route.length ? { cx: route.at(-1)[0], cy: route.at(-1)[1], r: 0.05 } : { r: 0 });
  extendTrail(x, y);
}
