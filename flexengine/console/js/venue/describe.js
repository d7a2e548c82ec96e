// An event in a line of plain words. Names that this account may not see are simply absent.

import { inUserTerms, instrumentName, withStrategyNames } from "../contracts/direction.js";
import { counted, day, dollars, grouped, listed, signed, spaced, time } from "../ui/format.js";

export const FLAGS = { late: "late", off_market: "off the market", unmatched: "unmatched" };

const by = (name) => (name ? ` by ${name}` : "");
const from = (name) => (name ? ` from ${name}` : "");
const corrected = (e) => (e.correction ? ", as a correction" : "");
const noted = ({ note }) => (note ? `: “${note}”` : "");
const contracts = (e) => `${grouped(e.quantity)} ${instrumentName(e.series)}`;
const deal = (e) => `${contracts(e)} at ${e.price}`;
const rfq = (e) =>
  `RFQ ${e.rfq}${from(e.account)} ${e.side ? `to ${e.side}` : "for"} ${contracts(e)}`;
const order = (e) => `${e.quote ? "Quote" : "Order"} ${e.order}${from(e.account)}`;
const parties = (e) =>
  (e.buyer ? `, bought${by(e.buyer)}` : "") + (e.seller ? `, sold${by(e.seller)}` : "");

const acceptance = (official) =>
  official === "automatic" ? "accepted automatically" : `accepted${by(official)}`;

const refusal = ({ message, rule }) => (rule ? `${message} (rule ${rule})` : message);

const DESCRIPTIONS = {
  rejected: (e) => `Refused ${spaced(e.command)}${from(e.sender)}: ${refusal(e)}`,
  rfq_queued: (e) => `${rfq(e)} joined the queue`,
  rfq_accepted: (e) => `${rfq(e)} ${acceptance(e.official)}`,
  rfq_limit_set: (e) =>
    `RFQ ${e.rfq}${from(e.account)} has a private limit to ${e.side} at ${e.limit}${e.all_or_none ? ", all or none" : ""}`,
  rfq_cancelled: (e) => `${rfq(e)} cancelled${e.reason ? ` (${spaced(e.reason)})` : ""}${noted(e)}`,
  interval_started: (e) => `Interval in ${instrumentName(e.series)} runs until ${time(e.ends_at)}`,
  interval_paused: (e) => `Interval in ${instrumentName(e.series)} is stopped`,
  interval_resumed: (e) =>
    `Interval in ${instrumentName(e.series)} runs again until ${time(e.ends_at)}`,
  interval_lapsed: (e) =>
    `Interval in ${instrumentName(e.series)} lapsed, and the series did not open`,
  interval_ended: (e) =>
    [
      `${instrumentName(e.series)} is open`,
      ...e.rfqs.map((each) => `RFQ ${each.rfq} ${acceptance(each.official)}`),
    ].join(" · "),
  order_accepted: (e) => `${order(e)} to ${e.side} ${deal(e)}`,
  order_amended: (e) => `${order(e)} is now to ${e.side} ${deal(e)}`,
  order_cancelled: (e) => `${order(e)} cancelled with ${contracts(e)} left (${spaced(e.reason)})`,
  trade: (e) => `Trade ${e.trade}: ${deal(e)}${parties(e)}, for ${dollars(e.premium)}`,
  strategy_trade: (e) => `Trade ${e.trades[0]}: ${deal(e)}${parties(e)}, for ${dollars(e.premium)}`,
  strategy_trade_busted: (e) => `Trade ${e.trades[0]}, ${deal(e)}, busted with all its legs`,
  trade_flagged: (e) =>
    `Trade ${e.trade} in ${instrumentName(e.series)} is between ${e.buyer} and ${e.seller}, both owned by ${listed(e.owners)}`,
  trade_busted: (e) => `Trade ${e.trade}, ${deal(e)}, busted${by(e.official)}${noted(e)}`,
  report_accepted: (e) => `${e.account} reports a ${e.side} of ${deal(e)} with ${e.counterparty}`,
  report_cancelled: (e) => `${e.account} withdrew its report of a ${e.side} of ${deal(e)}`,
  report_flagged: (e) => `Voice report${from(e.account)} is ${FLAGS[e.flag]}: ${deal(e)}`,
  session_changed: (e) =>
    `${e.product}: session ${spaced(e.session)}, RFQ window ${spaced(e.window)}`,
  halted: (e) => `${e.product} halted${by(e.official)}${noted(e)}`,
  resumed: (e) => `${e.product} resumed${by(e.official)}`,
  day_closed: (e) => `${e.product} is closed on ${day(e.date)}`,
  series_listed: (e) => `${instrumentName(e.series)} is listed`,
  series_delisted: (e) => `${instrumentName(e.series)} is delisted`,
  series_converted: (e) => `${instrumentName(e.series)} is now a standard option`,
  settlement_set: (e) =>
    `${e.future} settled at ${e.price} on ${day(e.date)}${e.final ? ", final" : ""}`,
  option_settlement_set: (e) =>
    `${instrumentName(e.series)} settled at ${e.price} on ${day(e.date)}`,
  series_marked: (e) =>
    `${instrumentName(e.series)} is marked at ${e.price} for ${day(e.date)} (${e.source})${corrected(e)}`,
  settlements_imported: (e) =>
    `Imported ${counted(e.settlements, "settlement")}, ${counted(e.options, "option")} ` +
    `and ${counted(e.risk_factors, "risk factor")}`,
  settlement_missing: (e) => `Clearing is waiting for ${e.future}'s settlement of ${day(e.date)}`,
  futures_price_recorded: (e) => `${e.future} is at ${e.price}`,
  risk_factor_set: (e) =>
    `Risk factor of ${instrumentName(e.series)} is ${e.factor} after ${day(e.date)}`,
  futures_position_set: (e) => `${e.account} holds ${signed(e.quantity)} ${e.future}`,
  exemption_granted: (e) =>
    `${e.owner} has ${e.limit ? `a limit of ${grouped(e.limit)}` : "no exemption"} in ${e.product}`,
  limit_breached: (e) =>
    `${e.owner} is over the ${e.future} limit of ${grouped(e.limit)}, at ${grouped(e.net)}`,
  notice_accepted: (e) => `${e.account} gives notice to ${e.notice} ${contracts(e)}`,
  notice_cancelled: (e) =>
    `${e.account}'s notice to ${e.notice} ${contracts(e)} is withdrawn (${spaced(e.reason)})`,
  exercise_flagged: (e) =>
    `${instrumentName(e.series)} expired against ${e.previous_settlement}, and is ${e.in_the_money ? "in" : "out of"} ` +
    `the money at the corrected ${e.settlement}. What was done at its expiry stands`,
  expiry_delayed: (e) =>
    `${e.product}'s expiring series take instructions until ${time(e.until)}, since the venue was down`,
  exercise_corrected: (e) =>
    `${e.account}'s exercise is corrected to ${contracts(e)} (${spaced(e.reason)})`,
  exercised: (e) =>
    `${e.account} exercised ${contracts(e)}: ${signed(e.futures)} futures at ${e.price}`,
  assigned: (e) =>
    `${e.account} was assigned ${contracts(e)}: ${signed(e.futures)} futures at ${e.price}`,
  expired: (e) => `${e.account}'s ${contracts(e)} expired`,
  marked_to_market: (e) =>
    `${e.account}'s ${e.future} marked to ${e.settlement}: ${dollars(e.amount)}${corrected(e)}`,
  future_closed: (e) =>
    `${e.account}'s ${signed(e.quantity)} ${e.future} closed${e.price ? ` at ${e.price}` : ""}${corrected(e)}`,
  clearing_finished: (e) => `${e.product} is cleared for ${day(e.date)}`,
  protection_set: (e) =>
    `${e.account}'s ${e.product} protection is ${e.max_quantity || e.max_delta ? "on" : "off"}`,
  protection_tripped: (e) => `${e.account}'s protection pulled its ${e.product} quotes`,
  protection_reset: (e) => `${e.account} may quote ${e.product} again`,
  cancel_on_disconnect_set: (e) =>
    `${e.account}'s cancel on disconnect is ${e.enabled ? "on" : "off"}`,
  account_suspended: (e) => `${e.account} suspended${by(e.official)}${noted(e)}`,
  account_reinstated: (e) => `${e.account} reinstated${by(e.official)}`,
};

export const describe = (event) =>
  withStrategyNames(DESCRIPTIONS[event.type]?.(inUserTerms(event)) ?? spaced(event.type));
export const EVENT_TYPES = Object.keys(DESCRIPTIONS).sort();
