"""Invariants that hold after every command of seeded random days."""

import gc
import os
import sys
from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

import msgspec
import pytest

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import decode_events, encode
from flexengine.core.engine import Engine
from tests.support.flow import Flow, flow_setup

SEEDS = range(int(os.environ.get("FLEXENGINE_SEEDS", "6")))
START = date(2027, 1, 25)


def state(engine):
    """All of it but the event counter, which a refusal advances."""
    return msgspec.json.decode(engine.snapshot()) | {"seq": None, "setup": None}


class Auditor:
    """Rebuilds positions, orders and phases from the events alone, and checks each event."""

    def __init__(self, engine):
        self.engine = engine
        self.seq = engine.seq
        self.positions = defaultdict(int)
        self.remaining = {}
        self.gathering = set()
        self.delivered = Counter()
        self.seen = Counter()

    def follow(self, events):
        for event in events:
            self.seen[event.type] += 1
            if event.type != "repeated":
                assert event.seq == self.seq + 1
                self.seq = event.seq
            getattr(self, f"on_{event.type}", lambda event: None)(event)

    def on_interval_started(self, event):
        self.gathering.add(event.series)

    def on_interval_ended(self, event):
        self.gathering.remove(event.series)

    on_interval_lapsed = on_interval_ended

    def on_order_accepted(self, event):
        self.remaining[event.order] = event.quantity

    def on_order_amended(self, event):
        self.remaining[event.order] = event.remaining

    def on_order_cancelled(self, event):
        assert self.remaining.pop(event.order) == event.quantity

    def on_trade(self, event):
        assert event.series not in self.gathering
        assert event.buyer != event.seller
        self.move(event, event.quantity)
        flat = 0 in (self.positions[name, event.series] for name in (event.buyer, event.seller))
        assert event.quantity >= 10 or flat or self.engine.view.series(event.series).standard
        for order in filter(None, (event.buy_order, event.sell_order)):
            self.remaining[order] -= event.quantity
            if not self.remaining[order]:
                del self.remaining[order]

    def on_trade_busted(self, event):
        self.move(event, -event.quantity)

    def move(self, trade, quantity):
        self.positions[trade.buyer, trade.series] += quantity
        self.positions[trade.seller, trade.series] -= quantity

    def on_exercised(self, event, sign=1):
        self.delivered[event.series] += sign * event.quantity
        self.positions[event.account, event.series] -= sign * event.quantity
        self.positions[event.account, event.future] += event.futures

    def on_assigned(self, event):
        self.on_exercised(event, -1)

    def on_expired(self, event):
        assert self.positions.pop((event.account, event.series)) == event.quantity

    def on_future_closed(self, event):
        if not event.correction:
            assert self.positions.pop((event.account, event.future)) == event.quantity

    def check_books(self):
        view = self.engine.view
        orders = view.orders()
        assert {order.order: order.remaining for order in orders} == self.remaining
        for symbol in {order.series for order in orders}:
            book, standard = view.book(symbol), view.series(symbol).standard
            if symbol not in self.gathering and book.bids and book.asks:
                assert book.bids[0][0] < book.asks[0][0]
            depth = Counter()
            for order in (each for each in orders if each.series == symbol):
                depth[order.side, order.price] += order.remaining
                closes = self.positions[order.account, symbol] == -signed(order)
                assert standard or order.remaining >= 10 or closes
            shown = {("buy", p): q for p, q in book.bids} | {("sell", p): q for p, q in book.asks}
            assert shown == depth

    def check_positions(self):
        held = {(p.account, p.symbol): p.quantity for p in self.engine.view.positions()}
        self.positions = defaultdict(int, {k: n for k, n in self.positions.items() if n})
        assert held == self.positions
        totals = Counter()
        for (_, symbol), quantity in held.items():
            totals[symbol] += quantity
        assert not any(totals.values())
        assert not any(self.delivered.values())
        self.delivered.clear()

    def check_limits(self):
        view = self.engine.view
        owners = {each.account: each.owners for each in view.accounts()}
        deltas = {
            s.series: s.risk_factor * (1 if s.right == "C" else -1) for s in view.all_series()
        }
        recount = defaultdict(lambda: [Decimal(0)] * 3)
        for held in view.positions():
            for owner in owners[held.account]:
                future = held.symbol.split("-")[0]
                recount[owner, future][0] += held.quantity * deltas.get(held.symbol, 1)
        for order in view.orders():
            delta = signed(order) * deltas[order.series]
            for owner in owners[order.account]:
                recount[owner, order.series.split("-")[0]][1 if delta > 0 else 2] += abs(delta)
        limits = view.limits()
        running = {(e.owner, e.future): [e.net, e.working_long, e.working_short] for e in limits}
        assert running == {key: totals for key, totals in recount.items() if any(totals)}
        assert all(e.breached == (e.limit is not None and abs(e.net) > e.limit) for e in limits)


def signed(order):
    return order.remaining if order.side == "buy" else -order.remaining


def start(seed, day=START):
    engine = Engine.start(flow_setup(seed), at(day))
    products = ("LE",) if seed % 2 else ("LE", "HE", "LBS", "CSC", "DY")
    return engine, Flow(engine, seed, products), Auditor(engine)


def days(flow, count, commands, first=START):
    for day in (first + DAY * n for n in range(count)):
        yield from flow.day(day, commands)


@pytest.mark.parametrize("seed", SEEDS)
def test_invariants_hold_after_every_command(seed):
    engine, flow, auditor = start(seed)
    for command, sender, now in days(flow, 4, 250):
        auditor.follow(engine.handle(command, sender, now))
        auditor.check_books()
        auditor.check_positions()
        auditor.check_limits()
    assert auditor.seen["trade"] > 5


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_a_refusal_or_a_retry_changes_nothing(seed):
    engine, flow, _ = start(seed)
    refused = 0
    for command, sender, now in days(flow, 2, 120):
        engine.advance(now)
        before = state(engine)
        events = engine.handle(command, sender, now)
        if any(event.type in ("rejected", "repeated") for event in events):
            refused += 1
            assert len(events) == 1
            assert state(engine) == before
    assert refused > 50


@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_input_gives_the_same_events_whatever_was_read_or_restored(seed):
    engine, flow, _ = start(seed)
    untouched, _, _ = start(seed)
    restored, _, _ = start(seed)
    for count, (command, sender, now) in enumerate(days(flow, 4, 200)):
        if count % 23 == 0:
            restored = Engine.restore(restored.snapshot())
        events = encode(engine.handle(command, sender, now))
        assert encode(untouched.handle(command, sender, now)) == events
        assert encode(restored.handle(command, sender, now)) == events
    assert restored.snapshot() == untouched.snapshot() == engine.snapshot()


def test_a_year_of_trading_in_all_five_products_balances_and_does_not_grow():
    first = date(2027, 1, 4)
    engine, flow, auditor = start(0, first)
    blocks = []
    for week in range(52):
        for command, sender, now in days(flow, 5, 40, first + 7 * DAY * week):
            events = engine.handle(command, sender, now)
            auditor.follow(events)
            if len(events) > 3 and events[-1].type != "repeated":
                assert decode_events(encode(events)) == events
        auditor.check_positions()
        auditor.check_limits()
        for series in engine.view.all_series():
            assert series.contrary_until > engine.now - DAY or series.awaiting_settlement
        blocks.append(objects_held(engine))
    assert max(blocks[39:]) < 1.25 * max(blocks[4:17])
    common = {"trade", "exercised", "assigned", "expired", "future_closed", "marked_to_market"}
    rare = {"series_converted", "limit_breached", "trade_busted", "day_closed"}
    assert common | rare <= set(auditor.seen)


def objects_held(engine):
    """How many objects the engine keeps alive, leaving out code and classes."""
    seen, waiting = {}, [engine]
    while waiting:
        each = waiting.pop()
        if id(each) not in seen and not callable(each) and not isinstance(each, type(sys)):
            seen[id(each)] = each
            waiting.extend(gc.get_referents(each))
    return len(seen)
