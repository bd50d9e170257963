// Joins the parts of the page. Every rule that safety rests on is enforced by cbf, and none here.

import { byId, say } from "./dom.js";
import { Editor } from "./editor.js";
import { watchInputs } from "./inputs.js";
import { connect } from "./link.js";
import { showCamera, showNotice, showState, showStatus } from "./panel.js";
import { drawRobot, drawRoom } from "./plan.js";
import { metresPerPixel, pan, pointOf } from "./viewport.js";

/** A pointer that moves less than this has clicked. */
const CLICK_PIXELS = 6;

const plan = byId("plan");
const hasTouch = matchMedia("(pointer: coarse)").matches;
let room, state, editor, noticeNumber = 0, frameRequest = 0, isDraftSent = false, hasDriven = false;

const send = connect({ onRoom, onState, onSilence });
const letGo = watchInputs({
  onBegin: armIfVirtual,
  onMove(speed, turn) {
    const pace = byId("pace").valueAsNumber;
    hasDriven ||= isDriver();
    send("drive", { speed: speed * pace, turn: turn * pace });
  },
  onIdle: () => isDriver() && send("beat"),
  onArm: arm,
  onStop: stop,
});

function isDriver() {
  return state?.driver === "you";
}

function arm() {
  if (editor) {
    showNotice("Send the zones to the robot, or discard them, before you drive.", true);
  } else {
    send("arm");
  }
}

/** A virtual robot can hurt nobody, so a first touch is enough to arm it. */
function armIfVirtual() {
  if (room?.is_virtual && !isDriver()) {
    arm();
  }
}

function stop() {
  send("stop");
  letGo();
}

function leave() {
  send("leave");
  letGo();
}

function onRoom(next) {
  const isFirst = !room;
  room = next;
  drawRoom(room, isFirst);
  say(byId("names"), `${room.robot.name}${room.is_virtual ? " (virtual)" : ""} in ${room.file}`);
  byId("save").hidden = room.is_saved;
  byId("filter-switch").hidden = !room.is_virtual;
  byId("filter").checked = room.is_filtered;
  say(byId("at-start"), room.is_virtual ? "To start" : "It is at the start");
  document.body.classList.toggle("unfiltered", !room.is_guaranteed);
  if (isFirst && room.is_virtual) {
    byId("pace").value = 1;
  }
  if (isDraftSent && room.revision !== editor.revision) {
    edit(null);
  }
  if (room.has_camera) {
    showCamera();
  }
}

function onState(next) {
  const wasDriver = isDriver();
  state = next;
  if (wasDriver && !isDriver()) {
    letGo();
  }
  if (state.notice && state.notice.number !== noticeNumber) {
    showNotice(state.notice.text, state.notice.is_refusal);
    isDraftSent = false;
  }
  noticeNumber = state.notice?.number ?? 0;
  frameRequest ||= requestAnimationFrame(draw);
}

/** Only the newest state is drawn, so a slow device skips some and never falls behind. */
function draw() {
  frameRequest = 0;
  document.body.classList.remove("offline");
  drawRobot(room, state);
  showState(room, state);
  say(byId("hint"), hint());
  say(byId("arm"), state.state === "faulted" ? "Clear fault and arm" : isDriver() ? "You are driving" : "Arm");
  byId("arm").disabled = isDriver() || Boolean(editor) || state.is_busy || state.state === "calibrating";
  byId("send").disabled = byId("at-start").disabled = byId("filter").disabled = state.is_busy;
}

function onSilence() {
  cancelAnimationFrame(frameRequest);
  frameRequest = 0;
  letGo();
  document.body.classList.add("offline");
  showStatus("No connection", "bad");
  say(byId("hint"), "Nothing is coming from cbf. A robot that this page drove stops by itself. See the terminal.");
}

function hint() {
  const how = hasTouch ? "Drive with the stick, or tap a goal." : "Drive with the arrow keys or a gamepad, or click a goal.";
  if (editor) return editor.hint;
  if (state.driver === "other") return "Another page is driving. Stop works from here too.";
  if (!room.is_virtual && !isDriver()) return `Press Arm. ${how}`;
  if (!room.is_filtered) return "The filter is off: nothing keeps the robot out now.";
  if (room.is_virtual && !hasDriven) return `Try to crash it! ${how}`;
  return hasTouch ? how : `${how} Space stops.`;
}

function edit(next) {
  [editor, isDraftSent] = [next, false];
  byId("tools").hidden = Boolean(editor);
  byId("editor").hidden = !editor;
  document.body.classList.toggle("editing", Boolean(editor));
  if (!editor) {
    byId("draft").replaceChildren();
  }
}

/** The robot takes a change only while it is disarmed. */
function change(type, fields) {
  stop();
  send(type, fields);
}

plan.onpointerdown = down => {
  if (!down.isPrimary || down.button !== 0 || !state) {
    return;
  }
  const from = pointOf(down);
  const drag = editor?.press(from, down.target) ?? (to => pan(from[0] - to[0], from[1] - to[1]));
  let hasMoved = false;
  plan.setPointerCapture(down.pointerId);
  plan.onpointermove = move => {
    const to = pointOf(move);
    hasMoved ||= Math.hypot(to[0] - from[0], to[1] - from[1]) > CLICK_PIXELS * metresPerPixel();
    if (hasMoved && move.isPrimary) {
      drag(to);
    }
  };
  plan.onpointerup = plan.onpointercancel = up => {
    plan.onpointermove = plan.onpointerup = plan.onpointercancel = null;
    if (up.type === "pointerup" && !hasMoved && !editor) {
      hasDriven = true;
      armIfVirtual();
      send("goal", { x_m: from[0], y_m: from[1] });
    }
  };
};
plan.addEventListener("viewchange", () => editor?.draw());

// On the press, since a second finger makes no click.
byId("stop").onpointerdown = byId("stop").onclick = stop;
byId("arm").onclick = arm;
byId("save").onclick = () => send("save");
byId("filter").onclick = event => {
  // The switch shows what the robot has, so it moves when the answer comes.
  event.preventDefault();
  change("filter", { on: !room.is_filtered });
};
byId("at-start").onclick = () => {
  stop();
  if (room.is_virtual || confirm("Does the robot stand on the start mark, facing its way? The guarantee rests on that.")) {
    send("at_start");
  }
};
byId("edit").onclick = () => {
  stop();
  edit(new Editor(room));
};
byId("discard").onclick = () => edit(null);
byId("delete").onclick = () => editor.remove();
byId("send").onclick = () => {
  editor.finish();
  isDraftSent = true;
  change("zones", { revision: editor.revision, zones: editor.zones });
};
for (const button of document.querySelectorAll("[data-shape]")) {
  button.onclick = () => editor.choose(button.dataset.shape);
}

addEventListener("keydown", event => ["Delete", "Backspace"].includes(event.key) && editor?.remove());
addEventListener("blur", leave);
addEventListener("pagehide", leave);
document.addEventListener("visibilitychange", () => document.hidden && leave());
