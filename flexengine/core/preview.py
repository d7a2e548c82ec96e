"""A dry run: what a command would do, by the same checks that it would meet."""

from flexengine.core.commands import Command, ImportSettlements, SubmitRfq
from flexengine.core.dispatch import rejection
from flexengine.core.refusal import Refusal
from flexengine.core.rules import retries, rfqs
from flexengine.core.rules.access import acting_account
from flexengine.core.rules.settlements import check_import
from flexengine.core.state.accounts import Account
from flexengine.core.state.floor import Floor
from flexengine.core.state.series import GATHERING, OPEN
from flexengine.core.views import Outcome, Preview


def preview(floor: Floor, command: Command, sender: str) -> Preview:
    account: Account | None = None
    try:
        account = acting_account(floor, command, floor.accounts.get(sender))
        if isinstance(command, SubmitRfq):
            return _preview_rfq(floor, account, command)
        if isinstance(command, ImportSettlements):
            check_import(floor, command)
            return Preview(outcome="valid", message="Every row would be taken.")
        raise Refusal("not_permitted", "only submit_rfq and import_settlements have a dry run")
    except Refusal as refusal:
        rejected = rejection(floor, 0, refusal, command, sender, account)
        return Preview(outcome="refused", message=refusal.message, rejected=rejected)


def _preview_rfq(floor: Floor, account: Account, command: SubmitRfq) -> Preview:
    earlier = account.ids.get(command.id)
    if earlier is not None:
        retries.check_same(floor, earlier, command, account.name, "id")
        return Preview(outcome="repeat", message="This RFQ was sent already; nothing would change.")
    series = rfqs.checked_rfq(floor, account, command).series
    outcome: Outcome
    if series.phase == OPEN:
        outcome, message = "series_open", "The series is open, so no interval would start."
    elif series.phase == GATHERING:
        outcome, message = "joins_interval", "It would join the interval that is running."
    elif series.first_opened is None:
        outcome, message = "new_series", "A new series: acceptance would start its interval."
    else:
        outcome, message = "starts_interval", "Acceptance would start today's interval."
    queued = not rfqs.accepts_automatically(floor, series.pit)
    if queued and floor.setup.acceptance == rfqs.AUTOMATIC:
        message += f" It would queue until {series.pit.window_opens(floor.today):%H:%M}."
    elif queued:
        message += " It would queue for an official."
    return Preview(outcome=outcome, message=message, queued=queued)
