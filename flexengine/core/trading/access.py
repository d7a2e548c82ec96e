"""Who may send what, and for whom."""

from typing import Final

from flexengine.core.commands import Command, TraderCommand
from flexengine.core.refusal import Refusal
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState
from flexengine.inputs.problems import shorten

_TraderCommand: Final = TraderCommand


def acting_account(state: EngineState, command: Command, sender: Participant | None) -> Participant:
    """The account that the command acts for: the sender's own, or one that it may act for."""
    if sender is None or sender.removed:
        raise Refusal("not_permitted", "the sender has no account at this venue")
    if not isinstance(command, _TraderCommand):
        _check_role(command, sender)
        return sender
    named = command.account
    if sender.role == "trader":
        if named is not None and named != sender.name:
            raise Refusal("not_permitted", "a trader acts only for itself", field="account")
        return sender
    _check_role(command, sender)
    if named is None:
        raise Refusal("not_permitted", "name the trader's account to act for", field="account")
    client = state.accounts.get(named)
    if sender.role == "member" and (client is None or client.setup.member != sender.name):
        raise Refusal(
            "not_permitted", "a member acts only for the accounts that it clears", field="account"
        )
    return find_trader(state, named, "account")


def _check_role(command: Command, sender: Participant) -> None:
    if sender.role not in command.roles:
        roles = " or ".join(command.roles) or "the venue itself"
        raise Refusal("not_permitted", f"{command.type} is for {roles}, not {sender.role}")


def find_trader(state: EngineState, name: str, field: str) -> Participant:
    account = state.accounts.get(name)
    if account is None or account.removed or account.role != "trader":
        raise Refusal("unknown_account", f"there is no trader '{shorten(name)}'", field=field)
    return account


def check_not_suspended(account: Participant) -> None:
    if account.suspended:
        raise Refusal(
            "account_suspended", "the account is suspended until an official reinstates it"
        )
