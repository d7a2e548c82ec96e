"""Safe retries: a command sent again gets its first answer, and changes nothing."""

from datetime import date

from flexengine.contracts.times import DAY
from flexengine.core.commands import Command
from flexengine.core.events import Repeated
from flexengine.core.refusal import Refusal
from flexengine.core.state.floor import Floor
from flexengine.core.state.receipts import Receipt, fingerprint
from flexengine.inputs.problems import shorten


def repeat(floor: Floor, row: int, command: Command, account: str, field: str) -> None:
    receipt = check_same(floor, row, command, account, field)
    floor.emit(Repeated(0, floor.now, receipt.first, receipt.last))


def check_same(floor: Floor, row: int, command: Command, account: str, field: str) -> Receipt:
    receipt = floor.receipts.at(row)
    if receipt.fingerprint != fingerprint(command, account):
        name = shorten(getattr(command, field))
        message = f"the {field} '{name}' was used for a different command; choose a new one"
        raise Refusal("duplicate_id", message, field=field)
    return receipt


def forget_old_receipts(floor: Floor) -> None:
    """An id lasts for its trading day, and a request id to the end of the next business day."""
    today = floor.today
    new_trading_day = any(today in pit.schedule.days for pit in floor.pits.values())
    floor.receipts.start_day(today, keep_from=_last_business_day(floor, today))
    oldest = floor.receipts.oldest
    for account in floor.accounts.values():
        account.ids = {} if new_trading_day else _from_row(account.ids, oldest)
        account.requests = _from_row(account.requests, oldest)


def _from_row(rows: dict[str, int], oldest: int) -> dict[str, int]:
    return {name: row for name, row in rows.items() if row >= oldest}


def _last_business_day(floor: Floor, today: date) -> date:
    earlier = [pit.schedule.days.add(today, -1) for pit in floor.pits.values()]
    return min(earlier, default=today - DAY)
