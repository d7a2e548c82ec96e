// The connection's light, and the banner that says why nothing can be sent.

import { el, setAttribute, setText } from "../ui/dom.js";
import { sentence } from "../ui/format.js";
import { watch } from "../ui/frames.js";
import { accounts } from "../venue/lists.js";
import { session } from "../venue/session.js";

function trouble() {
  if (!session.online) {
    const reason = session.reason && ` ${sentence(session.reason)}`;
    return `Connection lost.${reason} Nothing can be sent, and what you see is out of date. Reconnecting…`;
  }
  const own = accounts.get().find((each) => each.account === session.me.account);
  return own?.suspended ? "This account is suspended until an official reinstates it." : "";
}

export function connection() {
  const light = el("span.connection", { role: "status", "aria-label": "Connection" });
  const banner = el("p.banner", { role: "alert", hidden: true });
  watch(light, ["connection", "accounts"], () => {
    setText(light, session.online ? "Live" : "Offline");
    setAttribute(document.body, "data-offline", !session.online && "");
    setText(banner, trouble());
    banner.hidden = !trouble();
  });
  return { light, banner };
}
