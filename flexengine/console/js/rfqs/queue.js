// The RFQs that wait for acceptance. Those that can be accepted now come first.

import { instrumentName } from "../contracts/direction.js";
import { ACCOUNT, SERIES } from "../trading/columns.js";
import { dialogButton } from "../ui/dialog.js";
import { el, setText } from "../ui/dom.js";
import { noteField } from "../ui/fields.js";
import { minute, time } from "../ui/format.js";
import { watch } from "../ui/redraw.js";
import { quickActions, sendButton } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { connection, may } from "../venue/connection.js";
import { productOf, rfqs } from "../venue/lists.js";
import { sideAndSize } from "./responses.js";

/** Why an RFQ cannot be accepted yet, in words that say when it can be. `head` leads its queue. */
function obstacle(rfq, head) {
  const product = productOf(rfq.series);
  if (product.window === "not_open") return `From ${minute(product.window_opens)}`;
  if (product.halted) return "After the halt";
  return rfq.rank > head.rank ? `After RFQ ${head.rfq}` : "";
}

/** Each RFQ's place in its product's queue. Those of one rank share a place, shown as "=1". */
function withPlaces(queued) {
  return [...Map.groupBy(queued, (rfq) => rfq.product).values()].flatMap((queue) => {
    let ahead = 0;
    return [...Map.groupBy(queue, (rfq) => rfq.rank).values()].flatMap((equals) => {
      const place = `${equals.length > 1 ? "=" : ""}${ahead + 1}`;
      ahead += equals.length;
      return equals.map((rfq) => ({ ...rfq, place, waits: obstacle(rfq, queue[0]) }));
    });
  });
}

function queuedRfqs() {
  const queued = withPlaces(rfqs.get().filter((rfq) => rfq.state === "queued"));
  // A newcomer joins the foot of its group, so it never moves an Accept button.
  return queued.sort((one, other) => !other.waits - !one.waits || one.rank - other.rank);
}

function actionsColumn(run) {
  const build = (rfq) => {
    const { account, id } = rfq;
    const named = (verb) => ({ "aria-label": `${verb} RFQ ${rfq.rfq}` });
    const rejection = () => ({
      title: `Reject RFQ ${rfq.rfq}?`,
      text: `${account} asked: ${sideAndSize(rfq)}, ${instrumentName(rfq.series)}. It loses its place.`,
      fields: [noteField()],
      verb: "Reject RFQ",
      danger: true,
      command: ({ note }) => ({ type: "reject_rfq", account, id, note }),
    });
    const accept = () => run({ type: "accept_rfq", account, id });
    return [
      sendButton("Accept", accept, { ...named("Accept"), class: "go" }),
      el("span.muted.waits"),
      dialogButton("Reject", rejection, named("Reject")),
    ];
  };
  const refresh = (cell, rfq) => {
    const [accept, waits] = cell.children;
    accept.hidden = Boolean(rfq.waits);
    setText(waits, rfq.waits);
  };
  return { title: "Actions", width: 11.5, kind: "actions", build, refresh };
}

/** The queue's `body`, and a `badge` that counts its RFQs. */
export function rfqQueue() {
  const actions = quickActions();
  const badge = el("span.count");
  // A member sees only its own accounts' RFQs, so a place among those would mislead.
  const seesAll = connection.me.role !== "member";
  const list = table({
    label: "Queued RFQs",
    key: (rfq) => rfq.rfq,
    empty: "No RFQ is waiting.",
    rowClass: (rfq) => rfq.waits && "waiting",
    columns: [
      seesAll && {
        title: "Place",
        hint: "The place in its product's queue. RFQs sent before the open share first place, =1",
        width: 3,
        kind: "place",
        text: (rfq) => rfq.place,
      },
      { title: "RFQ", width: 3, kind: "muted", text: (rfq) => rfq.rfq },
      {
        title: "Sent",
        width: 4.8,
        kind: "muted roomy",
        text: (rfq) => (rfq.before_open ? "pre-open" : time(rfq.submitted_at)),
      },
      { ...ACCOUNT, width: 5.5 },
      { title: "Request", width: 5, text: sideAndSize, tone: (rfq) => rfq.side },
      { ...SERIES, kind: "wraps strong" },
      may("accept_rfq") && actionsColumn(actions.run),
    ].filter(Boolean),
  });
  watch(list.node, ["rfqs", "products"], () => list.show(queuedRfqs()));
  watch(badge, ["rfqs"], () => setText(badge, queuedRfqs().length || ""));
  return { body: [actions.node, list.node], badge };
}
