"""A plain table with a header, and one contract's history as a vendor exports it."""

import datetime as dt
import re
from decimal import Decimal

from flexengine.contracts.symbols import MONTH_CODES, Future, Terms, parse_future, parse_series
from flexengine.files.cme import ALIASES
from flexengine.files.columns import Header, column_name, find_header
from flexengine.files.dates import DateOrder, Dates, OutOfRange, is_date
from flexengine.files.front_months import ROLLING_TICKER, FrontMonths
from flexengine.files.intake import (
    AS_WRITTEN,
    NO_PRICE,
    NOT_DATA,
    OTHER_PRODUCT,
    ChoiceNeeded,
    Intake,
    Prices,
    Skip,
    check_month,
)
from flexengine.files.numbers import Numbers, is_blank, is_number
from flexengine.files.sheets import Row, Sheet
from flexengine.inputs.problems import InputError, shorten

# In order of preference.
_SYMBOL = ("symbol", "future", "contract", "series", "ticker", "instrument", "futures", "code")
_DATE = (
    *("date", "tradedate", "settlementdate", "settledate", "businessdate", "tradingday"),
    *("asof", "asofdate", "datetime", "timestamp", "day", "datum", "fecha"),
)
_SETTLE = (
    *("settle", "settlement", "settleprice", "settlementprice", "sett"),
    *("close", "closingprice", "closeprice", "price", "last", "adjclose", "latest"),
)
_FACTOR = ("riskfactor", "factor", "delta", "settledelta")

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "x", "final"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SUMMARY = re.compile(r"(grand |sub)?total|sum\b|average|mean\b|highest|lowest", re.IGNORECASE)
_CONTRACT_DATE = re.compile("expir|matur|last|deliver|month|notice")
_SYMBOL_LIKE = re.compile(rf"[A-Z0-9]+[{MONTH_CODES}][0-9]{{1,4}}\b.*|\w+=F", re.IGNORECASE)
_TICKER = re.compile(
    rf"[A-Z]{{1,3}}[{MONTH_CODES}][0-9]{{2}}(\.CME)?|{ROLLING_TICKER.pattern}", re.I
)
# Yahoo writes LEG27.CME, and Barchart LEG27 (Feb '27).
_SUFFIX = re.compile(r"(\.CME| \([^()]*\))$", re.IGNORECASE)
_BARCHART = "Barchart"
# Barchart's list of contracts includes the cash market, as LEY00.
_CASH = re.compile(r"[A-Z0-9]{1,3}Y00", re.IGNORECASE)
# The vendors quote cheese in dollars, as CME does.
_VENDOR_SCALES = {"CSC": (Decimal(1), Decimal(100))}


class TableLayout:
    """A header and rows. Each row names its future or series, or the whole file is for one."""

    def __init__(self, header: Header, head: list[Row], intake: Intake) -> None:
        self._header = header
        self._intake = intake
        self._symbol = header.column(*_SYMBOL)
        self._date = header.column(*_DATE)
        self._settle = header.column(*_SETTLE)
        self._factor = header.column(*_FACTOR)
        names = set(header.names)
        self._vendor = ""
        if self._date is None and _has_dates_under_time(header, head):
            self._date = header.column("time")
            self._vendor = _BARCHART if {"open", "volume"} <= names else ""
        elif {"price", "open", "change"} <= names and self._symbol is None:
            self._vendor = "Investing.com"
        elif {"open", "close", "volume"} <= names and names.isdisjoint(_SETTLE[:5]):
            self._vendor = "Yahoo"
        self.name = f"{self._vendor} export" if self._vendor else "table"
        self._ticker = _ticker_row(header, head) if self._symbol is None else ""
        self._front_months = FrontMonths(intake)

    @classmethod
    def find(cls, sheet: Sheet, intake: Intake) -> "TableLayout | None":
        header = find_header(sheet, _has_key_and_value)
        if header:
            return cls(header, sheet.head, intake)
        # yfinance spreads its header over three rows, which begin Price, Ticker and Date.
        for names, tickers, dates in zip(sheet.head, sheet.head[1:], sheet.head[2:], strict=False):
            if [column_name(row.cell(0)) for row in (names, tickers)] == ["price", "ticker"]:
                layout = cls(Header(Row(dates.number, ("date", *names.cells[1:]))), [], intake)
                layout._ticker = tickers.cell(layout._settle)
                return layout
        return None

    def read(self, rows: list[Row], separator: str) -> None:
        data, choices = [row for row in rows if self._is_data(row)], self._intake.choices
        if self._date is None and choices.date is None:
            self._check_no_dates(data)
            if choices.undated is None:
                raise ChoiceNeeded("date", "the table has no dates; add a column headed 'date'")
            self._intake.note(f"the table has no dates, so it is for {choices.undated}")
        usual: DateOrder | None = "mdy" if self._vendor == _BARCHART else None
        dates = Dates((row.cell(self._date) for row in data), choices.date_order, usual)
        prices = (text for row in data for text in (self._price(row), row.cell(self._factor)))
        self._intake.numbers = Numbers(prices, separator)
        self._intake.read(rows, lambda row: self._read_row(row, dates))
        self._front_months.explain()

    def _price(self, row: Row) -> str:
        """Barchart marks a settlement with an s."""
        text = row.cell(self._settle)
        return text.removesuffix("s") if self._vendor == _BARCHART else text

    def _is_data(self, row: Row) -> bool:
        """A row with a mistake in it is data. Units, totals, footers and headers again are not."""
        if row.number <= self._header.row:
            return False
        if _SYMBOL_LIKE.fullmatch(row.cell(self._symbol)) or is_date(row.cell(self._date)):
            return True
        return is_number(self._price(row)) and not any(map(_SUMMARY.match, row.cells))

    def _check_no_dates(self, data: list[Row]) -> None:
        """Dates under a heading that we do not know must not pass for today's."""
        for column, name in enumerate(self._header.names if data else []):
            text = data[0].cell(column)
            if is_date(text) and not is_number(text) and not _CONTRACT_DATE.search(name):
                title = shorten(self._header.titles[column])
                message = (
                    f"row {self._header.row}: there is no column headed 'date'; rename '{title}'"
                )
                # One date for the whole file would misdate rows that have several.
                if any(row.cell(column) != text for row in data):
                    raise InputError(f"{message} if it holds the day of each price")
                raise ChoiceNeeded("date", f"{message}, or give --date")

    def _read_row(self, row: Row, dates: Dates) -> None:
        if not self._is_data(row):
            raise Skip(NOT_DATA)
        self._header.check_width(row)
        symbol = _SUFFIX.sub("", self._ticker or row.cell(self._symbol))
        if (self._symbol is None and not symbol) or ROLLING_TICKER.fullmatch(symbol):
            self._read_unnamed(row, dates, symbol.upper())
            return
        if not symbol:
            raise ValueError("the symbol is missing")
        if _CASH.fullmatch(symbol):
            raise Skip("a cash price, which is not a future's")
        if "-" in symbol:
            terms = parse_series(symbol)
            terms = Terms(self._listed(terms.future), *terms[1:])
            day, delta = self._day(row, dates), row.cell(self._factor)
            self._intake.list_option(terms, day, delta, self._price(row))
            return
        future, day = self._listed(parse_future(symbol)), self._day(row, dates)
        if self._vendor == _BARCHART:
            self._check_not_ahead(day)
        if (self._vendor or self._ticker) and is_blank(self._price(row)):
            raise Skip(NO_PRICE)
        self._settle_future(row, future, day)

    def _read_unnamed(self, row: Row, dates: Dates, ticker: str) -> None:
        """A row with no contract month. The export may begin before the contract was listed."""
        schedule = self._front_months.schedule(row.number, ticker)
        contract = self._intake.choices.contract
        outside = f"a day on which {contract or 'it'} was not trading"
        try:
            day = self._day(row, dates)
        except OutOfRange:
            raise Skip(outside) from None
        trading = schedule.futures_trading(day)
        if self._vendor:
            if contract not in (None, *trading):
                raise Skip(outside)
            self._check_not_ahead(day)
        if is_blank(self._price(row)):
            raise Skip(NO_PRICE)
        self._settle_future(row, contract or trading[0], day)
        if ticker or self._vendor or contract is None:
            self._front_months.record(day, trading[0], ticker)

    def _check_not_ahead(self, day: dt.date) -> None:
        today = self._intake.choices.today
        if today is not None and day > today:
            raise Skip(f"a day after the venue's date, {today}")

    def _settle_future(self, row: Row, future: Future, day: dt.date) -> None:
        cell = self._header.cells(row)
        if not self._price(row):
            raise ValueError(f"{future} has no settlement price; fill it in, or delete the row")
        final = _YES_OR_NO.get(cell("final").lower())
        if final is None and cell("final"):
            raise ValueError(f"final is '{shorten(cell('final'))}'; write yes or no")
        scales = _VENDOR_SCALES.get(future.product, AS_WRITTEN) if self._vendor else AS_WRITTEN
        prices = Prices(self._price(row), [cell("high")], [cell("low")], scales)
        self._intake.settle(future, day, prices, final)

    def _day(self, row: Row, dates: Dates) -> dt.date:
        choices = self._intake.choices
        if self._date is None:
            day = choices.date or choices.undated
            assert day is not None
            return day
        return dates.read(row.cell(self._date))

    def _listed(self, future: Future) -> Future:
        schedules = self._intake.schedules
        schedule = schedules.get(future.product) or schedules.get(ALIASES.get(future.product, ""))
        if schedule is None:
            raise Skip(OTHER_PRODUCT)
        future = future._replace(product=schedule.product.code)
        check_month(schedule, future)
        return future


def _has_key_and_value(names: set[str]) -> bool:
    has_key = not names.isdisjoint(_SYMBOL + _DATE) or {"time", "open"} <= names
    return has_key and not names.isdisjoint(_SETTLE + _FACTOR)


def _has_dates_under_time(header: Header, head: list[Row]) -> bool:
    """Barchart heads its dates `Time`. In another table, that column may hold times of day."""
    below = (row for row in head if row.number > header.row)
    return any(map(is_date, header.values(below, "time")))


def _ticker_row(header: Header, head: list[Row]) -> str:
    """The ticker that fills a row by itself, just above or just below the header."""
    place = next((n for n, row in enumerate(head) if row.number == header.row), 0)
    for row in head[max(place - 1, 0) : place + 2]:
        filled = {cell for cell in row.cells if cell and column_name(cell) != "ticker"}
        if len(filled) == 1 and _TICKER.fullmatch(ticker := filled.pop()):
            return ticker
    return ""
