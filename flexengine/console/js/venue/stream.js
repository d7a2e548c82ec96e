// The WebSocket: signs in, notices silence, and resumes from the last event that it was given.

import { address } from "./http.js";

// The venue sends at least a heartbeat each second.
const SILENCE_MS = 4000;
const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 2000;
const UNAUTHORIZED = 4401;
const INVALID = 4422;

/**
 * Stays connected until the token is refused, or the function that it returns is called.
 * `onLost` gets the venue's reason, if it gave one.
 */
export function openStream(token, { onFrame, onLost, onRefused }) {
  let [socket, timer, seq, reason] = [null, 0, null, ""];
  let wait = FIRST_WAIT_MS;

  function after(milliseconds, action) {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  }

  function connect() {
    const url = address("stream", { after: seq });
    url.protocol = url.protocol.replace("http", "ws");
    reason = "";
    socket = new WebSocket(url);
    socket.onopen = () => socket.send(JSON.stringify({ token }));
    socket.onmessage = ({ data }) => take(JSON.parse(data));
    socket.onclose = ({ code }) => reconnect(code);
    after(SILENCE_MS, reconnect);
  }

  function take(frame) {
    after(SILENCE_MS, reconnect);
    seq = frame.seq ?? seq;
    if (frame.type === "snapshot") wait = FIRST_WAIT_MS;
    if (frame.type === "error") reason = frame.message;
    else onFrame(frame);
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
    if (code === INVALID && seq !== null) return location.reload();
    onLost(reason);
    after(wait, connect);
    wait = Math.min(2 * wait, LONGEST_WAIT_MS);
  }

  connect();
  return close;
}
