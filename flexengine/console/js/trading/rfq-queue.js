// The RFQs that wait for acceptance, in the venue's order of priority.

import { dialogButton } from "../ui/dialog.js";
import { el, panel, setText } from "../ui/dom.js";
import { noteField } from "../ui/fields.js";
import { capitalised, grouped, time } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { quickActions, sendButton } from "../ui/sending.js";
import { seriesName } from "../ui/symbols.js";
import { table } from "../ui/table.js";
import { connection, may } from "../venue/connection.js";
import { premium, rfqs } from "../venue/lists.js";

export function sideAndSize(rfq) {
  const size = `${capitalised(rfq.side ?? "quote")} ${grouped(rfq.quantity)}`;
  return rfq.price ? `${size} at ${premium(rfq.series, rfq.price)}` : size;
}

/** Each RFQ's place in its product's queue. Those of one rank share a place, shown as "=1". */
function withPlaces(queued) {
  return [...Map.groupBy(queued, (rfq) => rfq.product).values()].flatMap((queue) => {
    let ahead = 0;
    return [...Map.groupBy(queue, (rfq) => rfq.rank).values()].flatMap((equals) => {
      const place = `${equals.length > 1 ? "=" : ""}${ahead + 1}`;
      ahead += equals.length;
      return equals.map((rfq) => ({ ...rfq, place }));
    });
  });
}

// Each product has a queue of its own, so a place says which.
const placeCell = (rfq) => [el("div.place"), el("div.muted", {}, rfq.product)];
const showPlace = (cell, rfq) => setText(cell.firstChild, rfq.place);

function describeRfq(rfq) {
  const when = rfq.before_open ? "pre-open" : time(rfq.submitted_at);
  return [
    el("div.strong", {}, seriesName(rfq.series)),
    el(
      "div",
      {},
      el("span", { class: rfq.side }, sideAndSize(rfq)),
      rfq.account && ` · ${rfq.account}`,
    ),
    el("div.muted", {}, `RFQ ${rfq.rfq} · ${when}`),
  ];
}

function buttons(rfq, run) {
  const { account, id } = rfq;
  const named = (verb) => ({ "aria-label": `${verb} RFQ ${rfq.rfq}` });
  if (!may("accept_rfq")) {
    const withdraw = () => run({ type: "cancel_rfq", id });
    return account === connection.me.account && sendButton("Cancel", withdraw, named("Cancel"));
  }
  const rejection = () => ({
    title: `Reject RFQ ${rfq.rfq}?`,
    text: `${account} asked: ${sideAndSize(rfq)}, ${seriesName(rfq.series)}. It loses its place.`,
    fields: [noteField()],
    verb: "Reject RFQ",
    danger: true,
    command: ({ note }) => ({ type: "reject_rfq", account, id, note }),
  });
  const accept = () => run({ type: "accept_rfq", account, id });
  return [
    sendButton("Accept", accept, { ...named("Accept"), class: "go" }),
    dialogButton("Reject", rejection, named("Reject")),
  ];
}

export function queuePanel() {
  const actions = quickActions();
  const count = el("span.count");
  // Others see only their own RFQs, so a place among those would mislead.
  const seesAll = ["official", "clearing"].includes(connection.me.role);
  const list = table({
    label: "Queued RFQs",
    key: (rfq) => rfq.rfq,
    empty: seesAll ? "No RFQ is waiting." : "None of your RFQs is waiting.",
    columns: [
      seesAll && { title: "Place", width: 2.7, build: placeCell, refresh: showPlace },
      { title: "RFQ", build: describeRfq },
      { title: "Actions", width: 4.5, kind: "actions", build: (rfq) => buttons(rfq, actions.run) },
    ].filter(Boolean),
  });
  const legend = el(
    "span.muted",
    { title: "RFQs sent before the open share first place" },
    "= equal priority",
  );
  const node = panel(
    ["RFQ queue", count],
    { kind: "queue", tools: legend },
    actions.node,
    list.node,
  );
  watch(node, ["rfqs"], () => {
    const queued = withPlaces(rfqs.get().filter((rfq) => rfq.state === "queued"));
    // A newcomer then joins at the foot, and never pushes another from under the pointer.
    queued.sort((one, other) => one.rank - other.rank);
    legend.hidden = !seesAll || !queued.some((rfq) => rfq.place.startsWith("="));
    setText(count, queued.length || "");
    list.show(queued);
  });
  return node;
}
