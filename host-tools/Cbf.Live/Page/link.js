// The WebSocket to cbf. It connects again after a loss, but that never arms the robot.

/** @import { Room, State } from "./messages" */

const RETRY_MS = 1000;

/** Without a state for this long, what the page shows is out of date. */
const SILENCE_MS = 1500;

/**
 * @param {{ onRoom(room: Room): void, onState(state: State): void, onSilence(): void }} listeners
 * @returns {(type: string, fields?: object) => void} Sends a request, or drops it while there is no connection.
 */
export function connect({ onRoom, onState, onSilence }) {
  const address = new URL("link", import.meta.url);
  address.protocol = "ws:";
  let silenceTimer = 0;
  let seenMs = 0;
  let socket = open();

  /** @param {Room | State} message */
  function receive(message) {
    if (message.type === "room") {
      onRoom(message);
      return;
    }
    seenMs = message.sent_ms;
    clearTimeout(silenceTimer);
    silenceTimer = window.setTimeout(onSilence, SILENCE_MS);
    onState(message);
  }

  function open() {
    const opened = new WebSocket(address);
    opened.onmessage = event => receive(JSON.parse(event.data));
    opened.onclose = () => {
      onSilence();
      setTimeout(() => {
        socket = open();
      }, RETRY_MS);
    };
    return opened;
  }

  return (type, fields = {}) => {
    if (socket.readyState === WebSocket.OPEN) {
      socket.send(JSON.stringify({ type, seen_ms: seenMs, ...fields }));
    }
  };
}
