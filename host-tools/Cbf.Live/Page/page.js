// Joins the parts of the page. Every rule that safety rests on is enforced by cbf, and none here.

/** @import { Point, Room, State } from "./messages" */
import { buttonById, byId, distance, find, isTyping, say, shapeById } from "./dom.js";
import { Editor } from "./editor.js";
import { showFloor } from "./floor.js";
import { baseOf, forgetDraft, keptDraft } from "./history.js";
import { watchInputs } from "./inputs.js";
import { connect } from "./link.js";
import { showCamera, showNotice, showState, showStatus } from "./panel.js";
import { drawRobot, drawRoom } from "./plan.js";
import { showPlace } from "./readout.js";
import { endTyping, hasRefusedSize, showSizes, watchSizes } from "./sizes.js";
import { metresPerPixel, pan, pointOf } from "./viewport.js";

/** A pointer that moves less than this has clicked. */
const CLICK_PIXELS = 6;

/** While an input is held, a virtual robot that has refused to arm is asked again this often. */
const ARM_AGAIN_MS = 400;

const plan = shapeById("plan");
const pace = find("pace", HTMLInputElement);
const filterSwitch = find("filter", HTMLInputElement);
const hasTouch = matchMedia("(pointer: coarse)").matches;
let room = /** @type {Room | null} */ (null);
let state = /** @type {State | null} */ (null);
let editor = /** @type {Editor | null} */ (null);
let armAskedMs = 0;

/** A goal that waits for the robot to be armed. Sent at once, it would be stale by the time that arming is done. */
let waitingGoal = /** @type {Point | null} */ (null);
let noticeNumber = 0;
let frameRequest = 0;
let isDraftSent = false;
let hasDriven = false;

const send = connect({ onRoom, onState, onSilence });
const letGo = watchInputs({
  onBegin: armIfVirtual,
  onMove(speed, turn) {
    hasDriven ||= isDriver();
    if ((speed || turn) && !state?.driver && !editor && performance.now() - armAskedMs > ARM_AGAIN_MS) {
      armIfVirtual();
    }
    send("drive", { speed: speed * pace.valueAsNumber, turn: turn * pace.valueAsNumber });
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
    armAskedMs = performance.now();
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
  dropCommands();
}

function leave() {
  send("leave");
  dropCommands();
}

function dropCommands() {
  waitingGoal = null;
  letGo();
}

/** @param {Room} room Opens the draft that a reload has cut short, if it still fits the room. */
function resumeDraft(room) {
  const kept = keptDraft();
  if (kept?.base === baseOf(room)) {
    edit(new Editor(room, kept.layout));
    showNotice("Your draft is back. The robot does not have it yet.", false);
  } else if (kept) {
    forgetDraft();
    showNotice("The robot's zones have changed since your draft was begun. These are the ones that it has.", true);
  }
}

/** @param {Room} next */
function onRoom(next) {
  const isFirst = !room;
  room = next;
  drawRoom(room, isFirst);
  say(byId("names"), `${room.robot.name}${room.is_virtual ? " (virtual)" : ""} in ${room.file}`);
  byId("save").hidden = room.is_saved;
  byId("filter-switch").hidden = !room.is_virtual;
  filterSwitch.checked = room.is_filtered;
  say(byId("at-start"), room.is_virtual ? "To start" : "It is at the start");
  document.body.classList.toggle("unfiltered", !room.is_guaranteed);
  if (isFirst && room.is_virtual) {
    pace.value = pace.max;
  }
  if (isDraftSent && room.revision !== editor?.revision) {
    edit(null);
  }
  if (editor?.base === baseOf(room)) {
    editor.revision = room.revision;
  }
  if (isFirst) {
    resumeDraft(room);
  }
  if (room.has_camera) {
    showCamera();
    showFloor();
  }
}

/** @param {State} next */
function onState(next) {
  const hasDriveEnded = state?.driver && state.driver !== next.driver;
  state = next;
  if (hasDriveEnded) {
    dropCommands();
  }
  if (waitingGoal && isDriver()) {
    goTo(waitingGoal);
  }
  if (state.notice && state.notice.number !== noticeNumber) {
    showNotice(state.notice.text, state.notice.is_refusal);
    isDraftSent = false;
    waitingGoal = null;
  }
  noticeNumber = state.notice?.number ?? 0;
  frameRequest ||= requestAnimationFrame(draw);
}

/** Only the newest state is drawn, so a slow device skips some and never falls behind. */
function draw() {
  frameRequest = 0;
  if (!room || !state) {
    return;
  }
  document.body.classList.remove("offline");
  drawRobot(room, state);
  showState(room, state);
  showPlace(state);
  say(byId("hint"), editor?.hint ?? drivingHint(room));
  const armLabel = isDriver() ? "You are driving" : "Arm";
  say(byId("arm"), state.state === "faulted" ? "Clear fault and arm" : armLabel);
  buttonById("arm").disabled = isDriver() || Boolean(editor) || state.is_busy || state.state === "calibrating";
  for (const control of [buttonById("send"), buttonById("at-start"), filterSwitch]) {
    control.disabled = state.is_busy;
  }
}

function onSilence() {
  cancelAnimationFrame(frameRequest);
  frameRequest = 0;
  dropCommands();
  document.body.classList.add("offline");
  showStatus("No connection", "bad");
  say(byId("hint"), "Nothing is coming from cbf. A robot that this page drove stops by itself. See the terminal.");
}

/** @param {Room} room */
function drivingHint({ is_virtual, is_filtered }) {
  const how = hasTouch
    ? "Drive with the stick, or tap a goal."
    : "Drive with the arrow keys or a gamepad, or click a goal.";
  if (state?.driver === "other") {
    return "Another page is driving. Stop works from here too.";
  }
  if (!is_virtual && !isDriver()) {
    return `Press Arm. ${how}`;
  }
  if (!is_filtered) {
    return "The filter is off: nothing keeps the robot out now.";
  }
  if (is_virtual && !hasDriven) {
    return `Try to crash it! ${how}`;
  }
  return hasTouch ? how : `${how} Space stops.`;
}

/** @param {Editor | null} next Null ends the editing. */
function edit(next) {
  editor = next;
  isDraftSent = false;
  byId("tools").hidden = Boolean(editor);
  byId("editor").hidden = !editor;
  document.body.classList.toggle("editing", Boolean(editor));
  if (!editor) {
    shapeById("draft").replaceChildren();
    showSizes(null);
    forgetDraft();
  }
}

/** @param {string} type A change, which the robot takes only while it is disarmed. @param {object} fields */
function change(type, fields) {
  stop();
  send(type, fields);
}

/** @param {Point} goal */
function goTo([x, y]) {
  hasDriven = true;
  waitingGoal = room?.is_virtual && !isDriver() ? [x, y] : null;
  if (waitingGoal) {
    arm();
  } else {
    send("goal", { x_m: x, y_m: y });
  }
}

// In the editor a press draws. Otherwise a drag pans the view, and a click sets a goal.
plan.addEventListener("pointerdown", down => {
  if (!down.isPrimary || down.button !== 0 || !state || !(down.target instanceof SVGElement)) {
    return;
  }
  endTyping();
  const from = pointOf(down);
  const drag = editor?.press(from, down.target.dataset) ?? (to => pan(from[0] - to[0], from[1] - to[1]));
  let hasMoved = false;

  /** @param {PointerEvent} up */
  function release(up) {
    plan.onpointermove = null;
    plan.onpointerup = null;
    plan.onpointercancel = null;
    editor?.commit();
    if (up.type === "pointerup" && !hasMoved && !editor) {
      goTo(from);
    }
  }

  plan.setPointerCapture(down.pointerId);
  plan.onpointerup = release;
  plan.onpointercancel = release;
  plan.onpointermove = move => {
    const to = pointOf(move);
    hasMoved ||= distance(from, to) > CLICK_PIXELS * metresPerPixel();
    if (hasMoved && move.isPrimary) {
      drag(to);
    }
  };
});
plan.addEventListener("viewchange", () => editor?.draw());

// On the press too, since a second finger makes no click.
byId("stop").onpointerdown = stop;
byId("stop").onclick = stop;
byId("arm").onclick = arm;
byId("save").onclick = () => send("save");
filterSwitch.addEventListener("click", event => {
  // The switch shows what the robot has, so it moves when the answer comes.
  event.preventDefault();
  change("filter", { on: !room?.is_filtered });
});
byId("at-start").onclick = () => {
  stop();
  const question = "Does the robot stand on the start mark, facing its way? The guarantee rests on that.";
  if (room && (room.is_virtual || confirm(question))) {
    send("at_start");
  }
};
byId("edit").onclick = () => {
  stop();
  edit(room && new Editor(room));
};
byId("discard").onclick = () => edit(null);
byId("delete").onclick = () => editor?.remove();
byId("undo").onclick = () => editor?.undo();
byId("redo").onclick = () => editor?.redo();
watchSizes((name, metres) => editor?.type(name, metres));
byId("send").onclick = () => {
  endTyping();
  if (hasRefusedSize()) {
    showNotice("A size that you typed was not taken. Mend it first.", true);
  } else if (editor) {
    editor.finish();
    isDraftSent = true;
    change("zones", editor.request);
  }
};
for (const button of document.querySelectorAll("[data-shape]")) {
  button.addEventListener("click", () => editor?.choose(String(button.getAttribute("data-shape"))));
}

addEventListener("keydown", event => {
  if (isTyping(event)) {
    return;
  }
  const shortcut = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
  if (event.key === "Delete" || event.key === "Backspace") {
    editor?.remove();
  } else if (shortcut === "y" || (shortcut === "z" && event.shiftKey)) {
    editor?.redo();
  } else if (shortcut === "z") {
    editor?.undo();
  }
});
addEventListener("blur", leave);
addEventListener("pagehide", leave);
document.addEventListener("visibilitychange", () => {
  if (document.hidden) {
    leave();
  }
});
