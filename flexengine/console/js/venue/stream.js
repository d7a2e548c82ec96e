// The WebSocket: signs in, notices silence, and resumes from the last event that it was given.

import { address, get } from "./http.js";

// A quiet venue is asked for a sign of life, and has this long again to give one.
const SILENCE_MS = 2000;
// A large snapshot over a slow link takes longer.
const FIRST_FRAME_MS = 15_000;
// After longer than this, a snapshot and the history are quicker than every event that was missed.
const LONGEST_RESUME_MS = 120_000;
const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 2000;
const UNAUTHORIZED = 4401;
const ANOTHER_HISTORY = 4409;

/**
 * A browser hides the reason for a failed handshake, so this asks the same path over plain HTTP.
 * The venue refuses the page's origin there as it would for a socket, and otherwise asks for an upgrade.
 */
async function handshakeProblem() {
  try {
    await get("stream", { origin: location.origin });
  } catch (error) {
    if ([403, 426].includes(error.status)) return error.message;
  }
  return "";
}

/**
 * Stays connected until the token is refused, or the function that it returns is called.
 * A frame has `resumed` if nothing was missed before it. `onLost` gets the reason, if it is known.
 * `onAnotherHistory` hears that the venue's journal no longer holds the events that this page saw.
 */
export function openStream(token, { onFrame, onLost, onRefused, onAnotherHistory }) {
  let [socket, timer, seq, reason] = [null, 0, null, ""];
  let [wait, heardAt, resumed] = [FIRST_WAIT_MS, 0, false];
  // `historyId` names the journal that `seq` counts in.
  let [historyId, failedHandshakes] = [null, 0];

  function after(milliseconds, action) {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  }

  function connect() {
    resumed = seq !== null && performance.now() - heardAt < LONGEST_RESUME_MS;
    const url = address("stream", {
      ...(resumed && { after: seq, history: historyId }),
      strategies: true,
    });
    url.protocol = url.protocol.replace("http", "ws");
    failedHandshakes++;
    socket = new WebSocket(url);
    socket.onopen = () => {
      [failedHandshakes, reason] = [0, ""];
      socket.send(JSON.stringify({ token }));
    };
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
    if (frame.type === "snapshot" && !resumed && seq) checkHistory(seq, historyId);
    [seq, heardAt] = [frame.seq ?? seq, performance.now()];
    historyId = frame.history ?? historyId;
    if (frame.type === "snapshot") wait = FIRST_WAIT_MS;
    onFrame({ ...frame, resumed });
  }

  /** A page that was away too long to resume must still learn that what it saw is gone. */
  async function checkHistory(after, history) {
    const answer = await get("events", { after, history, limit: 1 }).catch((error) => error);
    if (answer.status === 409) onAnotherHistory();
  }

  function close() {
    clearTimeout(timer);
    socket.onopen = socket.onclose = socket.onmessage = null;
    socket.close();
  }

  function reconnect(code) {
    close();
    if (code === UNAUTHORIZED) return onRefused();
    if (code === ANOTHER_HISTORY) return onAnotherHistory();
    onLost(reason);
    // One failure may be a venue that came up between the handshake and the question.
    if (failedHandshakes > 1) explainHandshake();
    after(wait, connect);
    wait = Math.min(2 * wait, LONGEST_WAIT_MS);
  }

  async function explainHandshake() {
    const problem = await handshakeProblem();
    if (failedHandshakes && problem !== reason) onLost((reason = problem));
  }

  connect();
  return close;
}
