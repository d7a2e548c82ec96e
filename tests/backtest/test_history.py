"""How settlement files become a back-test's days."""

from datetime import date
from decimal import Decimal

import pytest

from flexengine.backtest.history import made_up_history, read_files
from flexengine.inputs.problems import InputError
from tests.support.settlement_files import standard_setup


def read(folder, *tables, product=None):
    paths = [folder / f"{number}.csv" for number in range(len(tables))]
    for path, rows in zip(paths, tables, strict=True):
        path.write_text("\n".join(["symbol,date,settle", *rows]))
    return read_files(standard_setup(), paths, product=product, contract=None, date_order=None)


def test_files_are_merged_by_day_and_a_missing_price_is_carried(tmp_path):
    later = ["LEG27,2027-01-13,232", "HEG27,2027-01-13,86"]
    earlier = ["LEG27,2027-01-11,230", "HEG27,2027-01-11,85", "HEG27,2027-01-12,84"]
    history = read(tmp_path, later, earlier)
    middle = history.days[1]
    assert history.products == ["HE", "LE"]
    assert {row.future: row.price for row in middle.settlements} == {"HEG27": 84, "LEG27": 230}
    assert [day.carried for day in history.days] == [set(), {"LEG27"}, set()]
    assert "keeps its last: 1, the first being 2027-01-12" in history.notes[0]


def test_a_price_on_a_closed_day_is_skipped_and_noted(tmp_path):
    rows = ["LEG27,2027-01-15,230", "LEG27,2027-01-18,231", "LEG27,2027-01-19,232"]
    history = read(tmp_path, rows)
    assert [day.date.day for day in history.days] == [15, 19]
    assert "market was closed: 1, the first being 2027-01-18" in history.notes[0]


@pytest.mark.parametrize(
    ("later", "finals"), [([], [False, True]), (["HEG27,2027-02-17,85.13"], [False, False, True])]
)
def test_the_last_days_price_is_final_unless_a_final_one_follows(tmp_path, later, finals):
    history = read(tmp_path, ["HEG27,2027-02-11,85", "HEG27,2027-02-12,85.1", *later])
    assert [row.final for day in history.days for row in day.settlements] == finals


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([["LEG27,2027-01-11,230"]], "needs two days or more"),
        ([["LEJ27,2027-01-11,230", "LEJ27,2027-03-01,230"]], "between 2027-01-11 and 2027-03-01"),
        ([["LEG27,2027-01-11,230"], ["LEG27,2027-01-11,231"]], "1.csv: LEG27 settles at 231"),
        ([["CSCG27,2027-01-11,170", "CSCG27,2027-01-12,171"]], "no prices for .*LE"),
    ],
)
def test_prices_that_cannot_be_traded_through_are_refused(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *tables)


def test_made_up_prices_are_on_the_tick_and_a_longer_run_starts_like_a_shorter():
    short, long = (made_up_history(standard_setup(), "HE", days, seed=3) for days in (5, 60))
    assert long.days[:6] == short.days
    assert long.days[0].date == date(2027, 1, 4)
    assert all(day.settlements[0].price % Decimal("0.025") == 0 for day in long.days)
    with pytest.raises(InputError, match="should be one with flexible options"):
        made_up_history(standard_setup(), "CSC", 5, seed=3)
