// Draws, moves, resizes and deletes zones and the fence in a draft. The robot knows nothing of it until it is sent.

/** @import { Draft, Layout, Point, Room, Zone } from "./messages" */
import { buttonById, clamp, distance, set, shape, shapeById } from "./dom.js";
import { lastSurvey } from "./floor.js";
import { baseOf, History } from "./history.js";
import { zoneShape } from "./plan.js";
import { cornerOf, rounded, shifted, toMillimetre } from "./shapes.js";
import { setSize, showSizes } from "./sizes.js";
import { footOf, keepOutOf, trace } from "./tracing.js";
import { metresPerPixel } from "./viewport.js";

/** @typedef {(to: Point) => void} Drag What to call as the pointer moves. */

const HANDLE_PIXELS = 7;
const FEWEST_CORNERS = 3;

/** @type {Record<string, string>} */
const HINTS = {
  disc: "Drag from its middle to draw a disc. Drag a zone to move it.",
  box: "Drag from corner to corner to draw a box. Drag a zone to move it.",
  polygon: "Click each corner, and then the first one again.",
  fence: "Drag a corner, or a dot to add one. Keep inside real walls by the picture's error.",
  pan: "Drag to move the view.",
};
const NO_FENCE_HINT = "Drag from corner to corner to draw a fence round the robot.";

/** @param {Zone} zone @returns {Point[]} The corners of a polygon, or one point on the rim of a disc. */
const gripsOf = zone => ("polygon_m" in zone ? zone.polygon_m : [[zone.center_m[0] + zone.radius_m, zone.center_m[1]]]);

/** @param {Point[]} ring @returns {Point[]} The middle of the side that follows each corner. */
const middlesOf = ring => ring.map(([x, y], index) => {
  const [nextX, nextY] = cornerOf(ring, index + 1);
  return rounded([(x + nextX) / 2, (y + nextY) / 2]);
});

/** @param {Draft} draft Gives its foot, and the upright edges from there to its top as the camera would show them. */
function footShapes(draft) {
  const foot = footOf(draft);
  const edges = gripsOf(foot).map((corner, index) => `M${corner}L${gripsOf(draft.zone)[index]}`);
  return [set(zoneShape(foot), { class: "foot" }), shape("path", { class: "lean", d: edges.join("") })];
}

/** @param {Room} room @returns {Layout} */
function layoutOf({ zones, fence_m }) {
  return structuredClone({
    zones: zones.map(zone => ({ zone, index: zone.index })),
    fence: { zone: { polygon_m: fence_m } },
  });
}

export class Editor {
  #radii;
  #layout;
  #history;
  #tool = "disc";

  /** @type {Draft | null} */
  #selected = null;

  /** @type {number | null} The corner of the fence that is selected. */
  #corner = null;

  /** @type {Point[]} The corners so far of a polygon that is being drawn. */
  #corners = [];

  /** @param {Room} room @param {Layout} [kept] A draft from before a reload. */
  constructor(room, kept) {
    this.base = baseOf(room);
    this.revision = room.revision;
    this.#radii = room.robot.zone_radius_m;
    this.#history = new History(this.base, layoutOf(room));
    this.#layout = kept ?? layoutOf(room);
    this.commit();
  }

  get hint() {
    return this.#isFencing && !this.#fenceCorners.length ? NO_FENCE_HINT : HINTS[this.#tool];
  }

  /** What the robot is to be given. */
  get request() {
    const zones = this.#layout.zones.map(draft => ({ ...this.#keepOut(draft), index: draft.index }));
    return { revision: this.revision, zones, fence_m: this.#fenceCorners };
  }

  get #isFencing() {
    return this.#tool === "fence";
  }

  get #fenceCorners() {
    return gripsOf(this.#layout.fence.zone);
  }

  get #selection() {
    const fence = this.#fenceCorners.length ? this.#layout.fence : null;
    const draft = this.#isFencing ? fence : this.#selected;
    return draft && { draft, corner: this.#corner, isFence: this.#isFencing };
  }

  get #canRemove() {
    if (this.#isFencing) {
      return this.#corner !== null && this.#fenceCorners.length > FEWEST_CORNERS;
    }
    return Boolean(this.#selected) || this.#corners.length > 0;
  }

  /** @param {string} tool */
  choose(tool) {
    this.finish();
    this.#tool = tool;
    this.#deselect();
    this.commit();
  }

  remove() {
    if (!this.#canRemove) {
      return;
    }
    if (this.#corner === null) {
      this.#layout.zones = this.#layout.zones.filter(draft => draft !== this.#selected);
    } else {
      this.#fenceCorners.splice(this.#corner, 1);
    }
    this.#deselect();
    this.commit();
  }

  /** Amid a polygon, it takes back the last corner. */
  undo() {
    if (!this.#corners.pop()) {
      this.#restore(this.#history.go(-1));
    }
    this.commit();
  }

  redo() {
    this.#restore(this.#history.go(1));
    this.commit();
  }

  /** @param {string} name Of a field. @param {number} metres */
  type(name, metres) {
    const selection = this.#selection;
    if (!selection) {
      return;
    }
    setSize(selection, name, metres, this.#radii);
    // An outline from before the camera was moved leans away from where the camera was then.
    const lensM = lastSurvey()?.lens_m;
    if (selection.draft.tracing?.lensM.every((coordinate, axis) => coordinate === lensM?.[axis])) {
      this.#trace(selection.draft);
    }
    this.commit();
  }

  /** Takes a polygon that lacks only its closing click as finished. */
  finish() {
    if (this.#corners.length >= FEWEST_CORNERS) {
      this.#trace(this.#add({ polygon_m: this.#corners }));
    }
    this.#corners = [];
    this.commit();
  }

  /**
   * @param {Point} point Of the floor. @param {DOMStringMap} pressed The data of the shape there.
   * @returns {Drag | null} Null if the drag is to move the view.
   */
  press(point, pressed) {
    if (this.#tool === "pan") {
      return null;
    }
    const drag = this.#isFencing ? this.#beginOnFence(point, pressed) : this.#beginOnZones(point, pressed);
    this.draw();
    return to => {
      drag?.(to);
      if (this.#selected && drag) {
        this.#trace(this.#selected);
      }
      showSizes(this.#selection);
      this.draw();
    };
  }

  /** Ends a step that Undo can take back. */
  commit() {
    this.#history.record(this.#layout);
    showSizes(this.#selection);
    this.draw();
  }

  draw() {
    const zones = this.#layout.zones.flatMap((draft, index) => this.#shapesOf(draft, index));
    const fence = set(zoneShape(this.#layout.fence.zone), { class: "fence" });
    const begun = set(zoneShape({ polygon_m: this.#corners }), { class: "traced" });
    shapeById("draft").replaceChildren(fence, ...zones, begun, ...this.#handles());
    buttonById("delete").disabled = !this.#canRemove;
    buttonById("undo").disabled = !this.#history.canUndo && !this.#corners.length;
    buttonById("redo").disabled = !this.#history.canRedo;
    for (const button of document.querySelectorAll("[data-shape]")) {
      set(button, { "aria-pressed": button.getAttribute("data-shape") === this.#tool });
    }
  }

  /** @param {Draft} draft */
  #keepOut(draft) {
    return keepOutOf(draft, this.#radii[0]);
  }

  /** @param {Draft} draft @param {number} index Gives the keep-out, and the outline and foot that it comes from. */
  #shapesOf(draft, index) {
    const style = draft === this.#selected ? "zone selected" : "zone";
    const keepOut = set(zoneShape(this.#keepOut(draft)), { "data-zone": index, class: style });
    if (!draft.tracing) {
      return [keepOut];
    }
    const outline = set(zoneShape(draft.zone), { "data-zone": index, class: "traced" });
    return [keepOut, ...(draft.heightM ? footShapes(draft) : []), outline];
  }

  #handles() {
    const r = HANDLE_PIXELS * metresPerPixel();
    const draft = this.#selection?.draft;
    const grips = (draft ? gripsOf(draft.zone) : this.#corners).map(([cx, cy], index) =>
      shape("circle", { class: index === this.#corner ? "handle chosen" : "handle", cx, cy, r, "data-handle": index }));
    const middles = middlesOf(this.#isFencing ? this.#fenceCorners : []).map(([cx, cy], index) =>
      shape("circle", { class: "handle middle", cx, cy, r, "data-side": index }));
    return [...middles, ...grips];
  }

  #deselect() {
    this.#selected = null;
    this.#corner = null;
    this.#corners = [];
  }

  /** @param {Layout} layout */
  #restore(layout) {
    const index = this.#layout.zones.findIndex(draft => draft === this.#selected);
    const isSameList = layout.zones.length === this.#layout.zones.length;
    this.#deselect();
    this.#layout = layout;
    this.#selected = (isSameList && layout.zones[index]) || null;
  }

  /** @param {Draft} draft It has been placed by eye, so it takes on the error of the picture, if there is one. */
  #trace(draft) {
    const survey = lastSurvey();
    draft.tracing = (survey && trace(survey, draft.zone)) ?? draft.tracing;
  }

  /** @param {Point} point @param {DOMStringMap} pressed @returns {Drag | null} */
  #beginOnFence(point, { handle, side }) {
    const { fence } = this.#layout;
    if (!this.#fenceCorners.length) {
      return this.#stretchBox(point, polygon_m => Object.assign(fence, { zone: { polygon_m } }));
    }
    this.#corner = handle ? Number(handle) : null;
    if (side) {
      this.#corner = Number(side) + 1;
      this.#fenceCorners.splice(this.#corner, 0, middlesOf(this.#fenceCorners)[Number(side)]);
    }
    return this.#corner === null ? null : this.#reshape(fence, this.#corner);
  }

  /** @param {Point} point @param {DOMStringMap} pressed @returns {Drag | null} */
  #beginOnZones(point, { zone, handle }) {
    const isAmidPolygon = this.#corners.length > 0;
    if (handle && this.#selected && !isAmidPolygon) {
      return this.#reshape(this.#selected, Number(handle));
    }
    if (zone && !isAmidPolygon) {
      this.#selected = this.#layout.zones[Number(zone)];
      return this.#shift(this.#selected, point);
    }
    this.#selected = null;
    if (this.#tool === "polygon") {
      this.#addCorner(point);
      return null;
    }

    // The zone appears once the pointer has moved, so that a click only clears the selection.
    /** @param {Zone} drawn */
    const put = drawn => Object.assign(this.#selected ?? this.#add(drawn), { zone: drawn });
    if (this.#tool === "box") {
      return this.#stretchBox(point, polygon_m => put({ polygon_m }));
    }
    return to => put({ center_m: rounded(point), radius_m: this.#radius(point, to) });
  }

  /** @param {Zone} zone */
  #add(zone) {
    this.#selected = { zone };
    this.#layout.zones.push(this.#selected);
    return this.#selected;
  }

  /** @param {Point} point */
  #addCorner(point) {
    const nearM = 2 * HANDLE_PIXELS * metresPerPixel();
    if (this.#corners.length >= FEWEST_CORNERS && distance(point, this.#corners[0]) < nearM) {
      this.finish();
    } else if (!this.#corners.some(corner => distance(point, corner) < nearM)) {
      this.#corners.push(rounded(point));
    }
  }

  /** @param {Point} center @param {Point} rim A disc's radius stays within what the robot file certifies. */
  #radius(center, rim) {
    return clamp(toMillimetre(distance(center, rim)), ...this.#radii);
  }

  /** @param {Draft} draft @param {Point} from @returns {Drag} */
  #shift(draft, from) {
    const before = draft.zone;
    return to => {
      draft.zone = shifted(before, to[0] - from[0], to[1] - from[1]);
    };
  }

  /** @param {Draft} draft @param {number} grip @returns {Drag} */
  #reshape({ zone }, grip) {
    return to => {
      if ("polygon_m" in zone) {
        zone.polygon_m[grip] = rounded(to);
      } else {
        zone.radius_m = this.#radius(zone.center_m, to);
      }
    };
  }

  /** @param {Point} from @param {(corners: Point[]) => void} put @returns {Drag} */
  #stretchBox(from, put) {
    const [left, bottom] = rounded(from);
    return to => {
      const [right, top] = rounded(to);
      if (right !== left && top !== bottom) {
        put([[left, bottom], [right, bottom], [right, top], [left, top]]);
      }
    };
  }
}
