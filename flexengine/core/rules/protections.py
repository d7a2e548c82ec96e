"""Market-maker protection, cancel on disconnect, and the official's kill switch."""

from flexengine.core.commands import (
    ReinstateAccount,
    ResetProtection,
    SetCancelOnDisconnect,
    SetProtection,
    SuspendAccount,
)
from flexengine.core.events import (
    AccountReinstated,
    AccountSuspended,
    CancelOnDisconnectSet,
    ProtectionReset,
    ProtectionSet,
)
from flexengine.core.rules import rfqs
from flexengine.core.rules.access import find_trader
from flexengine.core.rules.fills import cancel_each
from flexengine.core.rules.reported import lapse_reports
from flexengine.core.rules.terms import find_pit
from flexengine.core.state.accounts import Account, Protection
from flexengine.core.state.floor import Floor


def set_protection(floor: Floor, account: Account, command: SetProtection) -> None:
    """New bounds start a new count, as a reset does."""
    code = find_pit(floor, command.product).code
    window, most, most_delta = command.window_seconds, command.max_quantity, command.max_delta
    if window is not None and (most or most_delta):
        account.protections[code] = Protection(window, most, most_delta)
    else:
        account.protections.pop(code, None)
    floor.emit(
        ProtectionSet(floor.next_seq(), floor.now, account.name, code, window, most, most_delta)
    )


def reset_protection(floor: Floor, account: Account, command: ResetProtection) -> None:
    code = find_pit(floor, command.product).code
    protection = account.protections.get(code)
    if protection is not None:
        protection.forget_through(floor.now)
        protection.tripped = False
    floor.emit(ProtectionReset(floor.next_seq(), floor.now, account.name, code))


def set_cancel_on_disconnect(
    floor: Floor, account: Account, command: SetCancelOnDisconnect
) -> None:
    account.cancel_on_disconnect = command.enabled
    floor.emit(CancelOnDisconnectSet(floor.next_seq(), floor.now, account.name, command.enabled))


def disconnect(floor: Floor, account: Account) -> None:
    if account.cancel_on_disconnect:
        # A queued RFQ with a price would become an order while nobody is watching it.
        for rfq in account.all_rfqs():
            if rfq.official is None and rfq.price is not None:
                rfqs.cancel(floor, rfq, "disconnected")
        cancel_each(floor, account.live_orders(), "disconnected")


def suspend_account(floor: Floor, official: Account, command: SuspendAccount) -> None:
    account = find_trader(floor, command.account, "account")
    account.suspended = True
    floor.emit(
        AccountSuspended(floor.next_seq(), floor.now, account.name, official.name, command.note)
    )
    withdraw(floor, account, "account_suspended")


def reinstate_account(floor: Floor, official: Account, command: ReinstateAccount) -> None:
    account = find_trader(floor, command.account, "account")
    account.suspended = False
    floor.emit(AccountReinstated(floor.next_seq(), floor.now, account.name, official.name))


def withdraw(floor: Floor, account: Account, reason: str) -> None:
    cancel_each(floor, account.live_orders(), reason)
    for rfq in account.all_rfqs():
        rfqs.cancel(floor, rfq, reason)
    for pit in floor.pits.values():
        lapse_reports(floor, pit, account.name)
