"""Who sees what, of events and of the state. No gateway decides this.

Officials and clearing see everything. A trader sees its own affairs, and the market with no
names. A member sees what its accounts see, which is its drop copy.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Final, TypeVar

from msgspec.structs import replace

from flexengine.core import events, views
from flexengine.core.codec import EVENTS
from flexengine.core.events import Event, Trade
from flexengine.core.queries import Queries
from flexengine.core.setup import VENUE, Setup

__all__ = ["EVERYTHING", "PUBLIC", "Audience", "Snapshot", "audiences"]

_T = TypeVar("_T")


class Snapshot(views.View, kw_only=True):
    """The state after the event `seq`, as one audience sees it."""

    seq: int
    time: datetime
    products: list[views.ProductView]
    series: list[views.SeriesView]
    books: list[views.BookView]
    rfqs: list[views.RfqView]
    orders: list[views.OrderView]
    trades: list[Trade]
    positions: list[views.PositionView]
    limits: list[views.LimitView]
    reports: list[views.ReportView]
    notices: list[views.NoticeView]
    accounts: list[views.AccountView]


@dataclass(frozen=True)
class Audience:
    """`names` are the accounts whose affairs it sees, and `owners` those whose limits."""

    names: frozenset[str] = frozenset()
    owners: frozenset[str] = frozenset()
    everything: bool = False

    def sees(self, account: str | None) -> bool:
        return self.everything or account in self.names

    def event(self, event: Event) -> Event | None:
        return event if self.everything else _SHOWN[type(event)](self, event)

    def events(self, events: list[Event]) -> list[Event]:
        if self.everything:
            return events
        return [seen for each in events if (seen := _SHOWN[type(each)](self, each)) is not None]

    def rfqs(self, view: Queries) -> list[views.RfqView]:
        """Submission is not acceptance: the market hears of an RFQ once it is accepted."""
        if self.everything:
            return view.rfqs()
        return [
            replace(rfq, official=None)
            if rfq.account in self.names
            else replace(rfq, account=None, id=None, price=None, official=None)
            for rfq in view.rfqs()
            if rfq.state == "accepted" or rfq.account in self.names
        ]

    def trades(self, view: Queries) -> list[Trade]:
        return view.trades() if self.everything else [_trade(self, t) for t in view.trades()]

    def orders(self, view: Queries) -> list[views.OrderView]:
        return self._own(view.orders)

    def positions(self, view: Queries) -> list[views.PositionView]:
        return self._own(view.positions)

    def notices(self, view: Queries) -> list[views.NoticeView]:
        return self._own(view.notices)

    def accounts(self, view: Queries) -> list[views.AccountView]:
        return self._own(view.accounts)

    def limits(self, view: Queries) -> list[views.LimitView]:
        return [each for each in view.limits() if self.everything or each.owner in self.owners]

    def reports(self, view: Queries) -> list[views.ReportView]:
        return [report for report in view.reports() if self.sees(report.account)]

    def snapshot(self, view: Queries, seq: int, time: datetime) -> Snapshot:
        return Snapshot(
            seq=seq,
            time=time,
            products=view.products(),
            series=view.all_series(),
            books=[view.book(symbol) for symbol in view.symbols()],
            rfqs=self.rfqs(view),
            orders=self.orders(view),
            trades=self.trades(view),
            positions=self.positions(view),
            limits=self.limits(view),
            reports=self.reports(view),
            notices=self.notices(view),
            accounts=self.accounts(view),
        )

    def _own(self, query: Callable[[str | None], list[_T]]) -> list[_T]:
        if self.everything:
            return query(None)
        return [each for name in sorted(self.names) for each in query(name)]


EVERYTHING: Final = Audience(everything=True)
PUBLIC: Final = Audience()


def audiences(setup: Setup) -> dict[str, Audience]:
    cleared: dict[str | None, list[str]] = {}
    for name, account in setup.accounts.items():
        cleared.setdefault(account.member, []).append(name)
    found = {VENUE: EVERYTHING}
    for name, account in setup.accounts.items():
        names = [name, *cleared.get(name, [])]
        owners = [owner for each in names for owner in setup.accounts[each].owners or (each,)]
        sees_all = account.role in ("official", "clearing")
        found[name] = EVERYTHING if sees_all else Audience(frozenset(names), frozenset(owners))
    return found


def parties(event: Event) -> Iterable[str]:
    """The accounts and owners that may see more of an event than the public does."""
    return [getattr(event, field) for field in _PARTIES[type(event)]]


def _as_it_is(_: Audience, event: Event) -> Event:
    return event


def _hidden(_: Audience, event: Event) -> None:
    return None


def _for_account(audience: Audience, event: Any) -> Event | None:
    return event if event.account in audience.names else None


def _for_owner(audience: Audience, event: Any) -> Event | None:
    return event if event.owner in audience.owners else None


def _for_sender(audience: Audience, event: events.Rejected) -> Event | None:
    """Not for the account acted for: the message may speak of an official's other party."""
    return event if event.sender in audience.names else None


def _without_official(_: Audience, event: Any) -> Any:
    return replace(event, official=None)


def _for_account_without_official(audience: Audience, event: Any) -> Event | None:
    return _for_account(audience, _without_official(audience, event))


def _rfq_accepted(audience: Audience, event: events.RfqAccepted) -> Event:
    if event.account in audience.names:
        return replace(event, official=None)
    return replace(event, account=None, id=None, official=None)


def _rfq_cancelled(audience: Audience, event: events.RfqCancelled) -> Event | None:
    if event.account in audience.names:
        return event
    if not event.announced:
        return None
    # The reason may tell of a position.
    return replace(event, account=None, id=None, reason=None, note=None)


def _interval_ended(_: Audience, event: events.IntervalEnded) -> Event:
    return replace(event, rfqs=[events.Signalled(each.rfq) for each in event.rfqs])


def _trade(audience: Audience, trade: Any) -> Any:
    if trade.buyer not in audience.names:
        trade = replace(trade, buyer=None, buy_id=None, buy_order=None)
    if trade.seller not in audience.names:
        trade = replace(trade, seller=None, sell_id=None, sell_order=None)
    return trade


def _bust(audience: Audience, bust: events.TradeBusted) -> Any:
    """The official's note may name either party."""
    return _trade(audience, replace(bust, official=None, note=None))


_Rule = Callable[[Audience, Any], Event | None]

# The market may see something of these.
_MARKET: Final[dict[type[Event], _Rule]] = {
    events.RfqAccepted: _rfq_accepted,
    events.RfqCancelled: _rfq_cancelled,
    events.IntervalStarted: _as_it_is,
    events.IntervalPaused: _as_it_is,
    events.IntervalResumed: _as_it_is,
    events.IntervalLapsed: _as_it_is,
    events.IntervalEnded: _interval_ended,
    events.Trade: _trade,
    events.TradeBusted: _bust,
    events.SessionChanged: _as_it_is,
    events.Halted: _without_official,
    events.Resumed: _without_official,
    events.DayClosed: _as_it_is,
    events.SeriesListed: _as_it_is,
    events.SeriesDelisted: _as_it_is,
    events.SeriesConverted: _as_it_is,
    events.SettlementSet: _as_it_is,
    events.SettlementsImported: _as_it_is,
    events.SettlementMissing: _as_it_is,
    events.FuturesPriceRecorded: _as_it_is,
    events.RiskFactorSet: _as_it_is,
    events.ClearingFinished: _as_it_is,
}


def _private(kind: type[Event]) -> _Rule:
    """Any event that is not listed above is private, one added later too."""
    fields = kind.__struct_fields__
    if "sender" in fields:
        return _for_sender
    if "account" in fields:
        return _for_account_without_official if "official" in fields else _for_account
    return _for_owner if "owner" in fields else _hidden


MARKET_EVENTS: Final = frozenset(_MARKET)
_SHOWN: Final = {kind: _MARKET.get(kind) or _private(kind) for kind in EVENTS.values()}
_PARTIES: Final = {
    kind: [
        field
        for field in ("account", "sender", "owner", "buyer", "seller")
        if field in kind.__struct_fields__
    ]
    for kind in EVENTS.values()
}
