// Today's RFQs in the selected series.

import { watch } from "../ui/redraw.js";
import { quickActions, sendButton } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { connection, isTrader } from "../venue/connection.js";
import { rfqs } from "../venue/lists.js";
import { sideAndSize } from "./rfq-queue.js";
import { selected } from "./selection.js";

export function rfqList() {
  const actions = quickActions();
  const withdraw = ({ account, id, rfq }) =>
    account === connection.me.account &&
    sendButton("Cancel", () => actions.run({ type: "cancel_rfq", id }), {
      "aria-label": `Cancel RFQ ${rfq}`,
    });
  const status = (rfq) => (rfq.state === "queued" ? "not yet" : (rfq.official ?? "yes"));
  const list = table({
    label: "RFQs in this series",
    key: (rfq) => rfq.rfq,
    empty: "No RFQs today.",
    columns: [
      { title: "No.", width: 3, kind: "muted", text: (rfq) => rfq.rfq },
      { title: "Request", width: 8, text: sideAndSize, tone: (rfq) => rfq.side },
      !isTrader() && { title: "From", text: (rfq) => rfq.account },
      { title: "Accepted", text: status },
      isTrader() && { title: "Actions", width: 4.9, kind: "actions", build: withdraw },
    ].filter(Boolean),
  });
  watch(list.node, ["rfqs", "selection"], () => {
    list.show(rfqs.get().filter((rfq) => rfq.series === selected()));
  });
  return [actions.node, list.node];
}
