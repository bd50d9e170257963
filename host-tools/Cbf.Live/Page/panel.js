// The words and figures beside the plan.

import { byId, clamp, say } from "./dom.js";

const NOTICE_MS = 4000, REFUSAL_MS = 10000, PICTURE_MS = 200;

const LIMITS = {
  barrier: "Steering round a keep-out.",
  hold_and_brake: "Holding back, so that it can still stop.",
  late: "Braking, because this period came late.",
  pose_jump: "Braking, because the pose has jumped.",
  waived: "Backing out of a keep-out.",
};

let shownAdvice = "", noticeTimer, isFilming = false;

const millimetres = metres => (metres === null || metres === undefined ? "–" : `${Math.round(metres * 1000)} mm`);

function gauge(id, asked, allowed, top, unit) {
  const element = byId(id);
  const [askedBar, allowedBar] = element.querySelectorAll("i");
  const sense = id === "turn" ? -1 : 1;
  askedBar.style.transform = `scaleX(${sense * clamp(asked / top, -1, 1)})`;
  allowedBar.style.transform = `scaleX(${sense * clamp(allowed / top, -1, 1)})`;
  say(element.querySelector("output"), `${asked.toFixed(2)} → ${allowed.toFixed(2)} ${unit}`);
}

function statusOf(state) {
  if (state.truth?.clearance_m < 0) return ["Contact!", "bad"];
  if (state.is_busy) return ["Changing"];
  if (state.state === "faulted") return [`Fault ${state.fault_number}`, "bad"];
  if (state.state === "running") return [state.driver === "other" ? "Driven from another page" : "Armed", "good"];
  if (state.state === "disarmed") return [state.activity === "arrived" ? "Arrived" : "Stopped"];
  return ["Calibrating: keep it still"];
}

export function showStatus(text, mood = "") {
  say(byId("status"), text);
  byId("status").className = mood;
}

function showAdvice(advice) {
  const text = JSON.stringify(advice);
  if (text === shownAdvice) {
    return;
  }
  shownAdvice = text;
  byId("advice").replaceChildren(...advice.map(({ kind, what, remedy }) => {
    const [card, headline] = [document.createElement("p"), document.createElement("b")];
    card.className = kind;
    headline.textContent = what;
    card.append(headline, remedy);
    return card;
  }));
}

export function showNotice(text, isRefusal) {
  const notice = byId("notice");
  say(notice, text);
  notice.className = isRefusal ? "refusal" : "";
  notice.hidden = false;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (notice.hidden = true), isRefusal ? REFUSAL_MS : NOTICE_MS);
}

export function showState(room, state) {
  showStatus(...statusOf(state));
  showAdvice(state.advice);
  gauge("speed", state.nominal_speed_m_s, state.speed_m_s ?? 0, room.robot.top_speed_m_s, "m/s");
  gauge("turn", state.nominal_turn_rate_rad_s, state.turn_rate_rad_s ?? 0, room.robot.top_turn_rate_rad_s, "rad/s");
  say(byId("limit"), room.is_filtered ? LIMITS[state.limit] ?? "Nothing is in the way." : "The filter is off: anything goes.");
  say(byId("clearance"), millimetres(state.truth ? state.truth.clearance_m : state.clearance_m));
  say(byId("clearance-name"), state.truth ? "true clearance" : "estimated clearance");
  say(byId("error"), state.pose_error_m === null ? "unknown" : millimetres(state.pose_error_m));
  say(byId("stopping"), millimetres(state.braking && Math.max(state.braking.forward_m, state.braking.backward_m)));
  document.body.classList.toggle("contact", state.truth?.clearance_m < 0);
}

/** Asks for each picture once the last has come, so a slow network gets fewer. */
export async function showCamera() {
  if (isFilming) {
    return;
  }
  isFilming = true;
  const image = byId("camera");
  for (;;) {
    const answer = document.hidden ? null : await fetch(new URL("camera", import.meta.url)).catch(() => null);
    const picture = answer?.status === 200 ? await answer.blob().catch(() => null) : null;
    if (picture) {
      URL.revokeObjectURL(image.src);
      image.src = URL.createObjectURL(picture);
      byId("camera-view").hidden = false;
    }
    await new Promise(resolve => setTimeout(resolve, PICTURE_MS));
  }
}
