"""The named rules from which a product picks its last trading days.

Each takes the business days and the first of the contract month.
"""

from calendar import FRIDAY, WEDNESDAY
from collections.abc import Callable
from datetime import date, timedelta

from flexengine.contracts.calendar import BusinessDays
from flexengine.contracts.product import ExpiryRule
from flexengine.contracts.times import DAY

WEEK = timedelta(weeks=1)

# USDA moved its announcement from Friday to Wednesday with this contract.
_FIRST_WEDNESDAY_CONTRACT = date(2012, 4, 1)


def next_month(month: date) -> date:
    return (month.replace(day=28) + 4 * DAY).replace(day=1)


def friday_on_or_after(day: date) -> date:
    return day + (FRIDAY - day.weekday()) % 7 * DAY


def _first_open_friday(days: BusinessDays, month: date) -> date:
    friday = friday_on_or_after(month)
    while friday not in days:
        friday += WEEK
    return friday


def _usda_announcement(days: BusinessDays, month: date) -> date:
    fifth = next_month(month).replace(day=5)
    if month < _FIRST_WEDNESDAY_CONTRACT:
        friday = fifth - (fifth.weekday() - FRIDAY) % 7 * DAY
        return friday - DAY if friday in days.federal_holidays else friday

    def announced(wednesday: date) -> date:
        delayed = any(wednesday - back * DAY in days.federal_holidays for back in range(3))
        return wednesday + DAY if delayed else wednesday

    wednesday = fifth - (fifth.weekday() - WEDNESDAY) % 7 * DAY
    return announced(wednesday) if announced(wednesday) <= fifth else announced(wednesday - WEEK)


EXPIRY_RULES: dict[ExpiryRule, Callable[[BusinessDays, date], date]] = {
    "last_business_day": lambda days, month: days.add(next_month(month), -1),
    "tenth_business_day": lambda days, month: days.add(month - DAY, 10),
    "business_day_before_the_16th": lambda days, month: days.add(month.replace(day=16), -1),
    "day_before_usda_price": lambda days, month: days.add(_usda_announcement(days, month), -1),
    "first_friday_or_day_before": lambda days, month: days.on_or_before(friday_on_or_after(month)),
    "first_open_friday": _first_open_friday,
    "end_of_month_before": lambda days, month: days.add(month, -1),
}
