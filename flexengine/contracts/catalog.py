"""Loads the products that ship with the engine, other product files, and the holidays."""

from datetime import date
from functools import cache
from pathlib import Path

import holidays
from pydantic import ValidationError

from flexengine.contracts.calendar import Calendar
from flexengine.contracts.product import Product
from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR
from flexengine.inputs.problems import explain
from flexengine.inputs.toml import TomlFile

# The New York Stock Exchange's calendar is nearer to CME's agricultural one than the
# package's own XCME. These are the days on which it closed and CME's farm markets did not.
_OPEN_IN_CHICAGO = {date(2012, 10, 29), date(2012, 10, 30), date(2018, 12, 5), date(2025, 1, 9)}


def load_product(path: Path) -> Product:
    file = TomlFile(path)
    try:
        return Product.model_validate(file.data)
    except ValidationError as error:
        raise file.error(explain(error, Product)) from None


@cache
def standard_products() -> tuple[Product, ...]:
    folder = Path(__file__).parent / "products"
    names = ("live-cattle", "lean-hogs", "lumber", "cheese", "dry-whey")
    return tuple(load_product(folder / f"{name}.toml") for name in names)


@cache
def standard_calendar() -> Calendar:
    years = range(FIRST_YEAR - 1, LAST_YEAR + 2)
    return Calendar(
        closed=frozenset(holidays.financial_holidays("XNYS", years=years)) - _OPEN_IN_CHICAGO,
        federal_holidays=frozenset(holidays.country_holidays("US", years=years)),
    )
