// The words and figures beside the plan.

/** @import { Advice, Room, State } from "./messages" */
import { byId, clamp, find, say } from "./dom.js";
import { millimetres } from "./lengths.js";

const NOTICE_MS = 4000;
const REFUSAL_MS = 10000;
const PICTURE_MS = 500;

/** @type {Record<string, string | undefined>} */
const LIMITS = {
  barrier: "Steering round a keep-out.",
  hold_and_brake: "Holding back, so that it can still stop.",
  late: "Braking, because this period came late.",
  pose_jump: "Braking, because the pose has jumped.",
  waived: "Backing out of a keep-out.",
};

let shownAdvice = "";
let noticeTimer = 0;
let isFilming = false;

/** @param {State} state */
const isInContact = state => (state.truth?.clearance_m ?? 0) < 0;

/**
 * @param {string} id @param {number} asked @param {number} allowed
 * @param {number} rightEnd The value that fills a bar to the right. @param {string} unit
 */
function gauge(id, asked, allowed, rightEnd, unit) {
  const [askedBar, allowedBar] = byId(id).querySelectorAll("i");
  const [figures] = byId(id).querySelectorAll("output");
  askedBar.style.transform = `scaleX(${clamp(asked / rightEnd, -1, 1)})`;
  allowedBar.style.transform = `scaleX(${clamp(allowed / rightEnd, -1, 1)})`;
  say(figures, `${asked.toFixed(2)} → ${allowed.toFixed(2)} ${unit}`);
}

/** @param {string} text @param {"good" | "bad" | ""} mood */
export function showStatus(text, mood = "") {
  say(byId("status"), text);
  byId("status").className = mood;
}

/** @param {State} state */
function showStatusOf(state) {
  if (isInContact(state)) {
    showStatus("Contact!", "bad");
  } else if (state.is_busy) {
    showStatus("Changing");
  } else if (state.state === "faulted") {
    showStatus(`Fault ${state.fault_number}`, "bad");
  } else if (state.state === "running") {
    showStatus(state.driver === "other" ? "Driven from another page" : "Armed", "good");
  } else if (state.state === "disarmed") {
    showStatus(state.activity === "arrived" ? "Arrived" : "Stopped");
  } else {
    showStatus("Calibrating: keep it still");
  }
}

/** @param {Advice} advice */
function adviceCard({ kind, what, remedy }) {
  const headline = document.createElement("b");
  headline.textContent = what;
  const card = document.createElement("p");
  card.className = kind;
  card.append(headline, remedy);
  return card;
}

/** @param {Advice[]} advice */
function showAdvice(advice) {
  const text = JSON.stringify(advice);
  if (text !== shownAdvice) {
    shownAdvice = text;
    byId("advice").replaceChildren(...advice.map(adviceCard));
  }
}

/** @param {string} text None takes the last notice away. @param {boolean} isRefusal */
export function showNotice(text, isRefusal) {
  const notice = byId("notice");
  say(notice, text);
  notice.className = isRefusal ? "refusal" : "";
  notice.hidden = !text;
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => notice.toggleAttribute("hidden", true), isRefusal ? REFUSAL_MS : NOTICE_MS);
}

/** @param {Room} room @param {State} state */
export function showState({ robot, is_filtered }, state) {
  showStatusOf(state);
  showAdvice(state.advice);
  gauge("speed", state.nominal_speed_m_s, state.speed_m_s ?? 0, robot.top_speed_m_s, "m/s");

  // A positive turn is to the left.
  gauge("turn", state.nominal_turn_rate_rad_s, state.turn_rate_rad_s ?? 0, -robot.top_turn_rate_rad_s, "rad/s");
  const limit = LIMITS[state.limit] ?? "Nothing is in the way.";
  say(byId("limit"), is_filtered ? limit : "The filter is off: anything goes.");
  say(byId("clearance"), millimetres((state.truth ?? state).clearance_m));
  say(byId("clearance-name"), state.truth ? "true clearance" : "estimated clearance");
  say(byId("error"), state.pose_error_m === null ? "unknown" : millimetres(state.pose_error_m));
  say(byId("stopping"), millimetres(state.braking && Math.max(state.braking.forward_m, state.braking.backward_m)));
  document.body.classList.toggle("contact", isInContact(state));
}

/** The camera's newest picture, or null if there is none to be had. */
async function fetchPicture() {
  try {
    const answer = await fetch(new URL("camera", import.meta.url));
    return answer.status === 200 ? await answer.blob() : null;
  } catch {
    return null;
  }
}

/** Asks for each picture once the last has come, so a slow network gets fewer. */
export async function showCamera() {
  if (isFilming) {
    return;
  }
  isFilming = true;
  const image = find("camera", HTMLImageElement);
  for (;;) {
    const picture = document.hidden ? null : await fetchPicture();
    if (picture) {
      URL.revokeObjectURL(image.src);
      image.src = URL.createObjectURL(picture);
      byId("camera-view").hidden = false;
    }
    await new Promise(resolve => setTimeout(resolve, PICTURE_MS));
  }
}
