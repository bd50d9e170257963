// The camera's picture under the plan. It is taken away as soon as it may no longer be the floor as it is.

/** @import { FloorSight, Survey } from "./messages" */
import { byId, find, say, set, shapeById } from "./dom.js";

const PAUSE_MS = 400;

/** A picture that was asked for longer ago than this is not shown. It leaves room for a slow phone. */
const STALE_MS = 3000;

const toggle = find("pictured", HTMLInputElement);
let survey = /** @type {Survey | null} */ (null);
let trouble = /** @type {string | null} */ ("the camera is starting.");
let askedMs = 0;
let isFilming = false;

/**
 * The geometry of the last picture, while pictures are switched on. It outlasts the picture itself, since a user may
 * finish an outline just after that has gone.
 */
export const lastSurvey = () => (toggle.checked ? survey : null);

/** Shows the picture, or else why there is none. */
function refreshFloor() {
  const isStale = performance.now() - askedMs > STALE_MS;
  const cause = trouble ?? (isStale ? "no new one has come." : null);
  document.body.classList.toggle("pictured", toggle.checked && !cause);
  byId("no-picture").hidden = !(isFilming && toggle.checked && cause);
  say(byId("no-picture"), `No picture of the floor: ${cause}`);
}

/** @param {NonNullable<FloorSight["picture"]>} picture */
async function show({ jpeg, ...next }) {
  const href = `data:image/jpeg;base64,${jpeg}`;

  // Decoded first, so that the old picture is never shown in the new one's place.
  await Object.assign(new Image(), { src: href }).decode();
  const [width, height] = next.size_m;
  set(shapeById("picture"), { href, x: next.low_m[0], y: -next.low_m[1] - height, width, height });
  set(shapeById("below-lens"), { transform: `translate(${next.lens_m[0]} ${next.lens_m[1]})` });
  survey = next;
}

async function fetchFloor() {
  const nowMs = performance.now();
  try {
    const answer = await fetch(new URL("floor", import.meta.url), { signal: AbortSignal.timeout(STALE_MS) });
    const sight = /** @type {FloorSight} */ (await answer.json());
    if (sight.picture) {
      await show(sight.picture);
    }
    trouble = sight.picture ? null : String(sight.trouble);
    askedMs = nowMs;
  } catch {
    trouble = "cbf does not answer.";
  }
}

/** Asks for each picture once the last has come, so a slow network gets fewer. */
export function showFloor() {
  if (isFilming) {
    return;
  }
  isFilming = true;
  byId("picture-switch").hidden = false;
  let isFetching = false;
  setInterval(async () => {
    refreshFloor();
    if (toggle.checked && !document.hidden && !isFetching) {
      isFetching = true;
      await fetchFloor();
      isFetching = false;
      refreshFloor();
    }
  }, PAUSE_MS);
}

toggle.onchange = refreshFloor;
document.addEventListener("visibilitychange", refreshFloor);
