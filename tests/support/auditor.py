"""Checks an engine's events and views against each other, and against the rules."""

from collections import Counter, defaultdict
from decimal import ROUND_HALF_UP, Decimal

from flexengine.contracts.strategies import Leg, is_strategy, parse_strategy


def legs_of(symbol):
    return parse_strategy(symbol).legs if is_strategy(symbol) else [Leg(1, symbol)]


def hedge_of(symbol):
    return parse_strategy(symbol).hedge if is_strategy(symbol) else None


def future_of(symbol):
    return symbol.split("-")[0]


def signed(order):
    return order.remaining if order.side == "buy" else -order.remaining


class Auditor:
    """Rebuilds positions, orders and phases from the events alone, and checks each event."""

    def __init__(self, engine):
        self.engine = engine
        self.seq = engine.seq
        self.positions = defaultdict(int)
        self.remaining = {}
        self.prices = {}
        self.in_interval = set()
        # The RFQs that have a limit, and then the orders that those limits became.
        self.limited_rfqs = set()
        self.limit_orders = set()
        self.delivered = Counter()
        self.seen = Counter()

    def follow(self, events):
        for index, event in enumerate(events):
            self.seen[event.type] += 1
            if event.type != "repeated":
                assert event.seq == self.seq + 1
                self.seq = event.seq
            if event.type == "strategy_trade":
                self.check_legs(event, events[index + 1 :])
            if event.type == "strategy_trade_busted":
                busted = events[index + 1 : index + 1 + len(event.trades)]
                assert [each.trade for each in busted] == event.trades
            getattr(self, f"on_{event.type}", lambda event: None)(event)
        assert not self.limit_orders & set(self.remaining), "a limit never rests"

    def on_interval_started(self, event):
        self.in_interval.add(event.series)

    def on_interval_ended(self, event):
        self.in_interval.remove(event.series)

    on_interval_lapsed = on_interval_ended

    def on_rfq_limit_set(self, event):
        self.limited_rfqs.add(event.rfq)

    def on_order_accepted(self, event):
        self.remaining[event.order] = event.quantity
        self.prices[event.order] = event.price
        if event.rfq in self.limited_rfqs:
            self.limit_orders.add(event.order)

    def on_order_amended(self, event):
        self.remaining[event.order] = event.remaining
        self.prices[event.order] = event.price

    def on_order_cancelled(self, event):
        assert self.remaining.pop(event.order) == event.quantity

    def on_trade(self, event):
        assert event.series not in self.in_interval
        assert event.buyer != event.seller
        self.move(event, event.quantity)
        flat = 0 in (self.positions[name, event.series] for name in (event.buyer, event.seller))
        assert event.quantity >= 10 or flat or self.engine.view.series(event.series).standard
        self.fill_orders(event)

    def on_strategy_trade(self, event):
        assert event.series not in self.in_interval
        self.fill_orders(event)
        self.move_hedge(event, 1)

    def on_strategy_trade_busted(self, event):
        self.move_hedge(event, -1)

    def fill_orders(self, trade):
        if trade.buy_order is None:
            return
        assert self.prices[trade.sell_order] <= trade.price <= self.prices[trade.buy_order]
        orders = (trade.buy_order, trade.sell_order)
        for order, other in (orders, orders[::-1]):
            if order in self.limit_orders:
                self.seen["limit fill"] += 1
                assert other not in self.limit_orders
                assert trade.price == self.prices[other], "a limit trades at the response's price"
            self.remaining[order] -= trade.quantity
            if not self.remaining[order]:
                del self.remaining[order]

    def check_legs(self, fill, following):
        """Every leg follows at once, at lawful prices that add up exactly."""
        legs = legs_of(fill.series)
        trades = following[: len(legs)]
        assert [trade.trade for trade in trades] == fill.trades
        product = self.engine.view.schedule(future_of(legs[0].series)[:-3]).product
        net = 0
        for leg, trade in zip(legs, trades, strict=True):
            parties = (fill.buyer, fill.seller) if leg.ratio > 0 else (fill.seller, fill.buyer)
            assert (trade.series, trade.buyer, trade.seller) == (leg.series, *parties)
            assert trade.quantity == abs(leg.ratio) * fill.quantity
            assert trade.price > 0
            assert trade.price % product.premium.tick == 0
            net += leg.ratio * trade.price
        assert net == fill.price

    def move_hedge(self, fill, times):
        hedge = hedge_of(fill.series)
        if hedge is not None:
            futures = int((hedge.delta * fill.quantity).quantize(1, ROUND_HALF_UP))
            assert fill.futures == abs(futures)
            self.positions[fill.buyer, hedge.future] += times * futures
            self.positions[fill.seller, hedge.future] -= times * futures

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
            book = view.book(symbol)
            if symbol not in self.in_interval and book.bids and book.asks:
                assert book.bids[0][0] < book.asks[0][0]
            flexible = [leg for leg in legs_of(symbol) if not view.series(leg.series).standard]
            depth = Counter()
            for order in (each for each in orders if each.series == symbol):
                depth[order.side, order.price] += order.remaining
                for leg in flexible:
                    contracts = signed(order) * leg.ratio
                    closes = self.positions[order.account, leg.series] == -contracts
                    assert abs(contracts) >= 10 or closes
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
        """The running totals equal a recount of every position and order."""
        view = self.engine.view
        owners = {each.account: each.owners for each in view.accounts()}
        deltas = {
            s.series: s.risk_factor * (1 if s.right == "C" else -1) for s in view.all_series()
        }
        recount = defaultdict(lambda: [Decimal(0)] * 3)
        for held in view.positions():
            for owner in owners[held.account]:
                delta = held.quantity * deltas.get(held.symbol, 1)
                recount[owner, future_of(held.symbol)][0] += delta
        for order in view.orders():
            for future, delta in net_deltas(order.series, deltas).items():
                working = signed(order) * delta
                for owner in owners[order.account]:
                    recount[owner, future][1 if working > 0 else 2] += abs(working)
        limits = view.limits()
        running = {(e.owner, e.future): [e.net, e.working_long, e.working_short] for e in limits}
        assert running == {key: totals for key, totals in recount.items() if any(totals)}
        assert all(e.breached == (e.limit is not None and abs(e.net) > e.limit) for e in limits)


def net_deltas(symbol, deltas):
    by_month = defaultdict(Decimal)
    for leg in legs_of(symbol):
        by_month[future_of(leg.series)] += leg.ratio * deltas[leg.series]
    if hedge := hedge_of(symbol):
        by_month[hedge.future] += hedge.delta
    return by_month
