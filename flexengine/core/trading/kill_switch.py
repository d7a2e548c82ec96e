"""The kill switch: an official suspends an account, and all that it has live is cancelled."""

from flexengine.core.commands import ReinstateAccount, SuspendAccount
from flexengine.core.events import AccountReinstated, AccountSuspended
from flexengine.core.trading.access import find_trader
from flexengine.core.trading.market import Participant
from flexengine.core.trading.order_events import cancel_each
from flexengine.core.trading.rfq_cancellation import cancel_request
from flexengine.core.trading.state import EngineState
from flexengine.core.trading.voice_trades import lapse_reports


def suspend_account(state: EngineState, official: Participant, command: SuspendAccount) -> None:
    account = find_trader(state, command.account, "account")
    _set_suspended(state, account, True)
    state.emit(
        AccountSuspended(state.next_seq(), state.now, account.name, official.name, command.note)
    )
    withdraw(state, account, "account_suspended")


def reinstate_account(state: EngineState, official: Participant, command: ReinstateAccount) -> None:
    account = find_trader(state, command.account, "account")
    _set_suspended(state, account, False)
    state.emit(AccountReinstated(state.next_seq(), state.now, account.name, official.name))


def _set_suspended(state: EngineState, account: Participant, suspended: bool) -> None:
    if suspended != account.suspended:
        account.suspended = suspended
        account.suspension_changes.append(state.now)


def withdraw(state: EngineState, account: Participant, reason: str) -> None:
    cancel_each(state, account.live_orders(), reason)
    for rfq in account.all_rfqs():
        cancel_request(state, rfq, reason)
    for segment in state.segments.values():
        lapse_reports(state, segment, account.name)
