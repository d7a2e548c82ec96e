"""Today's best bids and offers, for charts. Depth is not journalled, so this samples it."""

import asyncio
import time
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.views import View
from flexengine.venue.errors import Unavailable
from flexengine.venue.venue import Venue

MAX_POINTS = 600

_SAMPLE_SECONDS = 0.5
_SERIES_AT_ONCE = 500
# With many series, sampling slows down so as to take a hundredth of the venue's time.
_REST_RATIO = 100


class BestPrices(View, kw_only=True):
    """They stood from `time` until the next."""

    time: datetime
    bid: Decimal | None
    ask: Decimal | None


class PriceSamples:
    """The last point in each span of time. The span doubles whenever there are too many."""

    def __init__(self) -> None:
        self.points: list[BestPrices] = []
        self._span_seconds = _SAMPLE_SECONDS

    def add(self, point: BestPrices) -> None:
        last = self.points[-1] if self.points else BestPrices(time=point.time, bid=None, ask=None)
        if (point.bid, point.ask) == (last.bid, last.ask):
            return
        self.points.append(point)
        while len(self.points) > MAX_POINTS:
            spans = {each.time.timestamp() // self._span_seconds: each for each in self.points}
            self.points = list(spans.values())
            if len(self.points) > MAX_POINTS * 0.75:
                self._span_seconds *= 2


def _in_use(view: Queries) -> list[str]:
    return view.symbols() + [each.series for each in view.strategies()]


class BestPriceHistory:
    """Samples the top of every book in use, and keeps the samples until midnight."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._day = date.min
        self._samples: dict[str, PriceSamples] = {}
        self._spent_seconds = 0.0

    def of(self, series: str) -> list[BestPrices]:
        samples = self._samples.get(series)
        return samples.points if samples and self._day == self._venue.now().date() else []

    async def record(self) -> None:
        """Runs until it is cancelled."""
        seq = 0
        while True:
            await asyncio.sleep(max(_SAMPLE_SECONDS, self._spent_seconds * _REST_RATIO))
            self._spent_seconds = 0
            if self._venue.seq != seq:
                seq = self._venue.seq
                with suppress(Unavailable):
                    await self._sample()

    async def _sample(self) -> None:
        symbols = await self._venue.read(_in_use)
        for start in range(0, len(symbols), _SERIES_AT_ONCE):
            look = partial(self._best_prices, symbols[start : start + _SERIES_AT_ONCE])
            for symbol, point in (await self._venue.read(look)).items():
                if point.time.date() != self._day:
                    self._day, self._samples = point.time.date(), {}
                self._samples.setdefault(symbol, PriceSamples()).add(point)

    def _best_prices(self, symbols: list[str], view: Queries) -> dict[str, BestPrices]:
        began, now, found = time.thread_time(), self._venue.now(), {}
        for symbol in symbols:
            # It may have expired since it was listed.
            with suppress(Refusal):
                book = view.book(symbol, 1)
                bid, ask = (side[0][0] if side else None for side in (book.bids, book.asks))
                found[symbol] = BestPrices(time=now, bid=bid, ask=ask)
        self._spent_seconds += time.thread_time() - began
        return found
