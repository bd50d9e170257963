// What cbf sends to the page, as PageView.cs and StreamLine.cs write it. Only the type checker reads this file.

export type Point = [x: number, y: number];
export type Pose = { x_m: number; y_m: number; heading_rad: number };
export type Disc = { center_m: Point; radius_m: number };
export type Polygon = { polygon_m: Point[] };
export type Zone = Disc | Polygon;
export type Advice = { kind: string; what: string; remedy: string };
export type Braking = { forward_m: number; backward_m: number; mean_left_rad: number; mean_right_rad: number };

/** Sent first, and again whenever it changes. */
export interface Room {
  type: "room";
  revision: number;
  file: string;
  is_saved: boolean;
  is_virtual: boolean;
  is_filtered: boolean;
  is_guaranteed: boolean;
  has_camera: boolean;
  robot: {
    name: string;
    radius_m: number;
    top_speed_m_s: number;
    top_turn_rate_rad_s: number;
    zone_radius_m: [least: number, most: number];
  };
  start: Pose;
  fence_m: Point[];
  zones: (Zone & { index: number })[];
  outline: { rings_m: Point[][]; is_outside_kept_out: boolean };
}

/** Sent in every period. */
export interface State extends Pose {
  type: "state";
  sent_ms: number;
  state: string;
  activity: string;
  limit: string;
  fault_number: number;
  is_busy: boolean;
  driver: "you" | "other" | null;
  pose_error_m: number | null;
  heading_error_rad: number | null;
  clearance_m: number;
  nominal_speed_m_s: number;
  nominal_turn_rate_rad_s: number;
  speed_m_s: number | null;
  turn_rate_rad_s: number | null;
  route_m: Point[];
  braking: Braking | null;
  advice: Advice[];
  notice: { number: number; text: string; is_refusal: boolean } | null;
  truth?: Pose & { clearance_m: number | null };
}

/** The geometry of a picture of the floor, as Rectifier.cs writes it. */
export interface Survey {
  low_m: Point;
  size_m: Point;
  lens_m: [x: number, y: number, height: number];
  errors: { step_m: number; floor_m: (number | null)[][]; raised_m: (number | null)[][]; height_m: number };
}

/** The answer to a request for "floor". It has one of the two. */
export type FloorSight = { picture?: Survey & { jpeg: string }; trouble?: string };

// The rest stays within the page, while zones are edited.

/** The picture that an outline was drawn on: its errors there, for a point of the floor and one of the most height. */
export type Tracing = { lensM: Survey["lens_m"]; floorErrorM: number; raisedErrorM: number; mostHeightM: number };

/** An outline as it was drawn. With a height, it is that of a thing's top. */
export type Draft = { zone: Zone; index?: number; tracing?: Tracing; heightM?: number };
export type Layout = { zones: Draft[]; fence: Draft };
