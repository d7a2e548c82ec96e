"""One application message from a session, with what its handler needs to carry it out."""

from collections.abc import Iterable, Mapping
from typing import Any

from flexengine.core.codec import parse_command
from flexengine.core.events import (
    Event,
    OrderAccepted,
    Rejected,
    RfqAccepted,
    RfqLimitSet,
    RfqQueued,
)
from flexengine.core.refusal import Refusal
from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.filters import InstrumentFilter, check_passes_nothing_over, read_filter
from flexengine.fix.codec.instruments import read_instrument
from flexengine.fix.codec.refusals import Refused
from flexengine.fix.outbound.context import SessionContext
from flexengine.fix.stored import OrderState, RfqRoute
from flexengine.inputs.problems import InputError
from flexengine.venue.errors import VenueError
from flexengine.venue.rate_limit import RateLimiter

# BusinessRejectReason (380).
_OTHER = 0


class OrderNotCachedError(Exception):
    """The request must wait while an order that has ended is read from the journal."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.name = name


class Request:
    """Its methods raise Refused, which the dispatcher turns into the answer that fits."""

    def __init__(self, context: SessionContext, message: Message, reads: RateLimiter) -> None:
        self.context = context
        self.message = message
        self.body = message.body
        self.view = context.view
        # An official names the account that it acts for. Some messages hold it in a group.
        self.named_account: str | None = self.body.get("Account")
        # Orders that have been looked for in the journal, by id. None if the id is not an order's.
        self.from_journal: dict[str, OrderState | None] = {}
        self._reads = reads

    @property
    def account(self) -> str:
        return self.named_account or self.context.account

    @property
    def sees_account(self) -> bool:
        return self.context.audience.sees(self.account)

    def reply(self, name: str, body: Mapping[str, Any]) -> None:
        self.context.session.reply(self.message, name, body)

    def reject(self, refusal: Refused, reference: str | None) -> None:
        """A BusinessMessageReject, for when the usual answer would say something untrue."""
        answer = {
            "RefSeqNum": self.message.seq,
            "RefMsgType": self.message.code,
            "BusinessRejectRefID": reference,
            "BusinessRejectReason": _OTHER,
            "Text": refusal.text,
        }
        self.reply("BusinessMessageReject", answer)

    def submit(self, kind: str, /, **fields: object) -> list[Event]:
        """Runs a command. A field that is None is left out."""
        context = self.context
        data = {"type": kind, "account": self.named_account, **fields}
        try:
            command = parse_command(
                {name: value for name, value in data.items() if value is not None}, from_text=True
            )
            events = context.venue.execute(context.account, command)
        except InputError as error:
            raise Refused("invalid", "; ".join(map(str, error.problems[:3]))) from None
        except VenueError as error:
            raise Refused(error.reason, str(error)) from None
        if events and isinstance(events[0], Rejected):
            raise Refused.by(events[0])
        if route := self.message.reply_route():
            self._keep_route(route, events)
        return events

    def _keep_route(self, route: dict[str, str], events: list[Event]) -> None:
        cache, account = self.context.order_cache, self.context.account
        for event in events:
            if isinstance(event, OrderAccepted) and event.account == account:
                cache.pending_routes[event.order] = route
            elif (
                isinstance(event, RfqQueued | RfqAccepted | RfqLimitSet)
                and event.account == account
            ):
                cache.keep_rfq_route(RfqRoute(event.rfq, event.time.date(), route))

    def count_reads(self, count: int = 1) -> None:
        """A long answer may overdraw the allowance, and then later questions are refused.

        A count of 0 only checks the allowance, so that a request over the rate causes no search.
        """
        context = self.context
        try:
            self._reads.charge(context.account, context.reads_per_second, count, overdraw=True)
        except VenueError as error:
            raise Refused(error.reason, str(error)) from None

    def find_order(self, name: str) -> OrderState | None:
        """Any order of today. Call it before changing anything: the handler may be run again."""
        order = self.cached_order(name)
        may_be_in_journal = order is None and name not in self.from_journal and self.sees_account
        if may_be_in_journal and self.view.first_event(self.account, name) is not None:
            raise OrderNotCachedError(name)
        return order

    def cached_order(self, name: str) -> OrderState | None:
        """An order of the account that is at hand, by its first ClOrdID or its latest."""
        order = self.context.order_cache.find(self.account, name) or self.from_journal.get(name)
        is_seen = order and self.sees_account and self.context.audience.sees_symbol(order.series)
        return order if is_seen else None

    def read_instrument(self, fields: Fields, underlying: str = "") -> str:
        symbol = read_instrument(fields, underlying)
        self._check_sees(symbol)
        return symbol

    def read_filters(self, entries: Iterable[Fields]) -> list[InstrumentFilter]:
        """One for each entry. Anything that they name must exist."""
        filters = list(dict.fromkeys(map(read_filter, entries)))
        if not all(each.named("symbol") for each in filters):
            check_passes_nothing_over(self.message)
        for each in filters:
            self.check_exists(each)
        return filters

    def check_exists(self, wanted: InstrumentFilter) -> None:
        try:
            for product in wanted.named("product"):
                self.view.schedule(product)
            for future in wanted.named("future"):
                self.view.expiries(future)
            for symbol in wanted.named("symbol"):
                self._check_sees(symbol)
                self.view.book(symbol, 1)
        except Refusal as refusal:
            raise Refused(refusal.reason, refusal.message, refusal.rule) from None

    def instruments_in_use(self) -> list[str]:
        strategies = self.view.strategies() if self.context.audience.strategies else []
        return self.view.symbols() + [each.series for each in strategies]

    def _check_sees(self, symbol: str) -> None:
        if not self.context.audience.sees_symbol(symbol):
            message = "strategies need `strategies = true` in the account's fix settings"
            raise Refused("unsupported", message)
