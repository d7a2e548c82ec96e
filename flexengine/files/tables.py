"""A plain table with a header, and one contract's history as Investing.com and Yahoo export it."""

import datetime as dt
import re
from decimal import Decimal

from flexengine.contracts.symbols import MONTH_CODES, Future, Terms, parse_future, parse_series
from flexengine.files.cme import ALIASES
from flexengine.files.columns import Header, column_name, find_header
from flexengine.files.dates import Dates, OutOfRange, is_date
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
from flexengine.inputs.problems import shorten

# In order of preference.
_SYMBOL = ("symbol", "future", "contract", "series", "ticker", "instrument", "futures", "code")
_DATE = (
    *("date", "tradedate", "settlementdate", "settledate", "businessdate", "tradingday"),
    *("asof", "asofdate", "datetime", "timestamp", "day", "datum", "fecha"),
)
_SETTLE = (
    *("settle", "settlement", "settleprice", "settlementprice", "sett"),
    *("close", "closingprice", "closeprice", "price", "last", "adjclose"),
)
_FACTOR = ("riskfactor", "factor", "delta", "settledelta")

_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "x", "final"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_SUMMARY = re.compile(r"(grand |sub)?total|sum\b|average|mean\b|highest|lowest", re.IGNORECASE)
_CONTRACT_DATE = re.compile("expir|matur|last|deliver|month|notice")
_SYMBOL_LIKE = re.compile(rf"[A-Z0-9]+[{MONTH_CODES}][0-9]{{1,4}}\b.*|\w+=F", re.IGNORECASE)
_EXCHANGE = re.compile(r"\.CME$", re.IGNORECASE)
# Both vendors quote cheese in dollars, as CME does.
_VENDOR_SCALES = {"CSC": (Decimal(1), Decimal(100))}


class TableLayout:
    def __init__(self, header: Header, intake: Intake) -> None:
        self._header = header
        self._intake = intake
        self._symbol = header.column(*_SYMBOL)
        self._date = header.column(*_DATE)
        self._settle = header.column(*_SETTLE)
        self._factor = header.column(*_FACTOR)
        names = set(header.names)
        self._vendor = ""
        if {"price", "open", "change"} <= names and self._symbol is None:
            self._vendor = "Investing.com"
        elif {"open", "close", "volume"} <= names and names.isdisjoint(_SETTLE[:5]):
            self._vendor = "Yahoo"
        self.name = f"{self._vendor} export" if self._vendor else "table"
        self._ticker = ""

    @classmethod
    def find(cls, sheet: Sheet, intake: Intake) -> "TableLayout | None":
        header = find_header(sheet, _has_key_and_value)
        if header:
            return cls(header, intake)
        # yfinance spreads its header over three rows, which begin Price, Ticker and Date.
        for names, tickers, dates in zip(sheet.head, sheet.head[1:], sheet.head[2:], strict=False):
            if [column_name(row.cell(0)) for row in (names, tickers)] == ["price", "ticker"]:
                layout = cls(Header(Row(dates.number, ("date", *names.cells[1:]))), intake)
                layout._ticker = tickers.cell(layout._settle)
                return layout
        return None

    def read(self, rows: list[Row], separator: str) -> None:
        data = [row for row in rows if self._is_data(row)]
        if self._date is None and self._intake.choices.date is None:
            self._check_no_dates(data)
            self._intake.note(
                f"the table has no dates, so it is for {self._intake.choices.undated}"
            )
        dates = Dates((row.cell(self._date) for row in data), self._intake.choices.date_order)
        prices = (row.cell(column) for row in data for column in (self._settle, self._factor))
        self._intake.numbers = Numbers(prices, separator)
        self._intake.read(rows, lambda row: self._read_row(row, dates))

    def _is_data(self, row: Row) -> bool:
        """A row with a mistake in it is data. Units, totals, footers and headers again are not."""
        if row.number <= self._header.row:
            return False
        if _SYMBOL_LIKE.fullmatch(row.cell(self._symbol)) or is_date(row.cell(self._date)):
            return True
        return is_number(row.cell(self._settle)) and not any(map(_SUMMARY.match, row.cells))

    def _check_no_dates(self, data: list[Row]) -> None:
        """Dates under a heading that we do not know must not pass for today's."""
        for column, name in enumerate(self._header.names if data else []):
            text = data[0].cell(column)
            if is_date(text) and not is_number(text) and not _CONTRACT_DATE.search(name):
                raise ChoiceNeeded(
                    "date",
                    f"row {self._header.row}: there is no column headed 'date'; rename "
                    f"'{shorten(self._header.titles[column])}', or give --date",
                )

    def _read_row(self, row: Row, dates: Dates) -> None:
        if not self._is_data(row):
            raise Skip(NOT_DATA)
        self._header.check_width(row)
        symbol = self._ticker or row.cell(self._symbol)
        if (self._symbol is None and not symbol) or symbol.upper().endswith("=F"):
            self._read_history(row, dates, self._named_contract(row, symbol.upper()))
            return
        if not symbol:
            raise ValueError("the symbol is missing")
        if "-" in symbol:
            terms = parse_series(symbol)
            terms = Terms(self._listed(terms.future), *terms[1:])
            self._intake.list_option(terms, self._day(row, dates), row.cell(self._factor))
            return
        future = self._listed(parse_future(_EXCHANGE.sub("", symbol)))
        if self._vendor and is_blank(row.cell(self._settle)):
            raise Skip(NO_PRICE)
        self._settle_future(row, future, self._day(row, dates))

    def _named_contract(self, row: Row, ticker: str) -> Future:
        contract = self._intake.choices.contract
        if contract is None:
            message = "the file does not say which contract month it is for; give --contract"
            raise ChoiceNeeded("contract", f"row {row.number}: {message}, as in LEG27")
        product = ticker.removesuffix("=F")
        if product and contract.product not in (product, ALIASES.get(product)):
            raise Skip(f"the ticker {shorten(ticker)}, which is not {contract.product}")
        return contract

    def _read_history(self, row: Row, dates: Dates, future: Future) -> None:
        """An export may run from before the contract was listed until after it expired."""
        schedule = self._intake.schedules[future.product]
        outside = f"a day on which {future} was not trading"
        try:
            day = self._day(row, dates)
        except OutOfRange:
            raise Skip(outside) from None
        if self._vendor:
            if future not in schedule.futures_trading(day):
                raise Skip(outside)
            if day > self._intake.choices.today:
                raise Skip(f"a day after the venue's date, {self._intake.choices.today}")
        if is_blank(row.cell(self._settle)):
            raise Skip(NO_PRICE)
        self._settle_future(row, future, day)

    def _settle_future(self, row: Row, future: Future, day: dt.date) -> None:
        cell = self._header.cells(row)
        if not row.cell(self._settle):
            raise ValueError(f"{future} has no settlement price; fill it in, or delete the row")
        final = _YES_OR_NO.get(cell("final").lower())
        if final is None and cell("final"):
            raise ValueError(f"final is '{shorten(cell('final'))}'; write yes or no")
        scales = _VENDOR_SCALES.get(future.product, AS_WRITTEN) if self._vendor else AS_WRITTEN
        prices = Prices(row.cell(self._settle), [cell("high")], [cell("low")], scales)
        self._intake.settle(future, day, prices, final)

    def _day(self, row: Row, dates: Dates) -> dt.date:
        choices = self._intake.choices
        if self._date is None:
            return choices.date or choices.undated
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
    return not names.isdisjoint(_SYMBOL + _DATE) and not names.isdisjoint(_SETTLE + _FACTOR)
