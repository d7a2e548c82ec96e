"""What a trader sets for its own safety: market-maker protection and cancel on disconnect."""

from flexengine.core.commands import (
    ResetProtection,
    SetCancelOnDisconnect,
    SetProtection,
)
from flexengine.core.events import (
    CancelOnDisconnectSet,
    ProtectionReset,
    ProtectionSet,
)
from flexengine.core.risk.market_maker_protection import Protection
from flexengine.core.trading.lookup import find_segment
from flexengine.core.trading.market import Participant
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.rfq_cancellation import cancel_request, cancel_waiting_limits
from flexengine.core.trading.state import EngineState


def set_protection(state: EngineState, account: Participant, command: SetProtection) -> None:
    """New bounds start a new count, as a reset does."""
    code = find_segment(state, command.product).product.code
    window, most, most_delta = command.window_seconds, command.max_quantity, command.max_delta
    if window is not None and (most or most_delta):
        account.protections[code] = Protection(window, most, most_delta)
    else:
        account.protections.pop(code, None)
        # With no maximum it is off, and a window in the event would say otherwise.
        window = None if state.setup.revision >= 1 else window
    state.emit(
        ProtectionSet(state.next_seq(), state.now, account.name, code, window, most, most_delta)
    )


def reset_protection(state: EngineState, account: Participant, command: ResetProtection) -> None:
    code = find_segment(state, command.product).product.code
    protection = account.protections.get(code)
    if protection is not None:
        protection.forget_through(state.now)
        protection.tripped = False
    state.emit(ProtectionReset(state.next_seq(), state.now, account.name, code))


def set_cancel_on_disconnect(
    state: EngineState, account: Participant, command: SetCancelOnDisconnect
) -> None:
    account.cancel_on_disconnect = command.enabled
    state.emit(CancelOnDisconnectSet(state.next_seq(), state.now, account.name, command.enabled))


def disconnect(state: EngineState, account: Participant) -> None:
    if account.cancel_on_disconnect:
        # A queued RFQ with a price would become an order while nobody is watching it.
        for rfq in account.all_rfqs():
            if rfq.official is None and rfq.price is not None:
                cancel_request(state, rfq, "disconnected")
        cancel_waiting_limits(state, account.all_rfqs(), "disconnected")
        cancel_each(state, account.live_orders(), "disconnected")
