// The geometry of zones. Each function gives a new zone, and leaves its argument as it is.

/** @import { Point, Zone } from "./messages" */
import { distance } from "./dom.js";

/** A corner that turns by more than this is cut off square when it grows, since its tip would reach far out. */
const SHARP_TURN_RAD = 0.6 * Math.PI;

/** @param {number} metres */
export const toMillimetre = metres => Math.round(metres * 1000) / 1000;

/** @param {Point} point @returns {Point} */
export const rounded = ([x, y]) => [toMillimetre(x), toMillimetre(y)];

/** @param {number[]} values */
export function span(values) {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  const most = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return { least, most, middle: (least + most) / 2, size: most - least };
}

/** @param {Point} center @param {number} reach @returns {Point[]} Two opposite corners. */
export const squareRound = ([x, y], reach) => [[x - reach, y - reach], [x + reach, y + reach]];

/** @param {Zone} zone @returns {Point[]} Points that reach as far along each axis as the zone does. */
export const extremes = zone => ("polygon_m" in zone ? zone.polygon_m : squareRound(zone.center_m, zone.radius_m));

/** @param {Zone} zone Gives its span along x, and along y. */
export const spans = zone => [0, 1].map(axis => span(extremes(zone).map(point => point[axis])));

/**
 * @param {Zone} zone @param {(point: Point) => Point} move For each corner, or a disc's centre.
 * @param {number} radiusFactor @returns {Zone}
 */
function mapped(zone, move, radiusFactor) {
  return "polygon_m" in zone
    ? { polygon_m: zone.polygon_m.map(corner => rounded(move(corner))) }
    : { center_m: rounded(move(zone.center_m)), radius_m: toMillimetre(radiusFactor * zone.radius_m) };
}

/** @param {Zone} zone @param {number} dx @param {number} dy */
export const shifted = (zone, dx, dy) => mapped(zone, ([x, y]) => [x + dx, y + dy], 1);

/** @param {Zone} zone @param {number[]} pivot @param {number} alongX A disc takes only this. @param {number} alongY */
export const scaled = (zone, [px, py], alongX, alongY = alongX) =>
  mapped(zone, ([x, y]) => [px + alongX * (x - px), py + alongY * (y - py)], alongX);

/** @param {Point[]} ring @param {number} index It may lie one beyond either end. */
export const cornerOf = (ring, index) => ring[(index + ring.length) % ring.length];

/** @param {Point[]} ring */
function isClockwise(ring) {
  const areas = ring.map(([x, y], index) => x * cornerOf(ring, index + 1)[1] - y * cornerOf(ring, index + 1)[0]);
  return areas.reduce((sum, area) => sum + area, 0) < 0;
}

/** @param {Point[]} ring @param {number} index Gives how the outline arrives at a corner, and turns left there. */
function bendAt(ring, index) {
  const [before, corner, after] = [-1, 0, 1].map(step => cornerOf(ring, index + step));
  const arrival = Math.atan2(corner[1] - before[1], corner[0] - before[0]);
  const departure = Math.atan2(after[1] - corner[1], after[0] - corner[0]);
  const turn = Math.atan2(Math.sin(departure - arrival), Math.cos(departure - arrival));
  return { arrival, turn, shorterSide: Math.min(distance(before, corner), distance(corner, after)) };
}

/**
 * Fills each notch that is too small for the growth, whose sides would otherwise pass through each other.
 * @param {Point[]} ring Counter-clockwise. @param {number} by @returns {Point[]}
 */
function withoutNotches(ring, by) {
  const notch = ring.findIndex((_, index) => {
    const { turn, shorterSide } = bendAt(ring, index);
    return by * Math.tan(-turn / 2) > shorterSide / 2;
  });
  return notch < 0 ? ring : withoutNotches(ring.filter((_, index) => index !== notch), by);
}

/** @param {Point[]} corners @param {number} by @returns {Point[]} */
function grownRing(corners, by) {
  const distinct = corners.filter((corner, index) => distance(corner, cornerOf(corners, index + 1)) > 0);
  const ring = withoutNotches(isClockwise(distinct) ? distinct.reverse() : distinct, by);
  return ring.flatMap(([x, y], index) => {
    const { arrival, turn } = bendAt(ring, index);
    const shares = turn > SHARP_TURN_RAD ? [1 / 4, 3 / 4] : [1 / 2];
    const reach = by / Math.cos(turn * shares[0]);
    return shares.map(share => {
      const outward = arrival - Math.PI / 2 + share * turn;
      return rounded([x + reach * Math.cos(outward), y + reach * Math.sin(outward)]);
    });
  });
}

/** @param {Zone} zone @param {number} by @returns {Zone} It holds every point that is so near to the zone. */
export function grown(zone, by) {
  return "polygon_m" in zone
    ? { polygon_m: grownRing(zone.polygon_m, by) }
    : { center_m: zone.center_m, radius_m: toMillimetre(zone.radius_m + by) };
}
