// Live orders and quotes, with the ways to amend and cancel them.

import { directionOf, inVenueTerms, instrumentName } from "../contracts/direction.js";
import { previewArea } from "../tickets/preview.js";
import { confirmCommand, dialogButton } from "../ui/dialog.js";
import { el } from "../ui/dom.js";
import { priceField, searchBox, wholeField } from "../ui/fields.js";
import { capitalised, grouped, matches } from "../ui/format.js";
import { changedByUser, watch } from "../ui/redraw.js";
import { quickActions, sendButton } from "../ui/sending.js";
import { table } from "../ui/table.js";
import { isTrader, may } from "../venue/connection.js";
import { orders } from "../venue/lists.js";
import { ACCOUNT, PRICE, SERIES } from "./columns.js";

const SIDE = {
  title: "Side",
  width: 3.2,
  text: (row) => capitalised(row.side),
  tone: (row) => row.side,
};

const inWords = ({ side, remaining, series, price }) =>
  `${capitalised(side)} ${grouped(remaining)} ${instrumentName(series)} at ${price}`;

const latest = (order) => orders.get().find((each) => each.order === order.order) ?? order;

function openAmendDialog(order) {
  const fields = [
    wholeField("quantity", "Total quantity, fills included"),
    priceField("price", "Price"),
  ];
  fields[0].set(order.quantity);
  fields[1].set(order.price);
  const preview = previewArea();
  const { form, dialog } = confirmCommand({
    title: `Amend order ${order.order}`,
    text: `${inWords(order)}.`,
    fields,
    verb: "Amend order",
    above: preview.node,
    command: (values) =>
      inVenueTerms(
        { type: "amend_order", account: order.account, id: order.id, ...values },
        directionOf(order.series),
      ),
  });
  const request = (values) => ({ series: order.series, side: order.side, ...values });
  dialog.addEventListener("close", preview.follow(form, { request }));
}

function buttons(order, run) {
  const command = { type: "cancel_order", account: order.account, id: order.id };
  const named = (verb) => ({ "aria-label": `${verb} order ${order.order}` });
  const question = () => ({
    title: `Cancel ${order.account}'s ${order.quote ? "quote" : "order"}?`,
    text: `${inWords(latest(order))}.${order.quote ? " Every side sent with it is cancelled too." : ""}`,
    verb: "Cancel it",
    danger: true,
    command: () => command,
  });
  return [
    !order.quote && sendButton("Amend", () => openAmendDialog(latest(order)), named("Amend")),
    // A trader in a moving market cannot wait to be asked about its own order.
    isTrader()
      ? sendButton("Cancel", () => run(command), named("Cancel"))
      : dialogButton("Cancel", question, named("Cancel")),
  ];
}

const cancelAll = () => ({
  title: "Cancel all your orders?",
  text: "Every order and quote of this account, in every product, is cancelled.",
  verb: "Cancel all orders",
  danger: true,
  command: () => ({ type: "cancel_all" }),
});

export function ordersView() {
  const actions = quickActions();
  const filter = searchBox("Filter orders", () => changedByUser("orders"));
  const list = table({
    label: "Live orders",
    key: (order) => order.order,
    empty: "No live orders.",
    columns: [
      !isTrader() && ACCOUNT,
      SERIES,
      {
        title: "Kind",
        width: 3.8,
        kind: "muted",
        text: (order) => (order.quote ? "Quote" : "Order"),
      },
      SIDE,
      { title: "Left", width: 3.8, kind: "number", text: (order) => grouped(order.remaining) },
      PRICE,
      may("cancel_order") && {
        title: "Actions",
        width: 9.4,
        kind: "actions",
        build: (order) => buttons(order, actions.run),
      },
    ].filter(Boolean),
  });
  watch(list.node, ["orders"], () => {
    const query = filter.value.trim();
    const isWanted = (order) =>
      !query || matches(`${order.account} ${order.series} ${inWords(order)}`, query);
    list.show(orders.get().filter(isWanted));
  });
  const tools = el(
    "div.tab-tools",
    {},
    filter,
    isTrader() && dialogButton("Cancel all…", cancelAll),
  );
  return [tools, actions.node, list.node];
}
