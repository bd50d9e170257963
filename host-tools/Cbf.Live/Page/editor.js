// Draws, moves, resizes and deletes zones in a draft. The robot knows nothing of it until it is sent.

/** @import { Point, Room, Zone } from "./messages" */
import { buttonById, clamp, distance, set, shape, shapeById } from "./dom.js";
import { zoneShape } from "./plan.js";
import { metresPerPixel } from "./viewport.js";

/** @typedef {(to: Point) => void} Drag What to call as the pointer moves. */

const HANDLE_PIXELS = 9;

/** @type {Record<string, string>} */
const HINTS = {
  disc: "Drag on the floor to draw a disc. Drag a zone to move it.",
  box: "Drag on the floor to draw a box. Drag a zone to move it.",
  polygon: "Click each corner, and then the first one again.",
};

/** @param {number} metres */
const toMillimetre = metres => Math.round(metres * 1000) / 1000;

/** @param {Point} point @returns {Point} */
const rounded = ([x, y]) => [toMillimetre(x), toMillimetre(y)];

/** @param {Zone} zone @returns {Point[]} The corners of a polygon, or one point on the rim of a disc. */
const gripsOf = zone => ("polygon_m" in zone ? zone.polygon_m : [[zone.center_m[0] + zone.radius_m, zone.center_m[1]]]);

export class Editor {
  #radii;
  #tool = "disc";

  /** @type {Zone | null} */
  #selected = null;

  /** @type {Point[]} The corners so far of a polygon that is being drawn. */
  #corners = [];

  /** @param {Room} room */
  constructor(room) {
    this.zones = structuredClone(room.zones);
    this.revision = room.revision;
    this.#radii = room.robot.zone_radius_m;
    this.draw();
  }

  get hint() {
    return HINTS[this.#tool];
  }

  /** @param {string} tool */
  choose(tool) {
    this.#tool = tool;
    this.#corners = [];
    this.draw();
  }

  remove() {
    this.zones = this.zones.filter(zone => zone !== this.#selected);
    this.#selected = null;
    this.#corners = [];
    this.draw();
  }

  /** Takes a polygon that lacks only its closing click as finished. */
  finish() {
    if (this.#corners.length > 2) {
      this.#add({ polygon_m: this.#corners });
    }
    this.#corners = [];
    this.draw();
  }

  /** @param {Point} point Of the floor. @param {DOMStringMap} pressed The data of the shape there. @returns {Drag} */
  press(point, pressed) {
    const drag = this.#begin(point, pressed);
    this.draw();
    return to => {
      drag?.(to);
      this.draw();
    };
  }

  draw() {
    const shapes = this.zones.map((zone, index) =>
      set(zoneShape(zone), { "data-zone": index, class: zone === this.#selected ? "zone selected" : "zone" }));
    const grips = this.#selected ? gripsOf(this.#selected) : this.#corners;
    const r = HANDLE_PIXELS * metresPerPixel();
    const handles = grips.map(([cx, cy], index) =>
      shape("circle", { class: "handle", cx, cy, r, "data-handle": index }));
    shapeById("draft").replaceChildren(...shapes, zoneShape({ polygon_m: this.#corners }), ...handles);
    buttonById("delete").disabled = !this.#selected && !this.#corners.length;
    for (const button of document.querySelectorAll("[data-shape]")) {
      set(button, { "aria-pressed": button.getAttribute("data-shape") === this.#tool });
    }
  }

  /** @param {Point} point @param {DOMStringMap} pressed @returns {Drag | null} */
  #begin(point, { zone, handle }) {
    const isAmidPolygon = this.#corners.length > 0;
    if (handle && this.#selected && !isAmidPolygon) {
      return this.#reshape(this.#selected, Number(handle));
    }
    if (zone && !isAmidPolygon) {
      this.#selected = this.zones[Number(zone)];
      return this.#shift(this.#selected, point);
    }
    this.#selected = null;
    if (this.#tool === "polygon") {
      this.#addCorner(point);
      return null;
    }
    return this.#create(point);
  }

  /** @param {Zone} zone */
  #add(zone) {
    this.zones.push(zone);
    this.#selected = zone;
    return zone;
  }

  /** @param {Point} point */
  #addCorner(point) {
    const nearM = 2 * HANDLE_PIXELS * metresPerPixel();
    if (this.#corners.length > 2 && distance(point, this.#corners[0]) < nearM) {
      this.finish();
    } else if (!this.#corners.some(corner => distance(point, corner) < nearM)) {
      this.#corners.push(rounded(point));
    }
  }

  /** @param {Zone} zone @param {Point} from @returns {Drag} */
  #shift(zone, from) {
    const before = structuredClone(zone);
    return to => {
      /** @param {Point} point */
      const moved = ([x, y]) => rounded([x + to[0] - from[0], y + to[1] - from[1]]);
      if ("polygon_m" in before) {
        Object.assign(zone, { polygon_m: before.polygon_m.map(moved) });
      } else {
        Object.assign(zone, { center_m: moved(before.center_m) });
      }
    };
  }

  /** @param {Zone} zone @param {number} grip @returns {Drag} */
  #reshape(zone, grip) {
    return to => {
      if ("polygon_m" in zone) {
        zone.polygon_m[grip] = rounded(to);
      } else {
        // A disc's radius stays within what the robot file certifies.
        zone.radius_m = clamp(toMillimetre(distance(to, zone.center_m)), ...this.#radii);
      }
    };
  }

  /**
   * The zone appears once the pointer has moved, so that a click only clears the selection.
   * @param {Point} from @returns {Drag}
   */
  #create(from) {
    const [left, bottom] = rounded(from);
    return to => {
      const [right, top] = rounded(to);
      if (this.#tool === "disc") {
        const disc = this.#selected ?? this.#add({ center_m: [left, bottom], radius_m: 0 });
        this.#reshape(disc, 0)(to);
      } else if (right !== left && top !== bottom) {
        const box = this.#selected ?? this.#add({ polygon_m: [] });
        Object.assign(box, { polygon_m: [[left, bottom], [right, bottom], [right, top], [left, top]] });
      }
    };
  }
}
