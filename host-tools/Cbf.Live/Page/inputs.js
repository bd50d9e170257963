// Keys, the touch stick and a gamepad, as one pair of shares: speed and turn, each from -1 to 1.

import { byId, clamp } from "./dom.js";

/** A held input is repeated this often. cbf brakes when the repeats stop. */
const REPEAT_MS = 50;
const DEAD_ZONE = 0.15;

/** In the standard gamepad layout: the bottom face button arms, and the right one stops. */
const PAD_ARM = 0, PAD_STOP = 1;

// By their place on the keyboard, so that W A S D work in any layout.
const KEYS = {
  ArrowUp: [1, 0], KeyW: [1, 0], ArrowDown: [-1, 0], KeyS: [-1, 0],
  ArrowLeft: [0, 1], KeyA: [0, 1], ArrowRight: [0, -1], KeyD: [0, -1],
};

const soften = share => Math.sign(share) * Math.max(0, Math.abs(share) - DEAD_ZONE) / (1 - DEAD_ZONE);

/** Returns a function that lets go of everything: nothing then drives until it has been released and pressed anew. */
export function watchInputs({ onBegin, onMove, onIdle, onArm, onStop }) {
  const keys = new Set();
  const stick = byId("stick");
  let touch = null, pad = [0, 0], padButtons = [], isMoving = false, isPadIgnored = true;

  function report() {
    const parts = [...[...keys].map(code => KEYS[code]), touch?.shares ?? [0, 0], pad];
    const [speed, turn] = [0, 1].map(axis => clamp(parts.reduce((sum, part) => sum + part[axis], 0), -1, 1));
    const wasMoving = isMoving;
    isMoving = speed !== 0 || turn !== 0;
    byId("knob").style.transform = `translate(${-turn * 65}%, ${-speed * 65}%)`;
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
    // A browser offers gamepads only to pages that it trusts, such as those on loopback.
    const gamepad = document.hasFocus() ? navigator.getGamepads?.().find(found => found?.mapping === "standard") : null;
    const buttons = gamepad?.buttons.map(button => button.pressed) ?? [];
    const shares = [soften(-(gamepad?.axes[1] ?? 0)), soften(-(gamepad?.axes[0] ?? 0))];
    isPadIgnored &&= !gamepad || shares.some(share => share !== 0);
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
    [touch, pad, isPadIgnored] = [null, [0, 0], true];
    report();
  }

  addEventListener("keydown", event => {
    const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
    if (event.code === "Space" || event.code === "Escape") {
      event.preventDefault();
      onStop();
    } else if (!isPlain) {
      // A key that is released while Command is down sends no event, and would stay held.
      letGo();
    } else if (event.code === "Enter" && !event.repeat && !event.target.matches("button:focus-visible")) {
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

  function moveStick(event) {
    if (touch?.id === event.pointerId) {
      const box = stick.getBoundingClientRect();
      const share = (at, from, size) => soften(clamp((from + size / 2 - at) / (0.4 * size), -1, 1));
      touch.shares = [share(event.clientY, box.top, box.height), share(event.clientX, box.left, box.width)];
      report();
    }
  }

  stick.onpointerdown = event => {
    touch = { id: event.pointerId };
    stick.setPointerCapture(event.pointerId);
    moveStick(event);
  };
  stick.onpointermove = moveStick;
  stick.onpointerup = stick.onpointercancel = stick.onlostpointercapture = () => {
    touch = null;
    report();
  };

  setInterval(() => {
    readPad();
    report();
  }, REPEAT_MS);
  return letGo;
}
