"""Barchart's exports, Yahoo's rolling ticker, and histories for a back-test."""

from datetime import date
from decimal import localcontext

import pytest

from flexengine.files.settlements import ChoiceNeeded, read_history
from flexengine.inputs.problems import InputError
from tests.support.numbers import AWKWARD_CONTEXT
from tests.support.settlement_files import (
    BARCHART,
    DAILY,
    INVESTING,
    LAYOUTS,
    joined,
    prices,
    read,
    shared,
    skipped,
    split,
    standard_setup,
    workbook,
)

TWO_DAYS = [("LEG27", "2027-01-08", "229.175"), ("LEG27", "2027-01-11", "230.025")]
ROLLING = """\
date,ticker,open,close,volume
2026-10-29,LE=F,1,226,1
2026-12-30,LE=F,1,227,1
2026-12-31,LE=F,1,228,1
2027-01-11,LE=F,1,230.025,1
"""


def test_a_barchart_export_is_read_month_first_as_csv_or_xlsx():
    for content in (BARCHART, workbook([["LEG27"], *split(BARCHART)])):
        file = read(content)
        assert (file.summary.layout, prices(file)) == ("Barchart export", TWO_DAYS)


def test_a_barchart_export_with_no_symbols_takes_its_title_or_the_contract():
    bare = joined([row[1:] or row for row in split(BARCHART)])
    assert prices(read(bare, contract="LEG27")) == TWO_DAYS
    assert prices(read("LEG27\n" + bare)) == TWO_DAYS
    with pytest.raises(ChoiceNeeded, match="give --contract"):
        read(bare)


def test_a_barchart_list_of_contracts_has_names_and_settlement_marks():
    text = "Contract,Latest,Open,Volume,Time\nLEG27 (Feb '27),230.025s,229.5,900,01/11/27"
    assert prices(read(text)) == TWO_DAYS[1:]


def test_the_cash_row_of_a_barchart_list_is_skipped():
    file = read(
        "Contract,Latest,Open,Volume,Time\n"
        "LEY00 (Cash),231.37s,231.37,N/A,01/08/27\n"
        "LEG27 (Feb '27),230.025s,229.5,900,01/11/27"
    )
    assert prices(file) == TWO_DAYS[1:]
    assert skipped(file)["a cash price, which is not a future's"] == 1


def test_a_column_of_times_of_day_is_not_taken_for_dates():
    assert prices(read("symbol,time,settle\nLEG27,13:05,230")) == [("LEG27", "2027-01-12", "230")]


def test_several_dates_under_an_unknown_heading_get_no_advice_that_would_misdate_them():
    with pytest.raises(InputError, match="rename 'Tag'") as caught:
        read("symbol,Tag,settle\nLEG27,2027-01-04,230\nLEJ27,2027-01-05,231")
    assert "--date" not in str(caught.value)


def test_the_real_barchart_export():
    found = prices(read(shared("barchart-LEG25.xlsx").read_bytes()))
    assert len(found) == 376
    assert found[1] == ("LEG25", "2023-09-01", "192")
    assert found[-1] == ("LEG25", "2025-02-28", "197.725")


def test_a_rolling_ticker_is_called_one_and_the_other_months_days_are_named():
    said, days = read(ROLLING, contract="LEG27").summary.notes
    assert "these are front-month prices" in said
    assert days.startswith("LEG27 was not the front month on 3 of these 4 days")
    assert days.endswith("2026-10-29 (LEV26), 2026-12-30 to 2026-12-31 (LEZ26)")


def test_the_front_months_own_days_need_no_second_note():
    assert len(read(ROLLING, contract="LEG27", date=date(2027, 1, 11)).summary.notes) == 1


def test_an_export_with_no_ticker_is_warned_of_too():
    (note,) = read(INVESTING, contract="LBSH27").summary.notes
    assert "if this export follows the front month" in note
    assert note.endswith("2026-12-31 to 2027-01-11 (LBSF27)")


@pytest.mark.parametrize(
    "header",
    [
        "Date,Close,Open,Volume\n,HE=F,HE=F,HE=F",
        "Date,Close,Open,Volume\nTicker,HE=F,HE=F,HE=F",
        "HE=F\nDate,Close,Open,Volume",
        "Price,Close,Open,Volume\nTicker,HE=F,HE=F,HE=F\nDate,,,",
    ],
)
def test_a_ticker_row_for_another_product_is_refused(header):
    text = f"{header}\n2027-01-11,85.025,85,900"
    assert prices(read(text, contract="HEG27")) == [("HEG27", "2027-01-11", "85.025")]
    with pytest.raises(InputError, match="the ticker HE=F, which is not LE"):
        read(text, contract="LEG27")


def test_a_history_gives_each_price_to_that_days_front_month():
    file = read_history(ROLLING.encode(), standard_setup())
    assert [future for future, _, _ in prices(file)] == ["LEV26", "LEZ26", "LEZ26", "LEG27"]
    lumber = read_history(INVESTING.encode(), standard_setup(), product="LBS")
    assert {future for future, _, _ in prices(lumber)} == {"LBSF27"}
    with pytest.raises(ChoiceNeeded, match="which contract month"):
        read_history(INVESTING.encode(), standard_setup())


def test_in_a_history_an_option_has_expired_only_by_its_own_rows_day():
    assert skipped(read(DAILY, today=date(2028, 1, 3)))["an option that has expired"] == 5
    assert read_history(DAILY.encode(), standard_setup()).command == read(DAILY).command


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_programs_own_decimal_context_makes_no_difference(layout):
    text, contract = LAYOUTS[layout]
    expected = read(text, contract=contract).command
    with localcontext(AWKWARD_CONTEXT):
        found = read(text, contract=contract).command
    assert found == expected
