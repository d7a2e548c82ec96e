"""Safe retries: a command sent again gets its first answer, and changes nothing."""

from datetime import date

from flexengine.contracts.times import DAY
from flexengine.core.commands import Command
from flexengine.core.events import Repeated
from flexengine.core.rules.refusal import Refusal
from flexengine.core.state.floor import Floor
from flexengine.core.state.receipts import Receipt, fingerprint
from flexengine.inputs.problems import shorten


def repeat(floor: Floor, receipt: Receipt, command: Command, account: str, field: str) -> None:
    check_same(receipt, command, account, field)
    floor.emit(Repeated(0, floor.now, receipt.first, receipt.last))


def check_same(receipt: Receipt, command: Command, account: str, field: str) -> None:
    if receipt.fingerprint != fingerprint(command, account):
        name = shorten(getattr(command, field))
        message = f"the {field} '{name}' was used for a different command; choose a new one"
        raise Refusal("duplicate_id", message, field=field)


def take_prints(floor: Floor, most: int) -> bool:
    """Says whether every receipt now has its fingerprint."""
    for account in floor.accounts.values():
        for sheet in account.receipts.sheets():
            most -= sheet.take_prints(most)
            if sheet.unprinted:
                return False
    return True


def forget_old_receipts(floor: Floor) -> None:
    """An id lasts for its trading day, and a request id to the end of the next business day."""
    today = floor.today
    new_trading_day = any(today in pit.schedule.days for pit in floor.pits.values())
    oldest = _last_business_day(floor, today)
    for account in floor.accounts.values():
        receipts = account.receipts
        if new_trading_day:
            receipts.turn_over(today)
        receipts.earlier = [sheet for sheet in receipts.earlier if sheet.day >= oldest]


def _last_business_day(floor: Floor, today: date) -> date:
    earlier = [pit.schedule.days.add(today, -1) for pit in floor.pits.values()]
    return min(earlier, default=today - DAY)
