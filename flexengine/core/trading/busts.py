"""An official undoes a trade, which may be done until that day's clearing run."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import asdict

from flexengine.contracts.strategies import parse_strategy
from flexengine.core.commands import BustTrade
from flexengine.core.events import StrategyTrade, StrategyTradeBusted, Trade, TradeBusted
from flexengine.core.refusal import Refusal
from flexengine.core.trading.execution import transfer, transfer_hedge
from flexengine.core.trading.lookup import make_strategy
from flexengine.core.trading.market import Market, Participant, WorkingOrders
from flexengine.core.trading.state import EngineState, MarketSegment


def bust_trade(state: EngineState, official: Participant, command: BustTrade) -> None:
    """Busting any leg of a strategy's fill busts the whole fill."""
    segment = _segment_with(state, command.trade)
    named = segment.trades[command.trade]
    fill = None if named.strategy_trade is None else segment.strategy_trades[named.strategy_trade]
    trades = [named] if fill is None else [segment.trades[number] for number in fill.trades]
    for trade in trades:
        if trade.series not in segment.series:
            raise Refusal("unknown_series", f"{trade.series} has been delisted", field="trade")

    if fill is None:
        _take_back(state, segment, named, official, command.note)
        buyer, seller = _parties(state, segment.series[named.series], named)
        transfer(state, seller, buyer, named.quantity)
        return
    market = _take_back_fill(state, segment, fill, official, command.note)
    for trade in trades:
        _take_back(state, segment, trade, official, command.note)
    buyer, seller = _parties(state, market, fill)
    transfer_hedge(state, seller, buyer, fill.quantity, fill.trades[0])
    transfer(state, seller, buyer, fill.quantity)


def _segment_with(state: EngineState, number: int) -> MarketSegment:
    for segment in state.segments.values():
        if number in segment.trades:
            return segment
    message = f"there is no trade {number} to bust; a trade can be, once, until its clearing run"
    raise Refusal("unknown_trade", message, field="trade")


def _parties(
    state: EngineState, market: Market, trade: Trade | StrategyTrade
) -> tuple[WorkingOrders, WorkingOrders]:
    assert trade.buyer is not None
    assert trade.seller is not None
    buyer, seller = state.accounts[trade.buyer], state.accounts[trade.seller]
    return market.working_orders(buyer), market.working_orders(seller)


def _take_back(
    state: EngineState,
    segment: MarketSegment,
    trade: Trade,
    official: Participant,
    note: str | None,
) -> None:
    del segment.trades[trade.trade]
    state.emit(
        TradeBusted(
            state.next_seq(),
            state.now,
            trade.trade,
            trade.series,
            trade.price,
            trade.quantity,
            trade.premium,
            trade.time,
            trade.buyer,
            trade.seller,
            trade.buy_id,
            trade.sell_id,
            trade.buy_order,
            trade.sell_order,
            official.name,
            note,
            trade.strategy_trade,
        )
    )
    market = segment.series[trade.series]
    market.last_price = _last_price(market, reversed(segment.trades.values()))
    market.volume -= trade.quantity


def _take_back_fill(
    state: EngineState,
    segment: MarketSegment,
    fill: StrategyTrade,
    official: Participant,
    note: str | None,
) -> Market:
    del segment.strategy_trades[fill.trades[0]]
    fields: dict[str, Any] = asdict(fill) | {"seq": state.next_seq(), "time": state.now}
    state.emit(
        StrategyTradeBusted(**fields, traded_at=fill.time, official=official.name, note=note)
    )
    market = segment.strategies.get(fill.series)
    # Under a morning clearing run, a strategy is forgotten before its fills are final.
    if market is None or market.volume < fill.quantity:
        return make_strategy(state, parse_strategy(fill.series), {})
    market.last_price = _last_price(market, reversed(segment.strategy_trades.values()))
    market.volume -= fill.quantity
    return market


def _last_price(market: Market, newest_first: Iterator[Trade | StrategyTrade]) -> Decimal | None:
    for trade in newest_first:
        if trade.series == market.symbol:
            return trade.price
    return market.last_cleared_price
