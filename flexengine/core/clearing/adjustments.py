"""What clearing sets for position limits: futures held elsewhere, and exemptions (rule 01.H)."""

from flexengine.core.commands import GrantExemption, SetFuturesPosition
from flexengine.core.events import ExemptionGranted, FuturesPositionSet
from flexengine.core.positions.ledger import post_futures
from flexengine.core.refusal import Refusal
from flexengine.core.risk.position_limits import review_future, review_product
from flexengine.core.trading.access import find_trader
from flexengine.core.trading.lookup import find_future, find_segment
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState
from flexengine.inputs.problems import shorten, suggest


def set_futures_position(state: EngineState, _: Participant, command: SetFuturesPosition) -> None:
    account = find_trader(state, command.account, "account")
    underlying = find_future(state, command.future)

    future = state.segments[underlying.product.code].ledger.future(underlying)
    post_futures(future, account, command.quantity - future.quantities.get(account.name, 0))
    state.emit(
        FuturesPositionSet(
            state.next_seq(), state.now, account.name, underlying.symbol, command.quantity
        )
    )
    review_future(state, future)


def grant_exemption(state: EngineState, _: Participant, command: GrantExemption) -> None:
    segment = find_segment(state, command.product)
    traders = [account for account in state.accounts.values() if account.role == "trader"]
    owners = {owner for account in traders for owner in account.owners()}
    if command.owner not in owners:
        message = f"'{shorten(command.owner)}' owns no account; {suggest(command.owner, owners)}"
        raise Refusal("unknown_account", message, field="owner")

    product = segment.product
    product.exemptions[command.owner] = command.limit
    state.emit(
        ExemptionGranted(state.next_seq(), state.now, command.owner, product.code, command.limit)
    )
    review_product(state, product, segment.ledger)
