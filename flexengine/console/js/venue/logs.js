// Recent trades, alerts and signals, newest first. Each is bounded, and holds an event only once.

import { isStrategy } from "../contracts/strategies.js";
import { productCode } from "../contracts/symbols.js";
import { changed } from "../ui/redraw.js";
import { on } from "./connection.js";
import { ApiError, get, history } from "./http.js";

const MOST_TRADES = 2000;
const MOST_EVENTS = 200;

export const ALERT_TONES = {
  limit_breached: "bad",
  settlement_missing: "bad",
  halted: "bad",
  day_closed: "bad",
  account_suspended: "bad",
  protection_tripped: "bad",
  trade_busted: "bad",
  exercise_flagged: "bad",
  trade_flagged: "interval",
  expiry_delayed: "interval",
  report_flagged: "interval",
  interval_lapsed: "interval",
  notice_cancelled: "",
  series_converted: "",
  assigned: "",
  resumed: "",
  account_reinstated: "",
};

// These are routine, and are alerts only when they correct an amount that was already given.
const CORRECTABLE = ["marked_to_market", "future_closed"];
const isAlert = (event) =>
  event.type in ALERT_TONES || (CORRECTABLE.includes(event.type) && event.correction);

export function eventLog(topic, most) {
  let events = [];
  let arrivals = [];

  function merge() {
    const bySeq = new Map([...arrivals, ...events].map((event) => [event.seq, event]));
    events = [...bySeq.values()].sort((one, other) => other.seq - one.seq).slice(0, most);
    arrivals = [];
  }

  return {
    get() {
      if (arrivals.length) merge();
      return events;
    },
    add(event) {
      // A page in a hidden tab draws nothing, and must not grow all day.
      if (arrivals.push(event) > most) merge();
      changed(topic);
    },
    keep(test) {
      events = this.get().filter(test);
      changed(topic);
    },
  };
}

export const trades = eventLog("trades", MOST_TRADES);
export const alerts = eventLog("alerts", MOST_EVENTS);
export const signals = eventLog("signals", MOST_EVENTS);

/** A strategy's trade goes by the number of its first leg's. */
export const tradeNumber = (trade) => trade.trades?.[0] ?? trade.trade;

/** The trades in one series or strategy that still stand, and the `seq` that they reflect. */
export async function readTrades(series) {
  const answer = await get(isStrategy(series) ? "strategy-trades" : "trades", { series });
  return { trades: answer.strategy_trades ?? answer.trades, seq: answer.seq };
}

/** Keeps a log of trades to those that stand: not busted, and not yet cleared. */
export function followTrades(log, event) {
  if (["trade", "strategy_trade"].includes(event.type)) log.add(event);
  else if (event.type === "trade_busted") log.keep((each) => tradeNumber(each) !== event.trade);
  else if (event.type === "clearing_finished") {
    log.keep((each) => productCode(each.series) !== event.product);
  }
}

on("event", (event) => {
  followTrades(trades, event);
  if (isAlert(event)) alerts.add(event);
  if (event.type === "interval_ended") signals.add(event);
});

on("snapshot", (snapshot) => {
  if (!snapshot.resumed) [trades, alerts, signals].forEach((log) => log.keep(() => false));
  [...snapshot.trades, ...snapshot.strategy_trades].forEach(trades.add);
  loadHistory(alerts, Object.keys(ALERT_TONES));
  loadHistory(alerts, CORRECTABLE, isAlert);
  loadHistory(signals, ["interval_ended"]);
});

async function loadHistory(log, type, isWanted = () => true) {
  try {
    (await history({ type, limit: MOST_EVENTS })).events.filter(isWanted).forEach(log.add);
  } catch (error) {
    // The next snapshot asks again.
    if (!(error instanceof ApiError)) throw error;
  }
}
