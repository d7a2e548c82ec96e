"""Leaves makers' quotes out of a search of the history."""

from contextlib import aclosing

from flexengine.core.events import Event, OrderAccepted, OrderAmended, OrderCancelled
from flexengine.venue.publishing.history import Search
from flexengine.venue.venue import Venue


class QuoteFilter:
    """Drops the acceptances, amendments and cancels of quotes from one search's pages.

    Only `order_accepted` says whether an order is a quote. So when an amendment or a cancel comes
    without it, the filter reads the acceptances around it. It reads none of them twice.
    """

    def __init__(self, venue: Venue, reader: str, search: Search) -> None:
        self._venue = venue
        self._reader = reader
        self._acceptances = Search(
            types=["order_accepted"], strategies=True, accounts=search.accounts
        )
        # Every acceptance with a `seq` in this range has been read. Order numbers rise with `seq`.
        self._read = range(0)
        self._lowest_order: int | None = None
        self._plain_orders: set[int] = set()

    async def without_quotes(self, page: list[Event]) -> list[Event]:
        changes = [each for each in page if isinstance(each, OrderAmended | OrderCancelled)]
        if changes:
            await self._read_up_to(max(each.seq for each in changes))
            await self._read_back_to(min(each.order for each in changes))
        return [each for each in page if not self._is_quote(each)]

    def _is_quote(self, event: Event) -> bool:
        if isinstance(event, OrderAmended | OrderCancelled):
            return event.order not in self._plain_orders
        return isinstance(event, OrderAccepted) and event.quote

    async def _read_up_to(self, seq: int) -> None:
        if not self._read.stop:
            self._read = range(seq, seq)
        elif seq > self._read.stop:
            search = self._acceptances._replace(after=self._read.stop - 1, before=seq)
            async for page in self._venue.scan(self._reader, search):
                self._note(page)
            self._read = range(self._read.start, seq)

    async def _read_back_to(self, order: int) -> None:
        if self._has_reached(order):
            return
        search = self._acceptances._replace(before=self._read.start, newest_first=True)
        async with aclosing(self._venue.scan(self._reader, search)) as pages:
            async for page in pages:
                if page:
                    self._note(page)
                    self._read = range(page[-1].seq, self._read.stop)
                if self._has_reached(order):
                    return

    def _has_reached(self, order: int) -> bool:
        return self._lowest_order is not None and self._lowest_order <= order

    def _note(self, page: list[Event]) -> None:
        for event in page:
            assert isinstance(event, OrderAccepted)
            if not self._has_reached(event.order):
                self._lowest_order = event.order
            if not event.quote:
                self._plain_orders.add(event.order)
