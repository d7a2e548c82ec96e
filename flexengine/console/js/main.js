// Signs in, from a link, the tab's memory or the form, and shows the screen at the first snapshot.

import { screen } from "./shell/screen.js";
import { signInPage } from "./shell/sign-in.js";
import { applyTheme } from "./shell/theme.js";
import { el, fill } from "./ui/dom.js";
import { savedNotice, savedToken } from "./ui/preferences.js";
import { connection, markOffline, receive } from "./venue/connection.js";
import { useToken } from "./venue/http.js";
import { openStream } from "./venue/stream.js";

const ANOTHER_HISTORY =
  "The venue has come back with another history, as it does when a backup is restored. " +
  "Orders and trades that you saw here may be gone, so check your orders and positions.";

const signIn = signInPage(connect);
let closeStream = null;

/** Takes the token out of /#token=…, so that it stays out of the address bar and bookmarks. */
function takeLinkedToken() {
  const match = /[#&]token=([^&]*)/.exec(location.hash);
  if (!match) return false;
  savedToken.set(new URLSearchParams(`token=${match[1].replaceAll("+", "%2B")}`).get("token"));
  history.replaceState(null, "", location.pathname + location.search);
  return true;
}

function showSignIn(message) {
  if (!signIn.node.isConnected) fill(document.body, signIn.node);
  if (message) signIn.fail(message);
  else signIn.focus();
}

// Starting afresh leaves nothing of one account's in the page for the next.
function signOut() {
  savedToken.set(null);
  savedNotice.set(null);
  location.reload();
}

function onFrame(frame) {
  const before = connection.me;
  receive(frame);
  if (frame.type !== "snapshot") return;
  if (before && before.role !== connection.me.role) location.reload();
  if (!before) fill(document.body, screen(signOut));
}

function connect(token) {
  closeStream?.();
  savedToken.set(token);
  useToken(token);
  closeStream = openStream(token, {
    onFrame,
    onLost(reason) {
      markOffline(reason);
      if (!connection.me) showSignIn(`${reason || "the venue is not answering"}; still trying`);
    },
    onAnotherHistory() {
      savedNotice.set(ANOTHER_HISTORY);
      location.reload();
    },
    // After the reload, the same token is refused at sign-in, which says why.
    onRefused() {
      if (connection.me) return location.reload();
      savedToken.set(null);
      showSignIn("the venue does not know this token, or has revoked it");
    },
  });
}

applyTheme();
takeLinkedToken();
addEventListener("hashchange", () => takeLinkedToken() && location.reload());
if (savedToken.get()) {
  fill(document.body, el("main.sign-in", {}, el("p.muted", { role: "status" }, "Connecting…")));
  connect(savedToken.get());
} else {
  showSignIn();
}
