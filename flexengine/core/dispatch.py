"""Takes one command to its rule: who sent it, whether it is a retry, and what handles it."""

from collections.abc import Callable
from typing import Any, Final

from flexengine.core import commands
from flexengine.core.commands import (
    AmendOrder,
    CancelOrder,
    Command,
    Configure,
    Disconnected,
    ImportSettlements,
    MassQuote,
    PlaceOrder,
    TraderCommand,
    VenueCommand,
    VenueStopped,
)
from flexengine.core.events import Rejected
from flexengine.core.refusal import Refusal
from flexengine.core.rules import (
    configuration,
    exercise,
    limits,
    listing,
    orders,
    protections,
    quotes,
    reported,
    retries,
    rfqs,
    session,
    settlements,
)
from flexengine.core.rules.access import acting_account
from flexengine.core.setup import VENUE
from flexengine.core.state.accounts import Account
from flexengine.core.state.floor import Floor

# Compiled code reaches a Final name directly, and looks any other up at each use.
_PLACE: Final = PlaceOrder
_AMEND: Final = AmendOrder
_CANCEL: Final = CancelOrder
_MASS_QUOTE: Final = MassQuote
_IMPORT: Final = ImportSettlements

# The three order commands are not here: they are nearly all the traffic, and are called directly.
_HANDLERS: Final[dict[type, Callable[[Floor, Account, Any], None]]] = {
    commands.SubmitRfq: rfqs.submit_rfq,
    commands.CancelRfq: rfqs.cancel_rfq,
    commands.AcceptRfq: rfqs.accept_rfq,
    commands.RejectRfq: rfqs.reject_rfq,
    commands.PlaceQuote: quotes.place_quote,
    commands.MassQuote: quotes.mass_quote,
    commands.CancelAll: orders.cancel_all,
    commands.ReportTrade: reported.report_trade,
    commands.RecordTrade: reported.record_trade,
    commands.BustTrade: reported.bust_trade,
    commands.Exercise: exercise.exercise,
    commands.Abandon: exercise.abandon,
    commands.CorrectExercise: exercise.correct_exercise,
    commands.SetProtection: protections.set_protection,
    commands.ResetProtection: protections.reset_protection,
    commands.SetCancelOnDisconnect: protections.set_cancel_on_disconnect,
    commands.SuspendAccount: protections.suspend_account,
    commands.ReinstateAccount: protections.reinstate_account,
    commands.Halt: session.halt,
    commands.Resume: session.resume,
    commands.CloseDay: session.close_day,
    commands.ListSeries: listing.list_series,
    commands.DelistSeries: listing.delist_series,
    commands.SetSettlement: settlements.set_settlement,
    commands.RecordFuturesPrice: settlements.record_futures_price,
    commands.SetRiskFactor: settlements.set_risk_factor,
    commands.ImportSettlements: settlements.import_settlements,
    commands.SetFuturesPosition: limits.set_futures_position,
    commands.GrantExemption: limits.grant_exemption,
}

# These create something under their `id`.
_CREATORS: Final = frozenset(
    {
        commands.SubmitRfq,
        commands.PlaceQuote,
        commands.MassQuote,
        commands.ReportTrade,
        commands.RecordTrade,
        commands.Exercise,
        commands.Abandon,
    }
)


def dispatch(floor: Floor, command: Command, sender: str) -> None:
    account: Account | None = None
    try:
        own = floor.accounts.get(sender)
        if own is None and sender == VENUE and isinstance(command, VenueCommand):
            _from_venue(floor, command)
            return
        account = acting_account(floor, command, own)
        assert own is not None
        _once(floor, command, own, account)
    except Refusal as refusal:
        floor.emit(rejection(floor, floor.next_seq(), refusal, command, sender, account))


def rejection(
    floor: Floor, seq: int, refusal: Refusal, command: Command, sender: str, account: Account | None
) -> Rejected:
    acting_for = account.name if account and isinstance(command, TraderCommand) else None
    return Rejected(
        seq,
        floor.now,
        refusal.reason,
        refusal.message,
        command.type,
        sender,
        acting_for,
        getattr(command, "id", None),
        refusal.rule,
        refusal.field,
    )


def _once(floor: Floor, command: Any, sender: Account, account: Account) -> None:
    """Carries a command out unless it has been already. A refused one is not remembered."""
    request_id: str | None = command.request_id
    if request_id is not None and request_id in sender.requests:
        retries.repeat(floor, sender.requests[request_id], command, account.name, "request_id")
        return
    kind = type(command)
    first = floor.seq + 1
    id: str | None = None
    if kind is _CANCEL:
        orders.cancel_order(floor, account, command)
    elif kind is _AMEND:
        orders.amend_order(floor, account, command)
    elif kind is _PLACE or kind in _CREATORS:
        id = command.id
        assert id is not None
        if id in account.ids:
            retries.repeat(floor, account.ids[id], command, account.name, "id")
            return
        if kind is _PLACE:
            orders.place_order(floor, account, id, command)
        else:
            _HANDLERS[kind](floor, account, command)
    else:
        _HANDLERS[kind](floor, account, command)
    if id is None and request_id is None:
        return
    row = floor.receipts.add(command, account.name, first, floor.seq)
    if id is not None:
        account.ids[id] = row
    if request_id is not None:
        sender.requests[request_id] = row
    if kind is _MASS_QUOTE or kind is _IMPORT:
        # Too large to hold on to.
        floor.receipts.take_prints()


def _from_venue(floor: Floor, command: VenueCommand) -> None:
    if isinstance(command, Configure):
        configuration.configure(floor, command.setup)
    elif isinstance(command, Disconnected):
        if command.account in floor.accounts:
            protections.disconnect(floor, floor.accounts[command.account])
    elif isinstance(command, VenueStopped):
        session.set_stopped(floor, True)
        for name in sorted(floor.accounts):
            protections.disconnect(floor, floor.accounts[name])
    else:
        session.set_stopped(floor, False)
