// The WebSocket: signs in, notices silence, and resumes from the last event that it was given.

import { address } from "./http.js";

// A quiet venue is asked for a sign of life, and has this long again to give one.
const SILENCE_MS = 2000;
// A large snapshot over a slow link takes longer.
const FIRST_FRAME_MS = 15_000;
// After longer than this, a snapshot and the history are quicker than every event that was missed.
const LONGEST_RESUME_MS = 120_000;
const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 2000;
const UNAUTHORIZED = 4401;
const INVALID = 4422;

/**
 * Stays connected until the token is refused, or the function that it returns is called.
 * A frame has `resumed` if nothing was missed before it. `onLost` gets the venue's reason, if it gave one.
 */
export function openStream(token, { onFrame, onLost, onRefused }) {
  let [socket, timer, seq, reason] = [null, 0, null, ""];
  let [wait, heardAt, resumed] = [FIRST_WAIT_MS, 0, false];

  function after(milliseconds, action) {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  }

  function connect() {
    resumed = seq !== null && Date.now() - heardAt < LONGEST_RESUME_MS;
    const url = address("stream", { after: resumed ? seq : null });
    url.protocol = url.protocol.replace("http", "ws");
    reason = "";
    socket = new WebSocket(url);
    socket.onopen = () => socket.send(JSON.stringify({ token }));
    socket.onmessage = ({ data }) => take(JSON.parse(data));
    socket.onclose = ({ code }) => reconnect(code);
    after(FIRST_FRAME_MS, reconnect);
  }

  function probe() {
    socket.send(JSON.stringify({ commands: [] }));
    after(SILENCE_MS, reconnect);
  }

  function take(frame) {
    after(SILENCE_MS, probe);
    if (frame.type === "error") {
      reason = frame.message;
      return;
    }
    [seq, heardAt] = [frame.seq ?? seq, Date.now()];
    if (frame.type === "snapshot") wait = FIRST_WAIT_MS;
    onFrame({ ...frame, resumed });
  }

  function close() {
    clearTimeout(timer);
    socket.onopen = socket.onclose = socket.onmessage = null;
    socket.close();
  }

  function reconnect(code) {
    close();
    if (code === UNAUTHORIZED) return onRefused();
    // The venue is behind this page, so it has another journal now.
    if (code === INVALID && resumed) return location.reload();
    onLost(reason);
    after(wait, connect);
    wait = Math.min(2 * wait, LONGEST_WAIT_MS);
  }

  connect();
  return close;
}
