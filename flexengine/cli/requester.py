"""The requester's side of an RFQ, for the terminal: its responses, its limit and its result."""

import time
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

import msgspec

from flexengine.cli import sending
from flexengine.cli.remote import Remote
from flexengine.cli.terminal import print_event, print_line
from flexengine.client import Combination
from flexengine.client.http import path_segment
from flexengine.contracts.strategies import is_strategy
from flexengine.core.codec import parse_command
from flexengine.core.commands import Command
from flexengine.core.events import Event
from flexengine.core.views import BookView, OrderView, RfqView
from flexengine.inputs.problems import InputError, shorten

_POLL_SECONDS = 0.5
_SHOWN_LEVELS = 5
_ID_FIELDS = ("id", "buy_id", "sell_id")


class _Rfqs(msgspec.Struct):
    rfqs: list[RfqView]


class _Orders(msgspec.Struct):
    orders: list[OrderView]


class Requester:
    """Reads and executes the RFQs that a token may see, or only those of one account."""

    def __init__(self, remote: Remote, account: str | None) -> None:
        self._remote = remote
        self._account = account

    def rfqs(self, terms: Combination | None) -> list[RfqView]:
        """Other traders' RFQs come with no id, and are left out."""
        series = terms.symbol if terms else None
        answer = self._remote.fetch(
            _Rfqs, "/v1/rfqs", account=self._account, series=series, strategies="true"
        )
        return [each for each in answer.rfqs if each.id is not None]

    def open_rfq(self, terms: Combination, id: str | None) -> RfqView:
        """The one RFQ in the series that can still take a limit."""
        found = [each for each in self.rfqs(terms) if id in (None, each.id)]
        if id is None:
            found = [each for each in found if not each.executed and each.price is None]
        if not found:
            named = "that can take a limit" if id is None else f"called '{shorten(id)}'"
            raise InputError(f"you have no RFQ {named} in this series; ask with `flexengine rfq`")
        if len(found) > 1:
            ids = ", ".join(f"{each.account}'s {shorten(each.id or '')}" for each in found)
            raise InputError(f"there are several RFQs ({ids}); choose with --id or --account")
        return found[0]

    def responses(self, rfq: RfqView) -> BookView:
        """The book of the RFQ's series, less the requester's own orders."""
        book = self._remote.fetch(BookView, f"/v1/books/{rfq.series}")
        orders = self._remote.fetch(_Orders, "/v1/orders", account=rfq.account, series=rfq.series)
        own: Counter[tuple[str, Decimal]] = Counter()
        for order in orders.orders:
            own[order.side, order.price] += order.remaining
        bids, asks = (
            [(price, size - own[side, price]) for price, size in levels if size > own[side, price]]
            for side, levels in (("buy", book.bids), ("sell", book.asks))
        )
        return msgspec.structs.replace(book, bids=bids, asks=asks)

    def execute_command(
        self, rfq: RfqView, side: str | None, limit: Decimal | None, **options: bool
    ) -> Any:
        """With no limit given, it is the best price that reaches the RFQ's whole quantity."""
        side = side or rfq.side or rfq.limit_side
        if side not in ("buy", "sell"):
            raise InputError("give --side buy or --side sell")
        if limit is None:
            book, wanted = self.responses(rfq), rfq.quantity
            for price, quantity in book.asks if side == "buy" else book.bids:
                if wanted > 0:
                    limit, wanted = price, wanted - quantity
        if limit is None:
            raise InputError("nobody has responded on that side yet; wait, or give --limit")
        fields = {"id": rfq.id, "account": self._account, "side": side, "limit": limit}
        return parse_command({"type": "execute_rfq", **fields, **options})

    def set_limit(
        self, command: Command, request: sending.Request, *, wait: bool, as_json: bool
    ) -> None:
        """Sends a command that sets a limit, and says what the limit got or when it executes."""
        events = sending.send(self._remote, command)
        waiting = None if events[0].type == "rejected" else self._waiting(request)
        if not as_json or waiting is None or not wait:
            sending.show_answer(events, as_json, request.terms)
        if waiting is not None and not as_json:
            print_line(f"Your limit is private, and the RFQ {self._timing(waiting)}.")
        if waiting is not None and not wait:
            return
        while self._waiting(request):
            time.sleep(_POLL_SECONDS)
        later = self._events_of(request, after=events[-1].seq)
        if as_json:
            if waiting is not None:
                sending.show_answer(events + later, as_json)
            return
        for event in later:
            print_event(event, request.terms)
        print_line(request.got(events + later) or self._nothing_traded(request))

    def describe(self, rfq: RfqView, terms: Combination) -> Iterator[str]:
        side = rfq.side or rfq.limit_side
        own_side = side and terms.own_side(side)
        wanted = f"{own_side or 'buy or sell'} {terms.own_quantity(rfq.quantity)}"
        yield f"{rfq.account}'s {rfq.id}: {wanted} {terms.own_symbol}"
        if rfq.executed:
            yield f"  {self._result(rfq, terms)}"
            return
        yield f"  It {self._timing(rfq)}."
        if rfq.limit is not None:
            whole = ", all or none" if rfq.all_or_none else ""
            yield f"  Private limit: {terms.own_price(rfq.limit):f}{whole}"
        if rfq.state == "queued":
            return
        book = terms.own_book(self.responses(rfq))
        for taker in (own_side,) if own_side else ("buy", "sell"):
            yield f"  {_responses_for(taker, book)}"

    def _nothing_traded(self, request: sending.Request) -> str:
        """It shows what the limit missed."""
        book = self._remote.fetch(BookView, f"/v1/books/{request.terms.symbol}")
        side = request.terms.own_side(request.side or "buy")
        return f"Nothing traded. {_responses_for(side, request.terms.own_book(book))}"

    def _waiting(self, request: sending.Request) -> RfqView | None:
        """The request's RFQ, unless it has executed or been cancelled."""
        found = self.rfqs(request.terms)
        return next((each for each in found if each.id == request.id and not each.executed), None)

    def _events_of(self, request: sending.Request, after: int) -> list[Event]:
        account = self._account or self._remote.get("/v1/me")["account"]
        page = self._remote.fetch(
            sending.EventList,
            "/v1/events",
            after=after,
            account=account,
            quotes="false",
            limit=10_000,
            strategies="true",
        )
        return [
            event
            for event in page.events
            if any(getattr(event, name, None) == request.id for name in _ID_FIELDS)
        ]

    def _timing(self, rfq: RfqView) -> str:
        if rfq.state == "queued":
            return "is waiting to be accepted"
        route = "strategies" if is_strategy(rfq.series) else "series"
        market = self._remote.get(f"/v1/{route}/{rfq.series}")
        if market["phase"] != "interval":
            return f"is in a market that is {market['phase']}"
        if market["ends_at"] is None:
            return "is in an interval that a halt has paused"
        signal = datetime.fromisoformat(market["ends_at"])
        now = datetime.fromisoformat(self._remote.get("/v1/clock")["now"])
        minutes, seconds = divmod(max(round((signal - now).total_seconds()), 0), 60)
        return f"can trade at {signal:%H:%M:%S}, in {minutes}:{seconds:02}"

    def _result(self, rfq: RfqView, terms: Combination) -> str:
        order = self._remote.get(f"/v1/orders/{path_segment(rfq.id or '')}", account=rfq.account)
        if not order["filled"]:
            return "It executed, and nothing traded."
        average = terms.own_price(Decimal(order["average_price"]))
        return f"It traded {terms.own_quantity(order['filled'])} at an average of {average:f}."


def _responses_for(side: str, book: BookView) -> str:
    name, levels = ("Offers", book.asks) if side == "buy" else ("Bids", book.bids)
    shown = [f"{quantity} at {price:f}" for price, quantity in levels[:_SHOWN_LEVELS]]
    more = ", and more" if len(levels) > _SHOWN_LEVELS else ""
    return f"{name}: {', '.join(shown) or 'none'}{more}"
