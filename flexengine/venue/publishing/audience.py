"""Who sees what, of events and of the state. No gateway decides this.

Officials and clearing see everything. A trader sees its own affairs, and the market with no
names. A member sees what its accounts see, which is its drop copy. Strategy symbols reach only
those who ask for them, because older programs cannot read one.
"""

import dataclasses
from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any, Final, TypeVar

import msgspec
from msgspec.structs import replace

from flexengine.contracts.strategies import is_strategy
from flexengine.core import events, views
from flexengine.core.codec import EVENTS
from flexengine.core.events import Event, StrategyTrade, Trade
from flexengine.core.queries import Queries
from flexengine.core.setup import VENUE, Setup

__all__ = ["EVERYTHING", "MARKET_EVENTS", "PUBLIC", "Audience", "Snapshot", "audiences", "parties"]

_T = TypeVar("_T")


class Snapshot(views.View, kw_only=True):
    """The state after the event `seq`, as one audience sees it.

    It leaves out each series and strategy that has no order, position, trade or RFQ.
    """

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
    # Both are empty unless the reader has asked for strategies.
    strategies: list[views.StrategyView] = []
    strategy_trades: list[StrategyTrade] = []


@dataclasses.dataclass(frozen=True)
class Audience:
    """What one reader may see. Readers with equal audiences are sent the same bytes."""

    # The accounts whose affairs it sees, and the owners whose use of position limits it sees.
    names: frozenset[str] = frozenset()
    owners: frozenset[str] = frozenset()
    everything: bool = False
    strategies: bool = False

    def with_strategies(self, asked: bool = True) -> "Audience":
        return dataclasses.replace(self, strategies=True) if asked else self

    def sees(self, account: str | None) -> bool:
        return self.everything or account in self.names

    def sees_symbol(self, symbol: str) -> bool:
        return self.strategies or not is_strategy(symbol)

    def event(self, event: Event) -> Event | None:
        if not self.strategies and has_strategy([event]):
            return None
        return event if self.everything else _SHOWN[type(event)](self, event)

    def events(self, events: list[Event]) -> list[Event]:
        if not self.strategies and has_strategy(events):
            events = [event for event in events if not has_strategy([event])]
        return self.redacted(events)

    def redacted(self, events: list[Any]) -> list[Event]:
        """The same as `events`, for a list that is known to name no strategy."""
        if self.everything:
            return events
        names, found = self.names, []
        for event in events:
            # Order events are most of the traffic, so they are not worth a call each.
            if type(event) in ORDER_EVENTS:
                if event.account in names:
                    found.append(event)
            elif (seen := _SHOWN[type(event)](self, event)) is not None:
                found.append(seen)
        return found

    def rfqs(self, view: Queries) -> list[views.RfqView]:
        """Submission is not acceptance: the market hears of an RFQ once it is accepted."""
        rfqs = [rfq for rfq in view.rfqs() if self.sees_symbol(rfq.series)]
        if self.everything:
            return rfqs
        return [
            replace(rfq, official=None) if rfq.account in self.names else replace(rfq, **_NO_RFQ)
            for rfq in rfqs
            if rfq.state == "accepted" or rfq.account in self.names
        ]

    def trades(self, view: Queries, latest: int | None = None) -> list[Trade]:
        trades = view.trades()[-latest:] if latest else view.trades()
        return trades if self.everything else [_trade(self, trade) for trade in trades]

    def strategy_trades(self, view: Queries, latest: int | None = None) -> list[StrategyTrade]:
        fills = view.strategy_trades() if self.strategies else []
        fills = fills[-latest:] if latest else fills
        return fills if self.everything else [_trade(self, fill) for fill in fills]

    def orders(self, view: Queries) -> list[views.OrderView]:
        return [order for order in self._own(view.orders) if self.sees_symbol(order.series)]

    def positions(self, view: Queries) -> list[views.PositionView]:
        return self._own(view.positions)

    def notices(self, view: Queries) -> list[views.NoticeView]:
        return self._own(view.notices)

    def accounts(self, view: Queries) -> list[views.AccountView]:
        return self._own(view.accounts)

    def limits(self, view: Queries) -> list[views.LimitView]:
        return [each for each in view.limits() if self.everything or each.owner in self.owners]

    def reports(self, view: Queries) -> list[views.ReportView]:
        return [r for r in view.reports() if self.sees(r.account) and self.sees_symbol(r.series)]

    def _own(self, query: Callable[[str | None], list[_T]]) -> list[_T]:
        if self.everything:
            return query(None)
        return [each for name in sorted(self.names) for each in query(name)]


EVERYTHING: Final = Audience(everything=True, strategies=True)
PUBLIC: Final = Audience()


def audiences(setup: Setup) -> dict[str, Audience]:
    """Each account's audience, when it has not asked for strategies."""
    cleared: dict[str | None, list[str]] = {}
    for name, account in setup.accounts.items():
        cleared.setdefault(account.member, []).append(name)
    found = {VENUE: EVERYTHING}
    for name, account in setup.accounts.items():
        if account.role in ("official", "clearing"):
            found[name] = Audience(everything=True)
        else:
            names = [name, *cleared.get(name, [])]
            owners = [owner for each in names for owner in setup.accounts[each].owners or (each,)]
            found[name] = Audience(frozenset(names), frozenset(owners))
    return found


def parties(event: Event) -> Iterable[str]:
    """The accounts and owners that may see more of an event than the public does."""
    return [getattr(event, field) for field in _PARTIES[type(event)]]


def has_strategy(events: list[Any]) -> bool:
    return is_strategy("".join([e.series or "" for e in events if type(e) in _WITH_SERIES]))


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
    # The reason may tell of a position, or of a private limit.
    return replace(event, account=None, id=None, reason=None, note=None)


def _interval_ended(_: Audience, event: events.IntervalEnded) -> Event:
    return replace(event, rfqs=[events.Signalled(each.rfq) for each in event.rfqs])


def _trade(audience: Audience, trade: Any) -> Any:
    if trade.buyer not in audience.names:
        trade = replace(trade, buyer=None, buy_id=None, buy_order=None)
    if trade.seller not in audience.names:
        trade = replace(trade, seller=None, sell_id=None, sell_order=None)
    return trade


def _bust(audience: Audience, bust: Any) -> Any:
    """The official's note may name either party."""
    return _trade(audience, replace(bust, official=None, note=None))


_Rule = Callable[[Audience, Any], Event | None]

# The market may see something of these.
_MARKET: Final[dict[str, _Rule]] = {
    "rfq_accepted": _rfq_accepted,
    "rfq_cancelled": _rfq_cancelled,
    "interval_started": _as_it_is,
    "interval_paused": _as_it_is,
    "interval_resumed": _as_it_is,
    "interval_lapsed": _as_it_is,
    "interval_ended": _interval_ended,
    "trade": _trade,
    "trade_busted": _bust,
    "strategy_trade": _trade,
    "strategy_trade_busted": _bust,
    "session_changed": _as_it_is,
    "halted": _without_official,
    "resumed": _without_official,
    "day_closed": _as_it_is,
    "series_listed": _as_it_is,
    "series_delisted": _as_it_is,
    "series_converted": _as_it_is,
    "series_marked": _as_it_is,
    "settlement_set": _as_it_is,
    "option_settlement_set": _as_it_is,
    "settlements_imported": _as_it_is,
    "settlement_missing": _as_it_is,
    "futures_price_recorded": _as_it_is,
    "risk_factor_set": _as_it_is,
    "expiry_delayed": _as_it_is,
    "clearing_finished": _as_it_is,
}

# Only officials and clearing see these, whichever accounts they name.
ALERTS: Final = frozenset({"trade_flagged", "exercise_flagged"})


def _rule(name: str, kind: type[Event]) -> _Rule:
    """An event that is not listed is private. A test fails if nobody could then see it."""
    fields = kind.__struct_fields__
    if name in _MARKET:
        return _MARKET[name]
    if name in ALERTS:
        return _hidden
    if "sender" in fields:
        return _for_sender
    if "account" in fields:
        return _for_account_without_official if "official" in fields else _for_account
    return _for_owner if "owner" in fields else _hidden


MARKET_EVENTS: Final = frozenset(kind for name, kind in EVENTS.items() if name in _MARKET)
# Their account sees each of these whole, and the market sees nothing of them.
ORDER_EVENTS: Final = frozenset({events.OrderAccepted, events.OrderAmended, events.OrderCancelled})
_WITH_SERIES: Final = frozenset(kind for kind in EVENTS.values() if hasattr(kind, "series"))
_SHOWN: Final = {kind: _rule(name, kind) for name, kind in EVENTS.items()}
_PARTIES: Final = {
    kind: [
        field
        for field in ("account", "sender", "owner", "buyer", "seller")
        if field in kind.__struct_fields__
    ]
    for kind in EVENTS.values()
}

# The market sees only these fields of an RFQ. Any other, such as the private limit, is blanked.
_PUBLIC_RFQ: Final = frozenset(
    {"rfq", "series", "product", "quantity", "side", "state", "rank", "before_open", "submitted_at"}
)
_NO_RFQ: Final[dict[str, Any]] = {
    field.name: False if field.type is bool else None
    for field in msgspec.structs.fields(views.RfqView)
    if field.name not in _PUBLIC_RFQ
}
