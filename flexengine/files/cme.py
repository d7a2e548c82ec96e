"""CME's two layouts of settlement file. Each holds many products that a venue does not trade."""

import datetime as dt
import re
from decimal import Decimal
from typing import NamedTuple

from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future, Right, Terms
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR
from flexengine.files.columns import Header, find_header
from flexengine.files.dates import Dates, is_date
from flexengine.files.intake import (
    AS_WRITTEN,
    EXPIRED,
    NO_PRICE,
    NOT_DATA,
    OTHER_PRODUCT,
    Intake,
    Prices,
    Skip,
)
from flexengine.files.numbers import Numbers, all_readings, as_digits, is_blank, is_number, on_grid
from flexengine.files.sheets import Row, Sheet
from flexengine.inputs.problems import InputError, shorten

# The floor's codes for futures and for their options, and then the Clearing House's.
_DAILY_FUTURES = {"LC": "LE", "LH": "HE", "LB": "LBS"}
_DAILY_OPTIONS = {"OK": "LE", "OH": "HE", "ZL": "LBS", "OSC": "CSC", "DY0": "DY"}
ALIASES = _DAILY_FUTURES | {"48": "LE", "LN": "HE"}


class _Scales(NamedTuple):
    prices: tuple[Decimal, ...] = AS_WRITTEN
    strikes: tuple[Decimal, ...] = AS_WRITTEN
    premium: Decimal = Decimal(1)


# Cheese is in dollars (1.398). Dairy strikes have no point (1400 for 140 cents of cheese, 3600 for
# 36 of whey), nor have final settlements (146060 for 146.06, 378900 for 37.89). A spreadsheet
# writes 39.0000 as 39, so a missing point is no sign: the product's range tells which is meant.
_SCALES = {
    "CSC": _Scales(
        prices=(Decimal(100), Decimal("0.001"), Decimal(1)),
        strikes=(Decimal("0.1"), Decimal(100), Decimal(1)),
        premium=Decimal(100),
    ),
    "DY": _Scales((Decimal(1), Decimal("0.0001")), (Decimal(1), Decimal("0.01"))),
}

_STAMP, _NAME, _KIND, _MONTH, _YEAR, _STRIKE, _HIGH, _LOW, _SETTLE = 0, 1, 2, 3, 5, 6, 8, 9, 11
_DAILY_WIDTH = 16
_DAILY_NAME = re.compile(
    r"\S+ +(?:[A-Z]{3}[0-9]{2} +)?(?:CME +)?(.*?)(?: +(?:FUTURES?|OPTIONS?))?(?: +(?:CALL|PUT))?"
)
_RIGHTS: dict[str, Right] = {"C": "C", "CALL": "C", "1": "C", "P": "P", "PUT": "P", "0": "P"}
_CONTRACT_MONTH = re.compile(r"([0-9]{4})([0-9]{2})(?:00)?")
_NO_SETTLEMENT = "9999999"
_NO_SUCH_OPTION = "an option expiry that this venue does not list"


class DailyLayout:
    """No header: time, name, F/C/P, month, day, year, strike, open, high, low, last, settle…"""

    name = "CME daily settlements"

    def __init__(self, margin: int, intake: Intake) -> None:
        self._margin = margin
        self._intake = intake
        self._by_name = {s.product.name.upper(): s for s in intake.schedules.values()}

    @classmethod
    def find(cls, sheet: Sheet, intake: Intake) -> "DailyLayout | None":
        for row in sheet.head:
            margin = next(index for index, cell in enumerate(row.cells) if cell)
            if len(row.cells) - margin > _SETTLE and _is_daily(Row(0, row.cells[margin:])):
                return cls(margin, intake)
        return None

    def read(self, rows: list[Row], separator: str) -> None:
        if self._margin:
            rows = [Row(row.number, row.cells[self._margin :]) for row in rows]
        stamps = (row.cell(_STAMP) for row in rows)
        dates = Dates(stamps, self._intake.choices.date_order, usual="mdy")
        self._intake.numbers = Numbers((row.cell(_SETTLE) for row in rows), separator)
        self._intake.read(rows, lambda row: self._read_row(row, dates))

    def _read_row(self, row: Row, dates: Dates) -> None:
        kind = row.cell(_KIND).upper()
        if kind not in ("F", "C", "P") and not (row.cell(_NAME) and is_date(row.cell(_STAMP))):
            raise Skip(NOT_DATA)
        if len(row.cells) <= _SETTLE + 1:
            raise ValueError(
                f"it stops short of CME's {_DAILY_WIDTH} columns; is the file cut off?"
            )
        schedule = self._schedule(row.cell(_NAME).upper(), kind)
        if kind not in ("F", "C", "P") or any(row.cells[_DAILY_WIDTH:]):
            raise ValueError(f"it does not have CME's {_DAILY_WIDTH} columns, with F, C or P third")
        day = dates.read(row.cell(_STAMP))
        month = _month(as_digits(row.cell(_YEAR)), as_digits(row.cell(_MONTH)))
        if kind == "F":
            # A trailing A or B marks an ask or a bid.
            settle, high, low = (row.cell(each).rstrip("ABab") for each in (_SETTLE, _HIGH, _LOW))
            _settle(self._intake, schedule, month, day, Prices(settle, [high], [low]))
        else:
            future, expiry = _monthly_option(schedule, month)
            strike = _strike(self._intake, schedule, row.cell(_STRIKE))
            terms, settle = Terms(future, expiry, strike, _RIGHTS[kind], "A"), row.cell(_SETTLE)
            settle = settle if settle.isalpha() else settle.rstrip("ABab")
            self._intake.list_option(terms, day, "", settle, _premium_scale(schedule))

    def _schedule(self, title: str, kind: str) -> Schedule:
        """A venue's own product is known by its future's code, or by its name."""
        code = title.partition(" ")[0]
        product = _DAILY_FUTURES.get(code, code) if kind == "F" else _DAILY_OPTIONS.get(code, code)
        name = _DAILY_NAME.fullmatch(" ".join(title.split()))
        schedule = self._intake.schedules.get(product) or self._by_name.get(name[1] if name else "")
        if schedule is None:
            raise Skip(OTHER_PRODUCT)
        return schedule


class ClearingLayout:
    """The later one, with a header that begins BizDt, Sym, ID."""

    name = "CME settlements with deltas"

    def __init__(self, header: Header, intake: Intake) -> None:
        self._header = header
        self._intake = intake

    @classmethod
    def find(cls, sheet: Sheet, intake: Intake) -> "ClearingLayout | None":
        header = find_header(sheet, lambda names: {"bizdt", "sectyp", "mmy"} <= names)
        return cls(header, intake) if header else None

    def read(self, rows: list[Row], separator: str) -> None:
        header = self._header
        settle = header.require("settleprice")
        header.require("id", "sym")
        last = rows[-1]
        is_short = separator and len(last.cells) <= settle + 1 < len(header.titles)
        if is_short and is_date(header.cells(last)("bizdt")):
            raise InputError(f"row {last.number}: it stops short; is the file cut off?")
        texts = header.values(rows, "bizdt", "matdt", "lasttrddt")
        dates = Dates(texts, self._intake.choices.date_order)
        self._intake.numbers = Numbers(header.values(rows, "settleprice"), separator)
        self._intake.read(rows, lambda row: self._read_row(row, dates))

    def _read_row(self, row: Row, dates: Dates) -> None:
        cell = self._header.cells(row)
        kind = cell("sectyp").upper()
        if row.number <= self._header.row or kind == "SECTYP" or not (kind or cell("mmy")):
            raise Skip(NOT_DATA)
        own = self._schedule(cell("exch"), cell("id"), cell("sym"))
        on_a_future = kind == "OOF" and cell("undlysectyp").upper() in ("", "FUT")
        schedule = own or (self._schedule(cell("exch"), cell("undlyid")) if on_a_future else None)
        if schedule is None or not (kind == "FUT" or on_a_future):
            raise Skip(OTHER_PRODUCT)
        self._header.check_width(row)
        day = dates.read(cell("bizdt"))
        settle = "" if as_digits(cell("settleprice")) == _NO_SETTLEMENT else cell("settleprice")
        if kind == "FUT":
            highs, lows = [cell("dhighprice"), cell("highbid")], [cell("dlowprice"), cell("lowbid")]
            month = _contract_month(cell("mmy"))
            _settle(self._intake, schedule, month, day, Prices(settle, highs, lows))
            return
        right = _RIGHTS.get(as_digits(cell("putcall")).upper())
        if right is None:
            raise ValueError(f"PutCall is '{shorten(cell('putcall'))}'; 1 is a call and 0 a put")
        ends = cell("lasttrddt", "matdt")
        last_day = dates.read(ends) if ends else None
        today = self._intake.choices.today or day
        if own and _CONTRACT_MONTH.fullmatch(as_digits(cell("mmy"))):
            future, expiry = self._monthly(schedule, _contract_month(cell("mmy")), last_day, today)
        else:
            future, expiry = self._weekly(schedule, last_day, today)
        strike = _strike(self._intake, schedule, cell("strkpx"))
        terms = Terms(future, expiry, strike, right, "A")
        self._intake.list_option(terms, day, cell("settledelta"), settle, _premium_scale(schedule))

    def _schedule(self, exchange: str, *codes: str) -> Schedule | None:
        """Other exchanges use CME's clearing codes for other things."""
        aliases = ALIASES if exchange.upper() in ("", "CME", "XCME") else {}
        products = (aliases.get(as_digits(code).upper(), code.upper()) for code in codes)
        return next(filter(None, map(self._intake.schedules.get, products)), None)

    def _monthly(
        self, schedule: Schedule, month: dt.date, last_day: dt.date | None, today: dt.date
    ) -> tuple[Future, dt.date]:
        future, expiry = _monthly_option(schedule, month)
        if last_day not in (None, expiry):
            weeklies = schedule.weeklies_listed(today)
            if any(weekly.last_day == last_day for weekly in weeklies):
                return self._weekly(schedule, last_day, today)
            self._intake.note(
                f"{schedule.product.code} options for {month:%Y-%m} expire on {last_day} in the "
                f"file and on {expiry} here; the venue's date was used"
            )
        return future, expiry

    def _weekly(
        self, schedule: Schedule, last_day: dt.date | None, today: dt.date
    ) -> tuple[Future, dt.date]:
        for weekly in schedule.weeklies_listed(today):
            if weekly.last_day == last_day:
                return weekly.future, weekly.last_day
        raise Skip(EXPIRED if last_day and last_day < today else _NO_SUCH_OPTION)


def _is_daily(row: Row) -> bool:
    is_month = is_number(row.cell(_MONTH)) and is_number(row.cell(_YEAR))
    return row.cell(_KIND).upper() in ("F", "C", "P") and is_month and is_date(row.cell(_STAMP))


def _month(year: str, month: str) -> dt.date:
    if re.fullmatch("[0-9]{1,4}", year) and re.fullmatch("0?[1-9]|1[0-2]", month):
        full_year = int(year) + (FIRST_YEAR if len(year) <= 2 else 0)
        # A December option may be on the next year's future.
        if FIRST_YEAR <= full_year < LAST_YEAR:
            return dt.date(full_year, int(month), 1)
    raise ValueError(f"month '{shorten(month)}' of year '{shorten(year)}' is not a contract month")


def _contract_month(text: str) -> dt.date:
    match = _CONTRACT_MONTH.fullmatch(as_digits(text))
    if not match:
        raise ValueError(f"MMY '{shorten(text)}' is not a contract month, such as 202702")
    return _month(match[1], match[2])


def _settle(
    intake: Intake, schedule: Schedule, month: dt.date, day: dt.date, prices: Prices
) -> None:
    future = Future(schedule.product.code, month.year, month.month)
    if not schedule.has_future(future):
        raise Skip("a futures month that this venue does not list")
    if is_blank(prices.settle):
        raise Skip(NO_PRICE)
    scales = _SCALES.get(future.product, _Scales()).prices
    intake.settle(future, day, prices._replace(scales=scales), final=None)


def _premium_scale(schedule: Schedule) -> Decimal:
    return _SCALES.get(schedule.product.code, _Scales()).premium


def _monthly_option(schedule: Schedule, month: dt.date) -> tuple[Future, dt.date]:
    future = Future(schedule.product.code, month.year, month.month)
    if schedule.has_future(future):
        return future, schedule.regular_expiry(future)
    # A month outside the cycle is a serial on the next future.
    for serial in schedule.serials(_next_future(schedule, future)):
        if serial.month == month:
            return serial.future, serial.last_day
    raise Skip(_NO_SUCH_OPTION)


def _next_future(schedule: Schedule, future: Future) -> Future:
    while not schedule.has_future(future):
        future = Future(future.product, future.year + future.month // 12, future.month % 12 + 1)
    return future


def _strike(intake: Intake, schedule: Schedule, text: str) -> Decimal:
    product = schedule.product
    readings = all_readings(text)
    if not readings:
        raise ValueError(f"the strike '{shorten(text)}' is not a number")
    written = intake.in_range(product, readings, _SCALES.get(product.code, _Scales()).strikes)
    strike = written and on_grid(written, product.strikes.finest_step)
    if not strike:
        raise Skip(f"a strike off the grid or out of the range of {product.code}")
    return strike
