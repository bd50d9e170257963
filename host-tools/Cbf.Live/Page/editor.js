// Draws, moves, resizes and deletes zones in a draft. The robot knows nothing of it until it is sent.

import { byId, clamp, set, shape } from "./dom.js";
import { zoneShape } from "./plan.js";
import { metresPerPixel } from "./viewport.js";

const HANDLE_PIXELS = 9;

const HINTS = {
  disc: "Drag on the floor to draw a disc. Drag a zone to move it.",
  box: "Drag on the floor to draw a box. Drag a zone to move it.",
  polygon: "Click each corner, and then the first one again.",
};

const toMillimetre = metres => Math.round(metres * 1000) / 1000;
const rounded = point => point.map(toMillimetre);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export class Editor {
  #radii;
  #selected = null;
  #tool = "disc";

  /** The corners so far of a polygon that is being drawn. */
  #corners = [];

  constructor(room) {
    this.zones = structuredClone(room.zones);
    this.revision = room.revision;
    this.#radii = room.robot.zone_radius_m;
    this.draw();
  }

  get hint() {
    return HINTS[this.#tool];
  }

  choose(tool) {
    [this.#tool, this.#corners] = [tool, []];
    this.draw();
  }

  remove() {
    this.zones = this.zones.filter(zone => zone !== this.#selected);
    [this.#selected, this.#corners] = [null, []];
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

  /** Begins a drag at a point of the floor, and returns what to call as the pointer moves. */
  press(point, target) {
    const { zone, handle } = target.dataset;
    const move = this.#corners.length ? this.#addCorner(point)
      : handle ? this.#reshape(this.#selected, Number(handle))
      : zone ? this.#shift(this.zones[zone], point)
      : this.#tool === "polygon" ? this.#addCorner(point)
      : this.#create(point);
    this.draw();
    return to => {
      move?.(to);
      this.draw();
    };
  }

  draw() {
    const size = HANDLE_PIXELS * metresPerPixel();
    const handle = ([cx, cy], index) => shape("circle", { class: "handle", cx, cy, r: size, "data-handle": index });
    const shapes = this.zones.map((zone, index) =>
      set(zoneShape(zone), { "data-zone": index, class: zone === this.#selected ? "zone selected" : "zone" }));
    const selected = this.#selected;
    const grips = !selected ? this.#corners : selected.polygon_m ?? [[selected.center_m[0] + selected.radius_m, selected.center_m[1]]];
    byId("draft").replaceChildren(...shapes, zoneShape({ polygon_m: this.#corners }), ...grips.map(handle));
    byId("delete").disabled = !selected && !this.#corners.length;
    for (const button of document.querySelectorAll("[data-shape]")) {
      set(button, { "aria-pressed": button.dataset.shape === this.#tool });
    }
  }

  #add(zone) {
    this.zones.push(zone);
    return (this.#selected = zone);
  }

  #addCorner(point) {
    this.#selected = null;
    const isNear = corner => distance(point, corner) < 2 * HANDLE_PIXELS * metresPerPixel();
    if (this.#corners.length > 2 && isNear(this.#corners[0])) {
      this.finish();
    } else if (!this.#corners.some(isNear)) {
      this.#corners.push(rounded(point));
    }
  }

  #shift(zone, from) {
    const before = structuredClone((this.#selected = zone));
    return to => {
      const moved = ([x, y]) => rounded([x + to[0] - from[0], y + to[1] - from[1]]);
      Object.assign(zone, before.polygon_m ? { polygon_m: before.polygon_m.map(moved) } : { center_m: moved(before.center_m) });
    };
  }

  /** A disc's radius stays within what the robot file certifies. */
  #reshape(zone, corner) {
    return to => {
      if (zone.polygon_m) {
        zone.polygon_m[corner] = rounded(to);
      } else {
        zone.radius_m = clamp(toMillimetre(distance(to, zone.center_m)), ...this.#radii);
      }
    };
  }

  /** The zone appears once the pointer has moved, so that a click only clears the selection. */
  #create(from) {
    const [left, bottom] = rounded(from);
    this.#selected = null;
    return to => {
      const [right, top] = rounded(to);
      if (this.#tool === "disc") {
        this.#reshape(this.#selected ?? this.#add({ center_m: [left, bottom] }))(to);
      } else if (right !== left && top !== bottom) {
        (this.#selected ?? this.#add({})).polygon_m = [[left, bottom], [right, bottom], [right, top], [left, top]];
      }
    };
  }
}
