"""Takes one command to its rule: who sent it, whether it is a retry, and what handles it."""

from collections.abc import Callable
from decimal import localcontext
from typing import Any, Final

from flexengine.contracts.prices import EXACT
from flexengine.core import commands
from flexengine.core.clearing import adjustments, notices, settlements
from flexengine.core.commands import (
    Command,
    Configure,
    Disconnected,
    TraderCommand,
    VenueCommand,
    VenueStopped,
)
from flexengine.core.events import Rejected, Repeated
from flexengine.core.instruments.strategy_terms import NotStandardForm, restated
from flexengine.core.refusal import Refusal
from flexengine.core.schedule import closures, halts
from flexengine.core.schedule.new_settings import configure
from flexengine.core.setup import VENUE
from flexengine.core.trading import (
    busts,
    kill_switch,
    listing,
    orders,
    protections,
    quotes,
    rfqs,
    voice_trades,
)
from flexengine.core.trading.access import acting_account
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState


class Route:
    """A command's handler. `creates_id` means that it makes something new under its `id`."""

    def __init__(
        self, handler: Callable[[EngineState, Participant, Any], None], *, creates_id: bool
    ) -> None:
        self.handler = handler
        self.creates_id = creates_id


ROUTES: Final[dict[type, Route]] = {
    commands.SubmitRfq: Route(rfqs.submit_rfq, creates_id=True),
    commands.ExecuteRfq: Route(rfqs.execute_rfq, creates_id=False),
    commands.CancelRfq: Route(rfqs.cancel_rfq, creates_id=False),
    commands.AcceptRfq: Route(rfqs.accept_rfq, creates_id=False),
    commands.RejectRfq: Route(rfqs.reject_rfq, creates_id=False),
    commands.PlaceOrder: Route(orders.place_order, creates_id=True),
    commands.AmendOrder: Route(orders.amend_order, creates_id=False),
    commands.CancelOrder: Route(orders.cancel_order, creates_id=False),
    commands.CancelAll: Route(orders.cancel_all, creates_id=False),
    commands.PlaceQuote: Route(quotes.place_quote, creates_id=True),
    commands.MassQuote: Route(quotes.mass_quote, creates_id=True),
    commands.ReportTrade: Route(voice_trades.report_trade, creates_id=True),
    commands.RecordTrade: Route(voice_trades.record_trade, creates_id=True),
    commands.CancelReport: Route(voice_trades.cancel_report, creates_id=False),
    commands.BustTrade: Route(busts.bust_trade, creates_id=False),
    commands.Exercise: Route(notices.exercise, creates_id=True),
    commands.Abandon: Route(notices.abandon, creates_id=True),
    commands.CancelNotice: Route(notices.cancel_notice, creates_id=False),
    commands.CorrectExercise: Route(notices.correct_exercise, creates_id=False),
    commands.SetProtection: Route(protections.set_protection, creates_id=False),
    commands.ResetProtection: Route(protections.reset_protection, creates_id=False),
    commands.SetCancelOnDisconnect: Route(protections.set_cancel_on_disconnect, creates_id=False),
    commands.SuspendAccount: Route(kill_switch.suspend_account, creates_id=False),
    commands.ReinstateAccount: Route(kill_switch.reinstate_account, creates_id=False),
    commands.Halt: Route(halts.halt, creates_id=False),
    commands.Resume: Route(halts.resume, creates_id=False),
    commands.CloseDay: Route(closures.close_day, creates_id=False),
    commands.ListSeries: Route(listing.list_series, creates_id=False),
    commands.DelistSeries: Route(listing.delist_series, creates_id=False),
    commands.SetSettlement: Route(settlements.set_settlement, creates_id=False),
    commands.SetOptionSettlement: Route(settlements.set_option_settlement, creates_id=False),
    commands.RecordFuturesPrice: Route(settlements.record_futures_price, creates_id=False),
    commands.SetRiskFactor: Route(settlements.set_risk_factor, creates_id=False),
    commands.ImportSettlements: Route(settlements.import_settlements, creates_id=False),
    commands.SetFuturesPosition: Route(adjustments.set_futures_position, creates_id=False),
    commands.GrantExemption: Route(adjustments.grant_exemption, creates_id=False),
}

# Compiled code reaches a Final name directly, and looks any other up at each use.
_PLACE: Final = commands.PlaceOrder
_AMEND: Final = commands.AmendOrder
_CANCEL: Final = commands.CancelOrder
_QUOTE: Final = commands.PlaceQuote
_MASS_QUOTE: Final = commands.MassQuote
_IMPORT: Final = commands.ImportSettlements


def dispatch(state: EngineState, command: Command, sender: str) -> None:
    account: Participant | None = None
    try:
        own = state.accounts.get(sender)
        if own is None and sender == VENUE and isinstance(command, VenueCommand):
            with localcontext(EXACT):
                _from_venue(state, command)
            return
        account = acting_account(state, command, own)
        assert own is not None
        _deduplicate(state, command, own, account)
    except Refusal as refusal:
        state.emit(rejection(state, state.next_seq(), refusal, command, sender, account))


def rejection(
    state: EngineState,
    seq: int,
    refusal: Refusal,
    command: Command,
    sender: str,
    account: Participant | None,
) -> Rejected:
    acting_for = account.name if account and isinstance(command, TraderCommand) else None
    message = refusal.message
    if isinstance(refusal, NotStandardForm):
        message += restated(command, refusal.multiple)
    return Rejected(
        seq,
        state.now,
        refusal.reason,
        message,
        command.type,
        sender,
        acting_for,
        getattr(command, "id", None),
        refusal.rule,
        refusal.field,
    )


def _deduplicate(
    state: EngineState, command: Any, sender: Participant, account: Participant
) -> None:
    """Carries a command out unless it has been already. A refused one is not remembered."""
    request_id: str | None = command.request_id
    if request_id is not None and sender.requests.has(request_id):
        _repeat(state, sender.requests.row(request_id), command, account, "request_id")
        return
    kind = type(command)
    if state.idempotency.next_row >= state.idempotency.crowded_from:
        _check_room_for_id(state, command, sender, account)
    first = state.seq + 1
    id: str | None = None
    # Orders and quotes are nearly all the traffic, so they are called without the table. Nor do
    # they pay for a change of decimal context: what arithmetic they do must call `EXACT` itself.
    if kind is _CANCEL:
        orders.cancel_order(state, account, command)
    elif kind is _AMEND:
        orders.amend_order(state, account, command)
    else:
        if kind is _PLACE or ROUTES[kind].creates_id:
            id = command.id
            assert id is not None
            if account.ids.has(id):
                _repeat(state, account.ids.row(id), command, account, "id")
                return
        if kind is _PLACE:
            orders.place_order(state, account, command)
        elif kind is _QUOTE:
            quotes.place_quote(state, account, command)
        else:
            with localcontext(EXACT):
                ROUTES[kind].handler(state, account, command)
    if id is None and request_id is None:
        return
    row = state.idempotency.add(command, account.name, first, state.seq)
    if id is not None:
        account.ids.add(id, row)
    if request_id is not None:
        sender.requests.add(request_id, row)
    if kind is _MASS_QUOTE or kind is _IMPORT:
        # Too large to hold on to.
        state.idempotency.compute_fingerprints()


def _check_room_for_id(
    state: EngineState, command: Any, sender: Participant, account: Participant
) -> None:
    """Keeps the idempotency table within its budget, by refusing the heaviest account first.

    An account is refused once it holds four times what is free. Cancels, and officials and
    clearing, may go on to eight times.
    """
    is_new_id = ROUTES[type(command)].creates_id and not account.ids.has(command.id)
    is_retry = ROUTES[type(command)].creates_id and not is_new_id
    if is_retry or (command.request_id is None and not is_new_id) or state.setup.revision < 1:
        return
    holder = account if is_new_id else sender
    held = max(holder.ids.size(), holder.requests.size())
    free = state.setup.max_remembered_ids - state.idempotency.size()
    urgent = sender.role != "trader" or command.type.startswith("cancel_")
    if held >= (8 if urgent else 4) * free:
        message = (
            f"the venue remembers {held:,} commands of this account for retries, which is its "
            "share; cancels without a request_id still work, and ids are freed each trading day"
        )
        raise Refusal("too_many_ids", message)


def _repeat(
    state: EngineState, row: int, command: Command, account: Participant, field: str
) -> None:
    answer = state.idempotency.first_answer(row, command, account.name, field)
    state.emit(Repeated(0, state.now, answer.first, answer.last))


def _from_venue(state: EngineState, command: VenueCommand) -> None:
    if isinstance(command, Configure):
        configure(state, command.setup)
    elif isinstance(command, Disconnected):
        if command.account in state.accounts:
            protections.disconnect(state, state.accounts[command.account])
    elif isinstance(command, VenueStopped):
        halts.set_stopped(state, True)
        for name in sorted(state.accounts):
            protections.disconnect(state, state.accounts[name])
    else:
        halts.set_stopped(state, False)
