"""The client's requests over HTTP, for what its local state does not hold."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TypeVar

import msgspec

from flexengine.client.combination import read_integer
from flexengine.client.errors import NotFound
from flexengine.client.frames import decode_known_events
from flexengine.client.http import Parameters, path_segment
from flexengine.client.rows import Row, as_rows, report_rows
from flexengine.client.symbols import normalize
from flexengine.core import views
from flexengine.core.codec import encode
from flexengine.core.commands import ExecuteRfq, ImportSettlements, PlaceOrder, Side, SubmitRfq
from flexengine.core.events import Event
from flexengine.venue.publishing.order_status import OrderStatus

_T = TypeVar("_T")

_EVENTS_IN_A_PAGE = 10_000

_decode_fields = msgspec.json.Decoder(dict[str, msgspec.Raw]).decode


class _EventPage(msgspec.Struct):
    events: msgspec.Raw
    next: int | None
    history: str | None = None


class _QuoteSides(msgspec.Struct):
    sides: list[OrderStatus]


class FetchMethods(ABC):
    """The part of `Client` that asks the venue. Each answer shows what the account may see."""

    _strategies: bool

    @abstractmethod
    async def _request(self, path: str, params: Parameters, body: bytes | None = None) -> bytes: ...

    @abstractmethod
    async def sync(self) -> None: ...

    async def fetch_order(
        self, id: str, *, side: Side | None = None, account: str | None = None
    ) -> OrderStatus | None:
        """What became of one of today's orders, or None if the venue accepted none with this id.

        It first waits for any command in flight, so after a time-out None means that the order
        was not placed. For a quote, `side` chooses the side, which is by default a live one.
        """
        await self.sync()
        try:
            body = await self._request(f"/v1/orders/{path_segment(id)}", {"account": account})
        except NotFound:
            return None
        found = [msgspec.json.decode(body, type=OrderStatus)]
        found += msgspec.json.decode(body, type=_QuoteSides).sides
        return next((each for each in found if side in (None, each.side)), None)

    async def fetch_series(self, series: str) -> views.SeriesView:
        """A series' terms, phase and deadlines, whether or not it is in use."""
        return await self._one(views.SeriesView, f"series/{normalize(series)}")

    async def fetch_strategy(self, symbol: str) -> views.StrategyView:
        """A strategy's legs, minimum and phase, whether or not it is in use."""
        return await self._one(views.StrategyView, f"strategies/{normalize(symbol)}")

    async def fetch_value(self, series: str) -> views.ValueView:
        """The venue's value and Greeks of a series or a strategy, and what they rest on.

        It raises InputError, with the cause, if the venue has no price to value it from.
        """
        return await self._one(views.ValueView, f"values/{normalize(series)}")

    async def fetch_smile(self, future: str, expiry: dt.date | str) -> views.SmileView:
        """The volatility by strike of one future's options with one expiry."""
        return await self._one(views.SmileView, "smile", future=future, expiry=_day(expiry))

    async def fetch_valued_positions(self) -> list[views.ValuedPosition]:
        """Each position with its average cost, mark, value, profit and delta."""
        body = await self._request("/v1/valued-positions", {})
        found = _decode_fields(body)["valued_positions"]
        return msgspec.json.decode(found, type=list[views.ValuedPosition])

    async def fetch_listings(self, product: str) -> list[views.ListingView]:
        """A product's standard option months, and their strikes."""
        return await self._list(list[views.ListingView], "listings", product=product)

    async def fetch_expiries(self, future: str) -> list[dt.date]:
        """The days on which a new flexible series may expire."""
        return await self._list(list[dt.date], "expiries", future=future)

    async def fetch_rfqs(self) -> list[views.RfqView]:
        """Queued RFQs in priority order, and then today's accepted ones."""
        return await self._list(list[views.RfqView], "rfqs", strategies=self._shown_strategies())

    async def fetch_limits(self) -> list[views.LimitView]:
        """The use of position limits, by owner and future."""
        return await self._list(list[views.LimitView], "limits")

    async def fetch_accounts(self) -> list[views.AccountView]:
        """Roles, owners, suspensions and protections."""
        return await self._list(list[views.AccountView], "accounts")

    async def fetch_notices(self) -> list[views.NoticeView]:
        """The exercise and abandon notices that await a clearing run."""
        return await self._list(list[views.NoticeView], "notices")

    async def fetch_voice_reports(self) -> list[views.ReportView]:
        """The reports of voice trades that await the counterparty's."""
        body = await self._request("/v1/voice-reports", {"strategies": self._shown_strategies()})
        return msgspec.json.decode(_decode_fields(body)["reports"], type=list[views.ReportView])

    async def fetch_report(
        self,
        name: str,
        *,
        date: dt.date | str | None = None,
        since: dt.date | str | None = None,
        account: str | None = None,
    ) -> list[Row]:
        """A day's report, such as "statement", "marks" or "trades", as rows for pandas or polars.

        The day is by default today. With `since`, a statement has every day from then on.
        `account` keeps only that account's rows.
        """
        params = {
            "date": _day(date),
            "since": _day(since),
            "account": account,
            "strategies": self._shown_strategies(),
        }
        return report_rows(await self._request(f"/v1/reports/{path_segment(name)}", params))

    async def fetch_events(
        self,
        *types: str,
        date: dt.date | str | None = None,
        series: str | None = None,
        after: int = 0,
        limit: int | None = None,
    ) -> list[Event]:
        """Past events, oldest first: all of them, or those of the given types, day and series.

        `after` is the `seq` of an event to start after, and `limit` is the most to return.
        """
        limit = None if limit is None else read_integer("limit", limit)
        params: dict[str, str | int | Sequence[str] | None] = {
            "type": list(types) or None,
            "date": _day(date),
            "series": series,
            "after": read_integer("after", after),
            "strategies": self._shown_strategies(),
        }
        found: list[Event] = []
        while params["after"] is not None and len(found) != limit:
            wanted = _EVENTS_IN_A_PAGE if limit is None else limit - len(found)
            params["limit"] = min(wanted, _EVENTS_IN_A_PAGE)
            page = msgspec.json.decode(await self._request("/v1/events", params), type=_EventPage)
            found += decode_known_events(page.events)
            params["after"], params["history"] = page.next, page.history
        return found

    async def fetch_history(
        self,
        *types: str,
        date: dt.date | str | None = None,
        series: str | None = None,
        after: int = 0,
        limit: int | None = None,
    ) -> list[Row]:
        """What `fetch_events` finds, as rows for pandas or polars."""
        events = await self.fetch_events(*types, date=date, series=series, after=after, limit=limit)
        return as_rows(events)

    async def dry_run(
        self, command: SubmitRfq | ExecuteRfq | PlaceOrder | ImportSettlements
    ) -> views.Preview:
        """What the command would do if it were sent now: its fills, average price and premium."""
        body = await self._request(
            "/v1/dry-run", {"strategies": self._shown_strategies()}, encode(command)
        )
        return msgspec.json.decode(body, type=views.Preview)

    async def _fetch_products(self) -> list[views.ProductView]:
        return await self._list(list[views.ProductView], "products")

    async def _one(self, kind: type[_T], path: str, **params: str | None) -> _T:
        return msgspec.json.decode(await self._request(f"/v1/{path}", params), type=kind)

    async def _list(self, kind: type[list[_T]], name: str, **params: str | None) -> list[_T]:
        fields = _decode_fields(await self._request(f"/v1/{name}", params))
        return msgspec.json.decode(fields[name], type=kind)

    def _shown_strategies(self) -> str | None:
        return "true" if self._strategies else None


def _day(date: dt.date | str | None) -> str | None:
    # A datetime, and so a pandas Timestamp, is a date too.
    return f"{date:%Y-%m-%d}" if isinstance(date, dt.date) else date
