import csv
from datetime import date
from pathlib import Path

import pytest

from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import parse_future
from flexengine.settings import MarketSettings

EXPIRIES = Path(__file__).parents[3] / "shared" / "data" / "expiries.csv"


def schedule(code, **settings):
    setup = MarketSettings(**settings).setup({})
    return Schedule(next(each for each in setup.products if each.code == code), setup.calendar)


def last_days(code, month, *kinds):
    contracts = schedule(code).contracts(int(month[:4]))
    return [str(c.last_day) for c in contracts if c.kind in kinds and f"{c.month:%Y-%m}" == month]


@pytest.mark.skipif(not EXPIRIES.exists(), reason="../shared/data is absent")
def test_every_published_last_trading_day():
    rows = list(csv.DictReader(EXPIRIES.read_text().splitlines()))
    assert rows
    for row in rows:
        kinds = ["future"] if row["kind"] == "future" else ["regular", "serial"]
        assert last_days(row["product"], row["contract_month"], *kinds) == [row["last_trading_day"]]


@pytest.mark.parametrize(
    ("code", "month", "kind", "expected"),
    [
        # Good Friday is the first Friday: the regular option moves back to the weekly's day.
        ("LE", "2026-04", "regular", ["2026-04-02"]),
        ("LE", "2026-04", "weekly", ["2026-04-10", "2026-04-17", "2026-04-24"]),
        # New Year's Day is: the serial moves forward, and leaves that Friday to a weekly.
        ("LE", "2027-01", "serial", ["2027-01-08"]),
        ("LE", "2027-01", "weekly", ["2026-12-31", "2027-01-15", "2027-01-22", "2027-01-29"]),
        ("HE", "2027-02", "regular", ["2027-02-12"]),
        ("HE", "2027-03", "serial", []),
        ("LBS", "2027-02", "serial", ["2027-01-29"]),
        ("LBS", "2027-06", "serial", ["2027-05-28"]),
        ("LBS", "2027-03", "future", ["2027-03-15"]),
        ("LBS", "2027-05", "future", ["2027-05-14"]),
        # USDA announced on Fridays until the March 2012 contract. 31 December 2010 was a holiday.
        ("CSC", "2010-12", "future", ["2010-12-29"]),
        ("CSC", "2012-03", "future", ["2012-03-29"]),
        ("CSC", "2012-04", "future", ["2012-05-01"]),
        # Labor Day would push the announcement past the 5th, so it comes a week earlier.
        ("DY", "2018-08", "future", ["2018-08-28"]),
        # New Year's Day on the Monday delays it to the Thursday.
        ("DY", "2023-12", "future", ["2024-01-03"]),
    ],
)
def test_last_trading_days(code, month, kind, expected):
    assert last_days(code, month, kind) == expected


def test_a_new_future_is_listed_the_day_after_the_nearest_expires():
    cattle = schedule("LE")
    ends = [cattle.futures_trading(date(2027, 2, day))[::8] for day in (26, 27)]
    assert [list(map(str, each)) for each in ends] == [["LEG27", "LEM28"], ["LEJ27", "LEQ28"]]


@pytest.mark.parametrize(
    ("code", "day", "closes"),
    [
        ("LE", date(2026, 11, 27), "12:05"),
        ("LE", date(2026, 11, 20), "13:05"),
        ("LE", date(2026, 12, 24), "12:15"),
        ("LE", date(2027, 12, 24), None),
        ("LE", date(2012, 10, 29), "13:05"),
        ("LE", date(2012, 10, 30), "13:05"),
        ("LE", date(2018, 12, 5), "13:05"),
        ("LE", date(2025, 1, 9), "13:05"),
        ("LBS", date(2026, 12, 24), "12:05"),
        ("DY", date(2012, 11, 23), "12:05"),
        ("DY", date(2013, 11, 29), None),
        # Thanksgiving falls from the 22nd to the 28th.
        ("LE", date(2024, 11, 22), "13:05"),
        ("LE", date(2024, 11, 29), "12:05"),
        ("LE", date(2018, 11, 30), "13:05"),
        ("CSC", date(2026, 12, 24), "12:00"),
    ],
)
def test_closures_and_early_closes(code, day, closes):
    days = schedule(code).days
    assert (f"{days.closes(day):%H:%M}" if day in days else None) == closes


@pytest.mark.parametrize(
    ("future", "starts"),
    [("HEG27", "2027-02-05 13:05"), ("LBSH27", "2027-03-01 00:00"), ("DYG27", "2027-02-23 13:10")],
)
def test_the_expiring_months_limit_starts(future, starts):
    future = parse_future(future)
    assert f"{schedule(future.product).step_down(future):%Y-%m-%d %H:%M}" == starts


def test_a_venue_can_move_a_last_day_and_an_option_that_ends_with_its_future_follows():
    moved = {"HE": {"last_trading_days": {"future": {"2027-02": "2027-02-11"}}}}
    assert schedule("HE", products=moved).regular_expiry(parse_future("HEG27")) == date(2027, 2, 11)


def test_a_years_contracts_run_from_its_first_friday_to_its_last():
    fridays = [c.last_day for c in schedule("LE").contracts(2026) if c.kind != "future"]
    assert (len(fridays), fridays[0], fridays[-1]) == (52, date(2026, 1, 2), date(2026, 12, 24))
    months = {c.month for c in schedule("LE").contracts(2026)}
    assert months == {date(2026, month, 1) for month in range(1, 13)}


def test_a_futures_serials_come_in_order():
    serials = schedule("LE", products={"LE": {"futures": {"months": "MZ"}}}).serials
    assert [each.month.month for each in serials(parse_future("LEM27"))] == [1, 2, 3, 4, 5]


def test_a_business_day_is_its_own_nearest_and_a_holiday_is_not():
    days, friday, monday = schedule("LE").days, date(2027, 1, 15), date(2027, 1, 18)
    assert days.on_or_after(friday) == days.on_or_before(monday) == friday
    assert days.on_or_after(monday) == date(2027, 1, 19)
