// The tabs under the board: trades, orders, voice reports, signals and alerts.

import { el, setText } from "../ui/dom.js";
import { dateOf, day, time } from "../ui/format.js";
import { isOnShow, watch } from "../ui/redraw.js";
import { quickActions } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { tabbedPanel } from "../ui/tabs.js";
import { isTrader, today } from "../venue/connection.js";
import { describe } from "../venue/describe.js";
import { ALERT_TONES, alerts, signals, trades } from "../venue/logs.js";
import { TIME } from "./columns.js";
import { ordersView } from "./orders.js";
import { venueTape } from "./tape.js";
import { voiceList, voiceReports } from "./voice-reports.js";

let seenUpTo = 0;

export const unseenAlerts = () => alerts.get().filter((event) => event.seq > seenUpTo).length;

/** The time of something today, or else its day. */
export const when = (moment) =>
  dateOf(moment) === today() ? time(moment) : day(dateOf(moment)).slice(0, -5);

function showing(list, topics, rows) {
  watch(list.node, [...topics, "day"], () => list.show(rows()));
  return list.node;
}

function eventList(label, empty) {
  return table({
    label,
    empty,
    key: (event) => event.seq,
    columns: [
      { ...TIME, text: (event) => when(event.time) },
      {
        title: "What happened",
        kind: "wraps",
        text: describe,
        tone: (event) => ALERT_TONES[event.type],
      },
    ],
  });
}

export function activityPanel() {
  const [voiceCount, alertCount] = [el("span.count"), el("span.count.urgent")];
  const alertList = showing(eventList("Alerts", "No alerts."), ["alerts"], alerts.get);
  const actions = quickActions();
  const ordersTab = { title: "Orders", node: ordersView() };
  const { node } = tabbedPanel("Activity", "activity", [
    isTrader() && ordersTab,
    { title: "Trades", node: showing(venueTape(), ["trades"], trades.get) },
    !isTrader() && ordersTab,
    {
      title: "Voice reports",
      badge: voiceCount,
      node: [actions.node, showing(voiceList(actions.run), ["reports", "alerts"], voiceReports)],
    },
    {
      title: "Signals",
      node: showing(eventList("Signals", "No interval has ended yet."), ["signals"], signals.get),
    },
    { title: "Alerts", badge: alertCount, node: alertList },
  ]);

  watch(node, ["reports", "alerts", "tabs", "day"], () => {
    if (isOnShow(alertList)) seenUpTo = alerts.get()[0]?.seq ?? 0;
    setText(alertCount, unseenAlerts() || "");
    setText(voiceCount, voiceReports().length || "");
  });
  return node;
}
