"""Options' settlement prices, in each layout that has them."""

from datetime import date

import pytest

from tests.support.settlement_files import CLEARING, DAILY, joined, read, shared, skipped, split

CALL = "LEG27-20270205-230-C-A"


def option_prices(file):
    return {row.series: row.price and str(row.price) for row in file.command.options}


def table(*cells, series=CALL, day="2027-01-11"):
    return joined([["symbol", "date", "settle"], *([series, day, cell] for cell in cells)])


def test_the_daily_layout_has_cabinet_prices_and_cheese_in_dollars():
    assert option_prices(read(DAILY)) == {
        "LEG27-20270205-300-C-A": "0.0125",
        "LBSH27-20270129-1200-P-A": "4.5",
        "CSCF27-20270202-177.5-C-A": "1",
        "DYF27-20270202-40.5-P-A": "0.025",
    }


def test_the_later_layout_has_a_number_that_means_no_price():
    assert option_prices(read(CLEARING)) == {
        CALL: "3.9",
        "LEG27-20270205-230-P-A": "3.875",
        "LEG27-20270115-231-C-A": None,
        "CSCF27-20270202-177.5-C-A": "1",
    }


@pytest.mark.parametrize("cell", ["3.875", "3,875", "3.8750000001", "$3.875"])
def test_a_price_however_a_spreadsheet_saved_it(cell):
    assert option_prices(read(table(cell))) == {CALL: "3.875"}


def test_a_lumber_option_can_be_worth_over_a_thousand():
    call = "LBSH27-20270226-1200-C-A"
    assert option_prices(read(table("1,050", series=call))) == {call: "1050"}


def test_decimal_commas_in_cmes_layout():
    rows = [[cell.replace(".", ",") for cell in row] for row in split(DAILY)]
    assert option_prices(read(joined(rows, delimiter=";"))) == option_prices(read(DAILY))


@pytest.mark.parametrize("cell", ["ask Bob", "-1", "38750"])
def test_a_cell_that_cannot_be_the_price_is_noted_and_the_strike_is_still_listed(cell):
    file = read(table(cell))
    assert option_prices(file) == {CALL: None}
    assert file.summary.notes == [
        f"row 2: '{cell}' cannot be that option's price, and was not taken"
    ]


def test_of_two_prices_for_one_day_the_first_is_taken_with_a_note():
    file = read(table("", "3.9", "4"))
    assert option_prices(file) == {CALL: "3.9"}
    assert file.summary.notes == [f"{CALL} has two prices for 2027-01-11; that in row 3 was taken"]


def test_an_expired_options_price_is_kept_while_it_can_still_correct_a_mark():
    text = table("1.5", day="2027-02-04") + "LEJ27,2027-02-04,231"
    assert option_prices(read(text, today=date(2027, 2, 8))) == {CALL: "1.5"}
    assert skipped(read(text, today=date(2027, 6, 1)))["an option that has expired"] == 1


@pytest.mark.parametrize("day", [date(2010, 12, 30), date(2011, 1, 11)])
def test_every_option_in_cmes_real_files_has_its_price(day):
    file = read(shared(f"cme-settlements-{day}.csv").read_bytes(), today=day)
    assert file.summary.option_prices == file.summary.options > 500
    assert not [note for note in file.summary.notes if "price" in note]
