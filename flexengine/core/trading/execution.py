"""Turns a match into trades and positions. No other module does."""

from decimal import Decimal
from fractions import Fraction
from typing import Final

from flexengine.contracts.prices import EXACT, plain
from flexengine.core.book.order_book import side_of, sign_of
from flexengine.core.commands import Side
from flexengine.core.events import (
    Event,
    FuturesPositionSet,
    ProtectionTripped,
    Source,
    StrategyTrade,
    Trade,
)
from flexengine.core.instruments.leg_prices import leg_prices
from flexengine.core.instruments.price import Price
from flexengine.core.instruments.ticks import lawful_price
from flexengine.core.positions.exposure import in_futures
from flexengine.core.positions.ledger import Position, post_futures, post_options
from flexengine.core.positions.notices import reduce_notices
from flexengine.core.risk.common_owners import flag_common_owners
from flexengine.core.risk.position_limits import review_after_trade
from flexengine.core.risk.ten_lot_minimum import meets_minimum
from flexengine.core.trading.market import Market, Order, Participant, SeriesMarket, WorkingOrders
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.state import EngineState
from flexengine.core.valuation.values import value_of

_Trade: Final = Trade


class Match:
    """A buyer and a seller who have agreed. A voice trade has no orders."""

    def __init__(
        self,
        buyer: WorkingOrders,
        seller: WorkingOrders,
        price: Price,
        quantity: int,
        source: Source,
    ) -> None:
        self.buyer = buyer
        self.seller = seller
        self.price = price
        self.quantity = quantity
        self.source: Source = source
        self.aggressor: Side | None = None
        self.buy_id: str | None = None
        self.sell_id: str | None = None
        self.buy: Order | None = None
        self.sell: Order | None = None


def match_orders(
    buy: Order, sell: Order, price: Price, quantity: int, source: Source, aggressor: Side | None
) -> Match:
    match = Match(buy.working, sell.working, price, quantity, source)
    match.aggressor = aggressor
    match.buy, match.buy_id = buy, buy.id
    match.sell, match.sell_id = sell, sell.id
    return match


def execute(state: EngineState, match: Match) -> None:
    if match.buyer.instrument.is_strategy:
        _publish_strategy(state, match)
    else:
        state.last_trade += 1
        _publish_outright(state, match, state.next_seq(), state.last_trade)
    _fill(state, match)


class MergedTrades:
    """Executes matches at once, and publishes all those between two orders as one trade.

    A trade is numbered at its first match, and `finish` publishes it once its size is known.
    """

    def __init__(self, state: EngineState) -> None:
        self._state = state
        self._first_event = len(state.events)
        # Each trade's match, `seq` and number, by the numbers of its two orders.
        self._trades: dict[tuple[int, int], tuple[Match, int, int]] = {}
        self._quantities: dict[tuple[int, int], int] = {}

    def execute(self, match: Match) -> None:
        state = self._state
        if match.buyer.instrument.is_strategy:
            # Each fill of a strategy has its own leg prices, and its own rounding of the hedge.
            execute(state, match)
            return
        assert match.buy is not None
        assert match.sell is not None
        pair = (int(match.buy.number), int(match.sell.number))
        if pair not in self._trades:
            state.last_trade += 1
            self._trades[pair] = (match, state.next_seq(), state.last_trade)
        self._quantities[pair] = self._quantities.get(pair, 0) + match.quantity
        _fill(state, match)

    def finish(self) -> None:
        events = self._state.events
        for pair, (match, seq, number) in self._trades.items():
            match.quantity = self._quantities[pair]
            _publish_outright(self._state, match, seq, number)
        events[self._first_event :] = sorted(events[self._first_event :], key=_by_seq)


def _by_seq(event: Event) -> int:
    return event.seq


def _publish_outright(state: EngineState, match: Match, seq: int, number: int) -> None:
    trade = _publish(state, match, seq, number, None)
    if match.buyer.account.shares_an_owner:
        flag_common_owners(state, trade, match.buyer.account, match.seller.account)


def _publish(
    state: EngineState, match: Match, seq: int, number: int, strategy_trade: int | None
) -> Trade:
    market, price = match.buyer.market, match.price
    trade = _Trade(
        seq,
        state.now,
        number,
        market.symbol,
        price.value,
        match.quantity,
        price.premium(match.quantity),
        match.source,
        match.aggressor,
        match.buyer.account.name,
        match.seller.account.name,
        match.buy_id,
        match.sell_id,
        None if match.buy is None else match.buy.number,
        None if match.sell is None else match.sell.number,
        strategy_trade,
    )
    state.segment_of(market).trades[number] = trade
    market.last_price = price.value
    state.emit(trade)
    return trade


def _publish_strategy(state: EngineState, match: Match) -> None:
    """One `strategy_trade`, then an ordinary trade for each option leg, and then the hedge."""
    market, first = match.buyer.market, state.last_trade + 1
    hedge = market.instrument.hedge
    state.last_trade += len(market.legs)
    fill = StrategyTrade(
        state.next_seq(),
        state.now,
        market.symbol,
        match.price.value,
        match.quantity,
        match.price.premium(match.quantity),
        match.source,
        list(range(first, state.last_trade + 1)),
        match.aggressor,
        match.buyer.account.name,
        match.seller.account.name,
        match.buy_id,
        match.sell_id,
        None if match.buy is None else match.buy.number,
        None if match.sell is None else match.sell.number,
        None if hedge is None else hedge.terms.futures(match.quantity),
        None if hedge is None else hedge.underlying.symbol,
        None if hedge is None else hedge.terms.price,
    )
    state.segment_of(market).strategy_trades[first] = fill
    market.last_price = match.price.value
    state.emit(fill)
    legs: list[tuple[Match, Trade]] = []
    for index, price in enumerate(_leg_prices(state, market, match.price)):
        leg = _leg_match(match, index, price)
        market.legs[index].volume += leg.quantity
        legs.append((leg, _publish(state, leg, state.next_seq(), first + index, first)))
    transfer_hedge(state, match.buyer, match.seller, match.quantity, first)
    # Flags come last, so that nothing stands between the events of one fill.
    if match.buyer.account.shares_an_owner:
        for leg, trade in legs:
            flag_common_owners(state, trade, leg.buyer.account, leg.seller.account)


def _leg_prices(state: EngineState, market: Market, net: Price) -> list[Price]:
    tick = market.product.spec.premium.tick
    ratios = [leg.ratio for leg in market.instrument.legs]
    values = [_value_in_ticks(state, leg) for leg in market.legs]
    prices = leg_prices(ratios, values, net.half_ticks // 2)
    return [
        lawful_price(leg.instrument, plain(EXACT.multiply(tick, ticks)), "price")
        for leg, ticks in zip(market.legs, prices, strict=True)
    ]


def _value_in_ticks(state: EngineState, leg: SeriesMarket) -> int:
    """With no futures price there is no value, and the last trade stands in for it."""
    value = value_of(state, leg.series)
    if value is None:
        value = leg.last_price or Decimal(0)
    return int(Fraction(value) / Fraction(leg.product.spec.premium.tick) + Fraction(1, 2))


def _leg_match(match: Match, index: int, price: Price) -> Match:
    """It has the parties' ids but not their orders, which are in the strategy's book."""
    market, ratio = match.buyer.market.legs[index], match.buyer.instrument.legs[index].ratio
    one = market.working_orders(match.buyer.account)
    other = market.working_orders(match.seller.account)
    if ratio > 0:
        leg = Match(one, other, price, ratio * match.quantity, match.source)
        leg.buy_id, leg.sell_id, leg.aggressor = match.buy_id, match.sell_id, match.aggressor
    else:
        leg = Match(other, one, price, -ratio * match.quantity, match.source)
        leg.buy_id, leg.sell_id = match.sell_id, match.buy_id
        leg.aggressor = None if match.aggressor is None else side_of(-sign_of(match.aggressor))
    return leg


def transfer_hedge(
    state: EngineState, buyer: WorkingOrders, seller: WorkingOrders, quantity: int, first_leg: int
) -> None:
    """Each event gives the whole position, so a client that knows no strategies ends up right."""
    hedge = buyer.instrument.hedge
    futures = 0 if hedge is None else hedge.terms.futures(quantity)
    if hedge is None or futures == 0:
        return
    future = buyer.market.ledger.future(hedge.underlying)
    bought = futures if hedge.terms.delta > 0 else -futures
    for account, change in ((buyer.account, bought), (seller.account, -bought)):
        post_futures(future, account, change)
        state.emit(
            FuturesPositionSet(
                state.next_seq(),
                state.now,
                account.name,
                hedge.underlying.symbol,
                future.quantities.get(account.name, 0),
                change,
                hedge.terms.price,
                first_leg,
            )
        )


def _fill(state: EngineState, match: Match) -> None:
    buy, sell, quantity = match.buy, match.sell, match.quantity
    if buy is not None and sell is not None:
        _fill_order(buy, quantity)
        _fill_order(sell, quantity)
    match.buyer.market.volume += quantity
    transfer(state, match.buyer, match.seller, quantity)
    if buy is not None and buy.quote:
        _apply_protection(state, buy, quantity)
    if sell is not None and sell.quote:
        _apply_protection(state, sell, quantity)


def _fill_order(order: Order, quantity: int) -> None:
    if order.rfq is not None:
        order.rfq.executed = True
    order.working.resize(order, order.remaining - quantity)


def transfer(
    state: EngineState, buyer: WorkingOrders, seller: WorkingOrders, quantity: int
) -> None:
    """Moves positions, and sees to what the minimum and the limits then ask."""
    if buyer.instrument.is_strategy:
        for index, leg in enumerate(buyer.instrument.legs):
            _move(state, buyer.positions[index], seller.positions[index], leg.ratio * quantity)
    else:
        _move(state, buyer.first_position, seller.first_position, quantity)
    if buyer.account.closing_orders or seller.account.closing_orders:
        stale = _no_longer_closing(buyer.account) + _no_longer_closing(seller.account)
        cancel_each(state, stale, "below_minimum")
    review_after_trade(state, buyer)
    review_after_trade(state, seller)


def _move(state: EngineState, buyer: Position, seller: Position, bought: int) -> None:
    post_options(buyer, bought)
    post_options(seller, -bought)
    reduced = seller if bought > 0 else buyer
    if reduced.notices:
        reduce_notices(state, reduced)


def _no_longer_closing(account: Participant) -> list[Order]:
    orders = [order for order in account.closing_orders.values() if not order.allocating]
    return [each for each in orders if not meets_minimum(each.working, each.sign, each.remaining)]


def _apply_protection(state: EngineState, order: Order, quantity: int) -> None:
    """Market-maker protection. It acts after each fill, so in the middle of a sweep too."""
    account, instrument = order.working.account, order.working.instrument
    product = instrument.product
    protection = account.protections.get(product.code)
    if protection is None:
        return
    contracts = sum([abs(leg.ratio) for leg in instrument.legs])
    delta = sum([int(each.direction * each.factor) for each in instrument.deltas])
    protection.forget_through(state.now - protection.window)
    protection.count(state.now, quantity * contracts, int(order.sign) * quantity * delta)
    if protection.is_reached():
        protection.tripped = True
        traded, net = protection.quantity, in_futures(protection.delta)
        state.emit(
            ProtectionTripped(state.next_seq(), state.now, account.name, product.code, traded, net)
        )
        quotes = [side for side in account.quote_sides() if side.working.market.product is product]
        cancel_each(state, quotes, "protection")
