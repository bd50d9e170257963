// Keys, the touch stick and a gamepad, as one pair of shares: speed and turn, each from -1 to 1.

import { byId, clamp, isTyping } from "./dom.js";

/** A held input is repeated this often. cbf brakes when the repeats stop. */
const REPEAT_MS = 50;
const DEAD_ZONE = 0.15;

/** In the standard gamepad layout: the bottom face button arms, and the right one stops. */
const PAD_ARM = 0;
const PAD_STOP = 1;

/** A finger this share of the stick's size from its middle gives the full command, a little short of the rim. */
const STICK_REACH = 0.4;

/** How far the knob moves for the full command, in per cent of its own size. */
const KNOB_TRAVEL = 65;

/** @type {Record<string, number[]>} By their place on the keyboard, so that W A S D work in any layout. */
const KEYS = {
  ArrowUp: [1, 0], KeyW: [1, 0], ArrowDown: [-1, 0], KeyS: [-1, 0],
  ArrowLeft: [0, 1], KeyA: [0, 1], ArrowRight: [0, -1], KeyD: [0, -1],
};

/** @param {number} share */
const soften = share => Math.sign(share) * Math.max(0, Math.abs(share) - DEAD_ZONE) / (1 - DEAD_ZONE);

/** @param {number} pixels From the stick's middle. @param {number} size Of the stick. */
const stickShare = (pixels, size) => soften(clamp(pixels / (STICK_REACH * size), -1, 1));

/** A browser offers gamepads only to pages that it trusts, such as those on loopback. */
function findGamepad() {
  return document.hasFocus() ? navigator.getGamepads?.().find(found => found?.mapping === "standard") : null;
}

/**
 * @param {{
 *   onBegin(): void, onMove(speed: number, turn: number): void, onIdle(): void, onArm(): void, onStop(): void
 * }} listeners
 * @returns A function that lets go of everything: nothing then drives until it has been released and pressed anew.
 */
export function watchInputs({ onBegin, onMove, onIdle, onArm, onStop }) {
  const stick = byId("stick");
  const keys = /** @type {Set<string>} */ (new Set());
  let touch = /** @type {{ id: number, shares: number[] } | null} */ (null);
  let pad = [0, 0];
  let padButtons = /** @type {boolean[]} */ ([]);
  let isPadIgnored = true;
  let isMoving = false;

  function report() {
    const parts = [...[...keys].map(code => KEYS[code]), touch?.shares ?? [0, 0], pad];
    const [speed, turn] = [0, 1].map(axis => clamp(parts.reduce((sum, part) => sum + part[axis], 0), -1, 1));
    const wasMoving = isMoving;
    isMoving = speed !== 0 || turn !== 0;
    byId("knob").style.transform = `translate(${-turn * KNOB_TRAVEL}%, ${-speed * KNOB_TRAVEL}%)`;
    if (isMoving && !wasMoving) {
      onBegin();
    }
    if (isMoving || wasMoving) {
      onMove(speed, turn);
    } else {
      onIdle();
    }
  }

  function readPad() {
    const gamepad = findGamepad();
    const buttons = gamepad?.buttons.map(button => button.pressed) ?? [];
    const shares = [soften(-(gamepad?.axes[1] ?? 0)), soften(-(gamepad?.axes[0] ?? 0))];

    // A gamepad counts once its stick has been seen at rest.
    if (gamepad && shares.every(share => share === 0)) {
      isPadIgnored = false;
    }
    pad = isPadIgnored ? [0, 0] : shares;
    if (buttons[PAD_STOP] && !padButtons[PAD_STOP]) {
      onStop();
    } else if (buttons[PAD_ARM] && !padButtons[PAD_ARM]) {
      onArm();
    }
    padButtons = buttons;
  }

  function letGo() {
    keys.clear();
    touch = null;
    pad = [0, 0];
    isPadIgnored = true;
    report();
  }

  addEventListener("keydown", event => {
    if (isTyping(event) && event.code !== "Escape") {
      return;
    }
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
    const isOnButton = event.target instanceof Element && event.target.matches("button:focus-visible");
    if (event.code === "Space" || event.code === "Escape") {
      event.preventDefault();
      onStop();
    } else if (!isPlain) {
      // A key that is released while Command is down sends no event, and would stay held.
      letGo();
    } else if (event.code === "Enter" && !event.repeat && !isOnButton) {
      event.preventDefault();
      onArm();
    } else if (event.code in KEYS) {
      event.preventDefault();
      if (!event.repeat) {
        keys.add(event.code);
        report();
      }
    }
  });
  addEventListener("keyup", event => {
    // Some browsers press the focused button when Space comes up.
    if (event.code === "Space") {
      event.preventDefault();
    }
    if (keys.delete(event.code)) {
      report();
    }
  });
  addEventListener("contextmenu", letGo);

  /** @param {PointerEvent} event */
  function moveStick(event) {
    if (touch?.id === event.pointerId) {
      const box = stick.getBoundingClientRect();
      const speed = stickShare(box.top + box.height / 2 - event.clientY, box.height);
      const turn = stickShare(box.left + box.width / 2 - event.clientX, box.width);
      touch.shares = [speed, turn];
      report();
    }
  }

  stick.onpointerdown = event => {
    touch = { id: event.pointerId, shares: [0, 0] };
    stick.setPointerCapture(event.pointerId);
    moveStick(event);
  };
  stick.onpointermove = moveStick;
  for (const end of ["pointerup", "pointercancel", "lostpointercapture"]) {
    stick.addEventListener(end, () => {
      touch = null;
      report();
    });
  }

  setInterval(() => {
    readPad();
    report();
  }, REPEAT_MS);
  return letGo;
}
