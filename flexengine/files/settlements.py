"""Reads a settlement file into one command, with an account of what was taken and skipped."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext

import msgspec
from sortedcontainers import SortedDict

from flexengine.contracts.prices import EXACT
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future, parse_future
from flexengine.core.commands import ImportSettlements
from flexengine.core.events import Rejected
from flexengine.core.setup import Setup
from flexengine.files.cme import ClearingLayout, DailyLayout
from flexengine.files.dates import DateOrder
from flexengine.files.intake import ChoiceNeeded, Choices, Intake, check_month
from flexengine.files.sheets import Sheet, read_sheets
from flexengine.files.tables import TableLayout
from flexengine.inputs.problems import InputError, shorten, suggest

__all__ = [
    "ChoiceNeeded",
    "DateOrder",
    "SettlementFile",
    "Skipped",
    "Summary",
    "Taken",
    "read_history",
    "read_settlements",
    "with_previous",
]

_Layout = DailyLayout | ClearingLayout | TableLayout


class Taken(msgspec.Struct, frozen=True, omit_defaults=True):
    """A future's settlement. A preview adds the one that it replaces, or else that it follows."""

    row: int
    future: str
    date: dt.date
    price: Decimal
    final: bool
    previous: Decimal | None = None
    previous_date: dt.date | None = None


class Skipped(msgspec.Struct, frozen=True):
    reason: str
    count: int
    first_row: int


class Summary(msgspec.Struct, frozen=True):
    """Each of the `rows` that are not blank is a settlement, an option, or skipped."""

    layout: str
    rows: int
    settlements: list[Taken]
    options: int
    option_prices: int
    risk_factors: int
    skipped: list[Skipped]
    notes: list[str]


@dataclass(frozen=True)
class SettlementFile:
    command: ImportSettlements
    summary: Summary
    _name: str
    _rows: dict[str, list[int]]

    def locate(self, rejected: Rejected) -> str:
        """The engine's refusal of the command, with the file's row where it is about one."""
        part, _, rest = (rejected.field or "").partition(".")
        index = rest.partition(".")[0]
        row = f"row {self._rows[part][int(index)]}: " if part in self._rows and index else ""
        rule = f" (rule {rejected.rule})" if rejected.rule else ""
        return _named(self._name, f"{row}{rejected.message}{rule}")


def read_settlements(
    data: bytes,
    setup: Setup,
    *,
    today: dt.date,
    name: str = "",
    contract: str | None = None,
    date_order: DateOrder | None = None,
    date: dt.date | None = None,
    undated: dt.date | None = None,
) -> SettlementFile:
    """Raises InputError, whose lines each begin with `name` and the row.

    `contract` and `date` stand in for a column that the file lacks, and otherwise pick out their
    own rows. With no `date`, a table that has no dates is for `undated`, or else for `today`.
    """
    return _read(
        data, setup, name, contract, Choices(today, None, date_order, date, undated or today)
    )


def read_history(
    data: bytes,
    setup: Setup,
    *,
    name: str = "",
    contract: str | None = None,
    product: str | None = None,
    date_order: DateOrder | None = None,
    date: dt.date | None = None,
) -> SettlementFile:
    """Like `read_settlements`, for a back-test: each row is read as of its own day.

    If the file names no contract month and no `contract` is given, each price goes to that day's
    front month of the file's ticker, or of `product`.
    """
    choices = Choices(None, None, date_order, date, None, product and product.upper())
    return _read(data, setup, name, contract, choices)


def with_previous(
    taken: list[Taken], known: Mapping[str, Mapping[dt.date, Decimal]]
) -> list[Taken]:
    """Puts the old price beside each new one. `known` has the venue's settlements by future."""
    prices = {future: SortedDict(days) for future, days in known.items()}
    found = []
    for each in taken:
        days = prices.setdefault(each.future, SortedDict())
        day = next(days.irange(maximum=each.date, reverse=True), None)
        previous = None if day is None else days[day]
        found.append(msgspec.structs.replace(each, previous=previous, previous_date=day))
        days[each.date] = each.price
    return found


def _read(
    data: bytes, setup: Setup, name: str, contract: str | None, choices: Choices
) -> SettlementFile:
    try:
        future = None if contract is None else _contract(contract, setup)
        intake = Intake(setup, choices._replace(contract=future))
        with localcontext(EXACT):
            sheet, layout = _recognise(read_sheets(data), intake)
            rows = sheet.rows()
            layout.read(rows, sheet.separator)
        return _result(intake, layout.name, len(rows), name)
    except ChoiceNeeded as error:
        raise ChoiceNeeded(error.parameter, _named(name, str(error))) from None
    except InputError as error:
        raise InputError(*(_named(name, str(problem)) for problem in error.problems)) from None


def _named(name: str, message: str) -> str:
    return f"{name}: {message}" if name else message


def _contract(symbol: str, setup: Setup) -> Future:
    products = {product.code: product for product in setup.products}
    try:
        future = parse_future(symbol)
        if future.product not in products:
            raise ValueError(
                f"unknown product {future.product}; {suggest(future.product, products)}"
            )
        check_month(Schedule(products[future.product], setup.calendar), future)
    except ValueError as error:
        raise ChoiceNeeded("contract", f"--contract: {error}") from None
    return future


def _recognise(sheets: list[Sheet], intake: Intake) -> tuple[Sheet, _Layout]:
    found = [(sheet, layout) for sheet in sheets if (layout := _layout(sheet, intake))]
    if not found:
        first = next((sheet.head[0] for sheet in sheets if sheet.head), None)
        if first is None:
            raise InputError("the file is empty")
        raise InputError(
            f"row {first.number}: '{shorten(', '.join(first.cells))}' is not the start of a file "
            "from CME, Barchart, Investing.com or Yahoo, and no header follows; a table of "
            "your own needs columns headed symbol, date and settle"
        )
    tables = [f"'{shorten(sheet.name)}'" for sheet, _ in found if sheet.name]
    if len(tables) > 1:
        intake.note(f"only the sheet {tables[0]} was read, not {', '.join(tables[1:])}")
    return found[0]


def _layout(sheet: Sheet, intake: Intake) -> _Layout | None:
    return (
        ClearingLayout.find(sheet, intake)
        or DailyLayout.find(sheet, intake)
        or TableLayout.find(sheet, intake)
    )


def _result(intake: Intake, layout: str, rows: int, name: str) -> SettlementFile:
    skipped = [Skipped(reason, len(each), each[0]) for reason, each in intake.skipped.items()]
    if not intake.settlements and not intake.options:
        reasons = "; ".join(f"{each.reason} ({each.count:,})" for each in skipped)
        raise InputError(f"there is nothing to import; every row was skipped: {reasons}")
    if intake.unpriced:
        (row, text), count = intake.unpriced[0], len(intake.unpriced)
        others = f", nor were {count - 1:,} more" if count > 1 else ""
        intake.note(
            f"row {row}: '{shorten(text)}' cannot be that option's price, and was not taken{others}"
        )
    # Oldest first, so that the order of a file's rows makes no difference.
    settled = sorted(intake.settlements.values(), key=lambda each: each[1].date)
    listed = list(intake.options.values())
    command = ImportSettlements(
        settlements=tuple(row for _, row in settled), options=tuple(row for _, row in listed)
    )
    summary = Summary(
        layout=layout,
        rows=rows,
        settlements=[Taken(n, row.future, row.date, row.price, row.final) for n, row in settled],
        options=len(listed),
        option_prices=sum(row.price is not None for _, row in listed),
        risk_factors=sum(row.factor is not None for _, row in listed),
        skipped=skipped,
        notes=intake.notes,
    )
    numbers = {"settlements": [n for n, _ in settled], "options": [n for n, _ in listed]}
    return SettlementFile(command, summary, name, numbers)
