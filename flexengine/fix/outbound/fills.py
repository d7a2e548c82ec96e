"""Trades and busts in one form, whether of a series, a strategy, a leg or a futures hedge."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.strategies import parse_strategy
from flexengine.core.commands import Side
from flexengine.core.events import StrategyFill, StrategyTradeBusted, Trade, TradeBusted

# MultiLegReportingType (442).
LEG, STRATEGY = "2", "3"


class Party(NamedTuple):
    """One side of a fill. A voice trade has no `order`, and a leg has that of its strategy."""

    side: Side
    account: str | None
    id: str | None
    order: int | None


class Fill(NamedTuple):
    """What one ExecutionReport or TradeCaptureReport tells of."""

    # `T` and a trade's number. A strategy has `S`, and its hedge `H`, with its first leg's number.
    name: str
    trade: int
    symbol: str
    price: Decimal
    quantity: int
    # In dollars. Futures have none.
    premium: Decimal | None
    parties: tuple[Party, Party]
    time: datetime
    # For a bust, when the trade was made. Otherwise None.
    busted_trade_time: datetime | None
    # For a strategy, its legs and its hedge: which it is, and the number of the first leg.
    reporting_type: str | None = None
    link: int | None = None

    @property
    def signed_quantity(self) -> int:
        return -self.quantity if self.busted_trade_time else self.quantity


def series_fill(trade: Trade | TradeBusted) -> Fill:
    return Fill(
        f"T{trade.trade}",
        trade.trade,
        trade.series,
        trade.price,
        trade.quantity,
        trade.premium,
        _parties(trade),
        trade.time,
        trade.traded_at if isinstance(trade, TradeBusted) else None,
    )


def net_fill(whole: StrategyFill) -> Fill:
    """A strategy's fill at its net price."""
    first = whole.trades[0]
    return Fill(
        f"S{first}",
        first,
        whole.series,
        whole.price,
        whole.quantity,
        whole.premium,
        _parties(whole),
        whole.time,
        whole.traded_at if isinstance(whole, StrategyTradeBusted) else None,
        STRATEGY,
        first,
    )


def strategy_fills(whole: StrategyFill, legs: list[Trade | TradeBusted]) -> list[Fill]:
    """The strategy at its net price, then each option in leg order, and then any hedge."""
    strategy, net, first = parse_strategy(whole.series), net_fill(whole), whole.trades[0]
    buyer, seller = parties = net.parties
    opposite = seller._replace(side="buy"), buyer._replace(side="sell")
    fills = [net] + [
        series_fill(trade)._replace(
            parties=parties if leg.ratio > 0 else opposite, reporting_type=LEG, link=first
        )
        for leg, trade in zip(strategy.legs, legs, strict=True)
    ]
    if strategy.hedge and whole.futures:
        hedge = net._replace(
            name=f"H{first}",
            symbol=strategy.hedge.future,
            price=strategy.hedge.price,
            quantity=whole.futures,
            premium=None,
            parties=parties if strategy.hedge.delta > 0 else opposite,
            reporting_type=LEG,
        )
        fills.append(hedge)
    return fills


def _parties(trade: Trade | TradeBusted | StrategyFill) -> tuple[Party, Party]:
    return (
        Party("buy", trade.buyer, trade.buy_id, trade.buy_order),
        Party("sell", trade.seller, trade.sell_id, trade.sell_order),
    )
