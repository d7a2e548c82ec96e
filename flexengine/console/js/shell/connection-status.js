// The connection's light, and the banner that says why nothing can be sent.

import { button, el, setAttribute, setText } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { savedNotice } from "../ui/preferences.js";
import { watch } from "../ui/redraw.js";
import { connection } from "../venue/connection.js";
import { accounts } from "../venue/lists.js";

function trouble() {
  if (!connection.online) {
    const reason = connection.reason && ` ${sentence(connection.reason)}`;
    return `Connection lost.${reason} Nothing can be sent, and what you see is out of date. Reconnecting…`;
  }
  const own = accounts.get().find((each) => each.account === connection.me.account);
  return own?.suspended ? "This account is suspended until an official reinstates it." : "";
}

export function connectionStatus() {
  const light = el("span.connection", { role: "status", "aria-label": "Connection" });
  const banner = el("p.banner", { role: "alert", hidden: true });
  watch(light, ["connection", "accounts"], () => {
    setText(light, connection.online ? "Live" : "Offline");
    setAttribute(document.body, "data-offline", !connection.online && "");
    setText(banner, trouble());
    banner.hidden = !trouble();
  });
  return { light, banner };
}

/** What the page had to say when it reloaded itself. It stays until it is dismissed. */
export function noticeBanner() {
  if (!savedNotice.get()) return null;
  const dismiss = () => {
    savedNotice.set(null);
    node.remove();
  };
  const node = el(
    "p.banner",
    { role: "alert" },
    savedNotice.get(),
    " ",
    button("Dismiss", dismiss),
  );
  return node;
}
