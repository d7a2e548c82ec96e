// On the other pages, a reminder of what is waiting on the trading page.

import { unseenAlerts } from "../trading/activity.js";
import { button, el, setText } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { isOnShow, watch } from "../ui/redraw.js";
import { may } from "../venue/connection.js";
import { rfqs } from "../venue/lists.js";

export function reminderButton(tradingPage, toTrading) {
  const reminder = button("", toTrading, { class: "go", hidden: true });
  const node = el("div", {}, reminder);
  watch(node, ["rfqs", "alerts", "tabs"], () => {
    const queued = may("accept_rfq") && rfqs.get().filter((rfq) => rfq.state === "queued").length;
    const waiting = [
      queued && `${counted(queued, "RFQ")} queued`,
      unseenAlerts() && counted(unseenAlerts(), "new alert"),
    ].filter(Boolean);
    setText(reminder, waiting.join(" · "));
    reminder.hidden = !waiting.length || isOnShow(tradingPage);
  });
  return node;
}
