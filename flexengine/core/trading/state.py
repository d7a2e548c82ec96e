"""The whole state of the engine, product by product."""

from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from flexengine.core.commands import Side
from flexengine.core.event_log import EventLog
from flexengine.core.events import StrategyTrade, Trade
from flexengine.core.idempotency import IdempotencyTable
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.positions.ledger import Ledger
from flexengine.core.setup import Setup
from flexengine.core.timers import Timers
from flexengine.core.trading.market import Market, Participant, Rfq, SeriesMarket, StrategyMarket

if TYPE_CHECKING:
    from mypy_extensions import i64


class VoiceTerms(NamedTuple):
    """What the two reports of a voice trade must agree on."""

    series: str
    buyer: str
    seller: str
    quantity: int
    price: Decimal


class VoiceReport(NamedTuple):
    """One party's report of a voice trade."""

    seq: int
    account: str
    id: str
    side: Side
    traded_at: datetime
    terms: VoiceTerms
    reported_at: datetime


class MarketSegment:
    """One product with its markets and its ledger. Segments share nothing, not even limits."""

    def __init__(self, product: ProductState) -> None:
        self.product = product
        self.ledger = Ledger()
        self.series: dict[str, SeriesMarket] = {}
        self.strategies: dict[str, StrategyMarket] = {}
        # The RFQs that wait to be accepted, by number.
        self.queue: dict[int, Rfq] = {}
        self.voice_reports: dict[VoiceTerms, list[VoiceReport]] = {}
        # Those that can still be busted, by number.
        self.trades: dict[int, Trade] = {}
        # The fills that some of those are legs of, by the first leg's number.
        self.strategy_trades: dict[int, StrategyTrade] = {}

    def all_series(self) -> list[SeriesMarket]:
        return [self.series[symbol] for symbol in sorted(self.series)]

    def all_strategies(self) -> list[StrategyMarket]:
        return [self.strategies[symbol] for symbol in sorted(self.strategies)]

    def all_markets(self) -> list[Market]:
        """Legs come before their strategies."""
        return [*self.all_series(), *self.all_strategies()]

    def all_voice_reports(self) -> list[VoiceReport]:
        return sorted(report for same in self.voice_reports.values() for report in same)


class EngineState(EventLog):
    """Everything that the engine knows."""

    def __init__(self, setup: Setup, now: datetime) -> None:
        super().__init__(setup, now)
        self.max_live_orders: i64 = setup.max_live_orders
        self.stopped = False
        self.last_rfq = 0
        self.last_order: i64 = 0
        self.last_trade = 0
        self.accounts: dict[str, Participant] = {}
        self.segments: dict[str, MarketSegment] = {}
        # Every segment's markets, by symbol.
        self.markets: dict[str, Market] = {}
        self.timers = Timers()
        self.idempotency = IdempotencyTable()

    def segment_of(self, market: Market) -> MarketSegment:
        return self.segments[market.product.code]

    def keep(self, market: Market, creator: Participant | None = None) -> None:
        """Brings a market, and its legs, into use."""
        if market.kept:
            return
        market.kept = True
        self.markets[market.symbol] = market
        if creator is not None and counts_as_new(market):
            creator.new_markets += 1
        if isinstance(market, StrategyMarket):
            self.segment_of(market).strategies[market.symbol] = market
            for leg in market.legs:
                self.keep(leg, creator)
                leg.strategies[market.symbol] = market
        else:
            self.segment_of(market).series[market.symbol] = market.legs[0]

    def drop(self, market: Market) -> None:
        """Forgets a market that has no order or RFQ, and any strategy that it is a leg of."""
        market.kept = False
        del self.markets[market.symbol]
        if isinstance(market, SeriesMarket):
            for strategy in market.all_strategies():
                self.drop(strategy)
            del self.segment_of(market).series[market.symbol]
        else:
            del self.segment_of(market).strategies[market.symbol]
            for leg in market.legs:
                del leg.strategies[market.symbol]


def counts_as_new(market: Market) -> bool:
    """Listed series are few. Anyone can make up any number of the others."""
    return market.instrument.is_strategy or market.instrument.is_flexible()
