// The WebSocket to cbf. It connects again after a loss, but that never arms the robot.

const RETRY_MS = 1000;

/** Without a state for this long, what the page shows is out of date. */
const SILENCE_MS = 1500;

export function connect({ onRoom, onState, onSilence }) {
  const address = new URL("link", import.meta.url);
  address.protocol = "ws:";
  let socket, silence, seenMs = 0;

  function open() {
    socket = new WebSocket(address);
    socket.onmessage = event => {
      const message = JSON.parse(event.data);
      if (message.type === "room") {
        onRoom(message);
        return;
      }
      seenMs = message.sent_ms;
      clearTimeout(silence);
      silence = setTimeout(onSilence, SILENCE_MS);
      onState(message);
    };
    socket.onclose = () => {
      onSilence();
      setTimeout(open, RETRY_MS);
    };
  }

  open();
  return (type, fields = {}) => {
    if (socket.readyState === WebSocket.OPEN) {
      socket.send(JSON.stringify({ type, seen_ms: seenMs, ...fields }));
    }
  };
}
