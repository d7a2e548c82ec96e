"""One account's place at the gateway: its session, and what its requests are carried out with."""

import time
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from flexengine.core.codec import parse_command
from flexengine.core.commands import SubmitRfq
from flexengine.core.engine import Engine
from flexengine.core.events import Event, OrderAccepted, Rejected
from flexengine.core.refusal import Refusal
from flexengine.core.views import SeriesView
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.refusals import Refused
from flexengine.fix.codec.values import is_future, scopes
from flexengine.fix.outbound.order_cache import OrderCache
from flexengine.fix.session.state import Session
from flexengine.fix.stored import OrderState
from flexengine.inputs.problems import InputError
from flexengine.venue.errors import VenueError
from flexengine.venue.publishing.audience import PUBLIC
from flexengine.venue.venue import Venue

if TYPE_CHECKING:
    from flexengine.fix.outbound.market_data import Subscription


class SessionContext:
    def __init__(
        self,
        account: str,
        session: Session,
        venue: Venue,
        order_cache: OrderCache,
        on_send: Callable[["SessionContext"], None],
    ) -> None:
        self.account = account
        self.session = session
        self.venue = venue
        self.order_cache = order_cache
        self.audience = PUBLIC
        self.reads_per_second = 0
        self.subscriptions: dict[str, Subscription] = {}
        # The way back to the sender of the request in hand.
        self.route: dict[str, str] = {}
        self._on_send = on_send
        self._reads = self._read_at = 0.0

    @property
    def engine(self) -> Engine:
        return self.venue.engine

    def tell(
        self, name: str, body: Mapping[str, Any], header: dict[str, str] | None = None
    ) -> None:
        """Sends what was not asked for. If the peer is away, it waits in the journal."""
        self.session.send(name, body, header)
        self._on_send(self)

    def submit(self, kind: str, source: Fields, /, **fields: object) -> list[Event]:
        """Runs a command, for the Account that `source` names if any. Raises Refused."""
        data = {"type": kind, "account": source.get("Account"), **fields}
        try:
            command = parse_command(
                {k: v for k, v in data.items() if v is not None}, from_text=True
            )
            events = self.venue.execute(self.account, command)
        except InputError as error:
            raise Refused("invalid", "; ".join(map(str, error.problems[:3]))) from None
        except VenueError as error:
            raise Refused(error.reason, str(error)) from None
        if events and isinstance(events[0], Rejected):
            raise Refused.by(events[0])
        for event in events if self.route else ():
            if type(event) is OrderAccepted and event.account == self.account:
                self.order_cache.routes[event.order] = self.route
        return events

    def cancel_all(self, source: Fields, symbols: Iterable[str], **fields: bool) -> list[Event]:
        """In some series, futures or products. One that does not exist stops them all."""
        where: list[dict[str, str]] = []
        for symbol in dict.fromkeys(symbols):
            self.check_exists(symbol)
            if is_future(symbol):
                orders = self.engine.view.orders(self._own(source))
                in_future = {each.series for each in orders if symbol in scopes(each.series)}
                where += [{"series": series} for series in sorted(in_future)]
            else:
                where.append({"series" if "-" in symbol else "product": symbol})
        return [e for each in where for e in self.submit("cancel_all", source, **each, **fields)]

    def ticket(self, source: Fields, name: str) -> OrderState | None:
        return self.order_cache.find(self._own(source), name)

    def live_tickets(self, source: Fields) -> list[OrderState]:
        return [
            self.order_cache.tickets[each.order]
            for each in self.engine.view.orders(self._own(source))
        ]

    def _own(self, source: Fields) -> str:
        """The Account named, unless its orders are not this session's to see."""
        account: str = source.get("Account", self.account)
        return account if self.audience.sees(account) else self.account

    def count_reads(self, count: int = 1) -> None:
        """A long answer may overdraw the allowance, and then later questions are refused."""
        now, rate = time.monotonic(), self.reads_per_second
        self._reads = max(self._reads - (now - self._read_at) * rate, 0)
        self._read_at = now
        if self._reads + 1 > rate:
            raise Refused("rate_limited", f"an account may ask about {rate:,} things a second")
        self._reads += count

    def check_exists(self, symbol: str) -> None:
        """A series, a future or a product."""
        view = self.engine.view
        try:
            if "-" in symbol:
                view.book(symbol, 1)
            elif is_future(symbol):
                view.expiries(symbol)
            else:
                view.schedule(symbol)
        except Refusal as refusal:
            raise Refused(refusal.reason, refusal.message, refusal.rule) from None

    def series(self, symbol: str) -> SeriesView:
        """One that is listed or in use, or else has terms that an RFQ could ask for."""
        self.check_exists(symbol)
        series = self.engine.view.series(symbol)
        if not (series.standard or series.phase != "closed" or series.open_interest):
            trial = SubmitRfq(id="\0", series=symbol, quantity=series.minimum)
            rejected = self.engine.preview(trial, self.account).rejected
            if rejected and rejected.field == "series":
                raise Refused.by(rejected)
        return series
