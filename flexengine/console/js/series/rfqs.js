// Today's RFQs in the selected series.

import { cancelRfqButton } from "../rfqs/card.js";
import { sideAndSize } from "../rfqs/responses.js";
import { selected } from "../trading/selection.js";
import { watch } from "../ui/redraw.js";
import { quickActions } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { connection, isTrader } from "../venue/connection.js";
import { rfqs } from "../venue/lists.js";

export function rfqList() {
  const actions = quickActions();
  const withdraw = (rfq) =>
    rfq.account === connection.me.account && cancelRfqButton(rfq, actions.run);
  const status = (rfq) => (rfq.state === "queued" ? "not yet" : (rfq.official ?? "yes"));
  const list = table({
    label: "RFQs in this series",
    key: (rfq) => rfq.rfq,
    empty: "No RFQs today.",
    columns: [
      { title: "No.", width: 3, kind: "muted", text: (rfq) => rfq.rfq },
      { title: "Request", width: 6, text: sideAndSize, tone: (rfq) => rfq.side },
      !isTrader() && { title: "From", kind: "name", text: (rfq) => rfq.account },
      { title: "Accepted", text: status },
      isTrader() && { title: "Actions", width: 4.9, kind: "actions", build: withdraw },
    ].filter(Boolean),
  });
  watch(list.node, ["rfqs", "selection"], () => {
    list.show(rfqs.get().filter((rfq) => rfq.series === selected()));
  });
  return [actions.node, list.node];
}
