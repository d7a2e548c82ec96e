"""An official undoes a trade, which may be done until that day's clearing run."""

from decimal import Decimal

from flexengine.core.commands import BustTrade
from flexengine.core.events import TradeBusted
from flexengine.core.refusal import Refusal
from flexengine.core.trading.execution import transfer
from flexengine.core.trading.market import Market, Participant
from flexengine.core.trading.state import EngineState, MarketSegment


def bust_trade(state: EngineState, official: Participant, command: BustTrade) -> None:
    number = command.trade
    segment = next((each for each in state.segments.values() if number in each.trades), None)
    if segment is None:
        message = (
            f"there is no trade {number} to bust; a trade can be, once, until its clearing run"
        )
        raise Refusal("unknown_trade", message, field="trade")
    trade = segment.trades[number]
    market = segment.series.get(trade.series)
    if market is None:
        raise Refusal("unknown_series", f"{trade.series} has been delisted", field="trade")

    del segment.trades[number]
    state.emit(
        TradeBusted(
            state.next_seq(),
            state.now,
            number,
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
            command.note,
        )
    )
    market.last_price = _last_price(segment, market)
    market.volume -= trade.quantity
    assert trade.buyer is not None
    assert trade.seller is not None
    buyer = market.working_orders(state.accounts[trade.buyer])
    seller = market.working_orders(state.accounts[trade.seller])
    transfer(state, seller, buyer, trade.quantity)


def _last_price(segment: MarketSegment, market: Market) -> Decimal | None:
    for trade in reversed(segment.trades.values()):
        if trade.series == market.symbol:
            return trade.price
    return market.last_cleared_price
