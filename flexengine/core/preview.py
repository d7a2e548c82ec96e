"""A dry run: what a command would do, by the same checks that it would meet."""

from flexengine.core.clearing.settlements import check_import
from flexengine.core.commands import Command, ImportSettlements, SubmitRfq
from flexengine.core.dispatch import rejection
from flexengine.core.refusal import Refusal
from flexengine.core.trading import rfqs
from flexengine.core.trading.access import acting_account
from flexengine.core.trading.market import INTERVAL, OPEN, Participant
from flexengine.core.trading.state import EngineState
from flexengine.core.views import Outcome, Preview


def preview(state: EngineState, command: Command, sender: str) -> Preview:
    account: Participant | None = None
    try:
        account = acting_account(state, command, state.accounts.get(sender))
        if isinstance(command, SubmitRfq):
            return _preview_rfq(state, account, command)
        if isinstance(command, ImportSettlements):
            check_import(state, command)
            return Preview(outcome="valid", message="Every row would be taken.")
        raise Refusal("not_permitted", "only submit_rfq and import_settlements have a dry run")
    except Refusal as refusal:
        rejected = rejection(state, 0, refusal, command, sender, account)
        return Preview(outcome="refused", message=refusal.message, rejected=rejected)


def _preview_rfq(state: EngineState, account: Participant, command: SubmitRfq) -> Preview:
    earlier = account.ids.get(command.id)
    if earlier is not None:
        state.idempotency.first_answer(earlier, command, account.name, "id")
        return Preview(outcome="repeat", message="This RFQ was sent already; nothing would change.")
    market = rfqs.checked_rfq(state, account, command).market
    outcome: Outcome
    if market.phase == OPEN:
        outcome, message = "series_open", "The series is open, so no interval would start."
    elif market.phase == INTERVAL:
        outcome, message = "joins_interval", "It would join the interval that is running."
    elif market.legs[0].series.first_opened is None:
        outcome, message = "new_series", "A new series: acceptance would start its interval."
    else:
        outcome, message = "starts_interval", "Acceptance would start today's interval."
    queued = not rfqs.accepts_automatically(state, market.product)
    if queued and state.setup.acceptance == rfqs.AUTOMATIC:
        message += f" It would queue until {market.product.window_opens(state.today):%H:%M}."
    elif queued:
        message += " It would queue for an official."
    return Preview(outcome=outcome, message=message, queued=queued)
