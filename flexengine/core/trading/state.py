"""The whole state of the engine, product by product."""

from datetime import datetime
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from flexengine.core.commands import Side
from flexengine.core.event_log import EventLog
from flexengine.core.events import Trade
from flexengine.core.idempotency import IdempotencyTable
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.positions.ledger import Ledger
from flexengine.core.setup import Setup
from flexengine.core.timers import Timers
from flexengine.core.trading.market import Market, Participant, Rfq, SeriesMarket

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


class MarketSegment:
    """One product with its markets and its ledger. Segments share nothing, not even limits."""

    def __init__(self, product: ProductState) -> None:
        self.product = product
        self.ledger = Ledger()
        self.series: dict[str, SeriesMarket] = {}
        # The RFQs that wait to be accepted, by number.
        self.queue: dict[int, Rfq] = {}
        self.voice_reports: dict[VoiceTerms, list[VoiceReport]] = {}
        # Those that can still be busted, by number.
        self.trades: dict[int, Trade] = {}

    def all_series(self) -> list[SeriesMarket]:
        return [self.series[symbol] for symbol in sorted(self.series)]

    def all_markets(self) -> list[Market]:
        return list(self.all_series())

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

    def keep(self, market: Market) -> None:
        if not market.kept:
            market.kept = True
            self.markets[market.symbol] = market
            self.segment_of(market).series[market.symbol] = market.legs[0]

    def drop(self, market: Market) -> None:
        market.kept = False
        del self.markets[market.symbol], self.segment_of(market).series[market.symbol]
