from datetime import date
from decimal import Decimal

import pytest

from flexengine.files.settlements import ChoiceNeeded
from flexengine.inputs.problems import InputError
from tests.support.settlement_files import INVESTING, TABLE, YAHOO, prices, read, shared, skipped

CATTLE = [("LEG27", "2027-01-11", "230.025")]


def table(*rows, header="symbol,date,settle"):
    return "\n".join([header, *rows])


def test_a_table_gives_settlements_oldest_first_and_risk_factors():
    file = read(TABLE)
    assert prices(file) == [
        ("CSCF27", "2027-01-08", "175.3"),
        *CATTLE,
        ("LBSH27", "2027-01-11", "1250.5"),
    ]
    assert [(row.series, row.factor) for row in file.command.options] == [
        ("LEG27-20270205-230-P-A", Decimal("0.488"))
    ]
    assert [each.row for each in file.summary.settlements] == [4, 2, 3]


@pytest.mark.parametrize(
    "text",
    [
        table("230.025,2027-01-11,leg27", header="Settlement Price (c/lb),Trade_Date,CONTRACT"),
        table("LEG27,2027-01-11,229,230.025", header="future,date,close,settle"),
        table("LCG27,2027-01-11,$230.025"),
        table("LEG27.CME,2027-01-11,230.025"),
        table(",,c/lb", "LEG27,2027-01-11,230.025", "symbol,date,settle", "Total,,230.025"),
        table("LEG27,2027-01-11,230.025", "LEG27,2027-01-11,230.0250", "ZCH27,2027-01-11,452'2"),
        "sep=;\nDate;2027-01-12\n\n"
        + table("LEG27;11.01.2027;230,025", header="symbol;date;settle"),
    ],
)
def test_tables_that_say_the_same(text):
    assert prices(read(text)) == CATTLE


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("LEG27,2027-01-11,230.03", "the settlement 230.03 is off the tick: LEG27 moves in steps"),
        ("LEG27,2027-01-11,230.026", "off the tick"),
        ("CSCF27,2027-01-11,1.753", "wrong unit, or mistyped: Cheese is quoted in cents per pound"),
        ("CSCF27,2027-01-11,1.000", "wrong unit"),
        ("LEG27,2027-01-11,-230", "wrong unit"),
        ("LEG27,2027-01-11,", "LEG27 has no settlement price"),
        ("LEG27,2027-01-11,#REF!", "the settlement '#REF!' is not a number"),
        ("LEG27,2027-01-11,230,025", "more cells than the header"),
        ("LEF27,2027-01-11,230", "there is no future LEF27; LE's months are G J M Q V Z"),
        ("cattle,2027-01-11,230", "'cattle' is not a future"),
        ("cattle,soon,230", "'cattle' is not a future"),
        (",2027-01-11,230", "the symbol is missing"),
        ("LEG27,,230", "the date is missing"),
        ("LEG27,2027-02-30,230", "'2027-02-30' is not a date"),
        ("HEG27,2027-01-11,86", "HEG27 settles at 86 on 2027-01-11, but row 2 has 85"),
        ("LEG27-2027-230-C-A,2027-01-11,1", "is not a series"),
        ('LEG27,2027-01-11,"230\nLEJ27,2027-01-11,231', "a quotation mark is never closed"),
    ],
)
def test_a_bad_row_stops_the_file_with_its_number_and_the_cause(row, message):
    with pytest.raises(InputError) as caught:
        read(table("HEG27,2027-01-11,85", "", row), name="prices.csv")
    assert str(caught.value).startswith("prices.csv: row 4: ")
    assert message in str(caught.value)


def test_many_bad_rows_are_told_at_once_but_not_without_end():
    with pytest.raises(InputError) as caught:
        read(table(*["LEG27,2027-01-11,x\x1b[2J"] * 500))
    lines = str(caught.value).splitlines()
    assert (len(lines), lines[-1]) == (11, "bad rows in all: 500")
    assert "\x1b" not in lines[0]


def test_only_a_final_settlement_may_be_off_the_tick():
    header = "symbol,date,settle,final"
    file = read(table("CSCZ26,2026-12-29,171.23000000000002,Yes", header=header))
    assert [(row.price, row.final) for row in file.command.settlements] == [
        (Decimal("171.23"), True)
    ]
    with pytest.raises(InputError, match="off the tick"):
        read(table("CSCZ26,2027-01-11,171.23,no", header=header))
    with pytest.raises(InputError, match="final is 'maybe'; write yes or no"):
        read(table("CSCZ26,2027-01-11,171.2,maybe", header=header))


def test_a_price_long_after_the_last_trading_day_is_no_final_settlement():
    file = read(table("LEG26,2027-01-11,230", "LEG27,2027-01-11,230.025"))
    assert prices(file) == CATTLE
    assert skipped(file)["LEG26 had stopped trading on 2026-02-27"] == 1


def test_a_table_with_no_dates_says_which_day_it_was_taken_for():
    text = table("LEG27,230.025,2027-02-26", header="symbol,settle,expiry")
    assert read(text).summary.notes == ["the table has no dates, so it is for 2027-01-12"]
    assert prices(read(text, undated=date(2027, 1, 11))) == CATTLE
    assert prices(read(text, date=date(2027, 1, 11), undated=date(2027, 1, 8))) == CATTLE


def test_dates_under_an_unknown_heading_are_not_passed_over():
    with pytest.raises(ChoiceNeeded, match="no column headed 'date'; rename 'Tag'"):
        read(table("LEG27,2027-01-04,230", header="symbol,Tag,settle"))


def test_two_columns_with_one_heading_are_not_chosen_between():
    with pytest.raises(InputError, match="row 1: two columns are headed 'settle'"):
        read(table("LEG27,229,230", header="symbol,Settle (Friday),Settle (Monday)"))


def test_contract_and_date_pick_out_their_rows():
    assert prices(read(TABLE, contract="leg27")) == CATTLE
    assert prices(read(TABLE, date=date(2027, 1, 8))) == [("CSCF27", "2027-01-08", "175.3")]


def test_investing_exports_old_and_new():
    expected = [("LBSH27", "2026-12-31", "998"), ("LBSH27", "2027-01-11", "1250.5")]
    old = INVESTING.replace("01/11/2027", "Jan 11, 2027").replace("12/31/2026", "Dec 31, 2026")
    old += '""\n"","Highest: 1,260.00","Lowest: 989.00","Difference: 271.00"\n'
    for text in (INVESTING, old):
        file = read(text, contract="LBSH27")
        assert (file.summary.layout, prices(file)) == ("Investing.com export", expected)


@pytest.mark.parametrize(
    "text",
    [
        YAHOO,
        'Date,Open,High,Low,Close*,Adj Close**,Volume\n"Jan 11, 2027",1,231.1,229.25,230.025,1,-',
        "Date,Open,High,Low,Close,Volume,Dividends,Stock Splits\n"
        "2027-01-11 00:00:00-05:00,229.5,231.100006,229.25,230.024994,900,0.0,0.0",
        "Price,Close,High,Low,Open,Volume\nTicker,LE=F,LE=F,LE=F,LE=F,LE=F\nDate,,,,,\n"
        "2027-01-11,230.02499389648438,231.10000610351562,229.25,229.5,900",
    ],
)
def test_yahoo_exports_old_and_new_lose_their_float_noise(text):
    file = read(text, contract="LEG27")
    last = file.command.settlements[-1]
    assert (file.summary.layout, prices(file)[-1:]) == ("Yahoo export", CATTLE)
    assert (last.high, last.low) == (Decimal("231.1"), Decimal("229.25"))


def test_an_export_needs_its_contract_named_and_rightly():
    ticked = "date,ticker,open,close,volume\n2027-01-11,LE=F,230,230.025,1"
    for contract, message in [
        (None, "row 2: the file does not say which contract month"),
        ("LE", "--contract: 'LE' is not a future"),
        ("LXG27", "unknown product LX"),
        ("LEF27", "there is no future LEF27"),
    ]:
        with pytest.raises(ChoiceNeeded, match=message) as caught:
            read(ticked, contract=contract)
        assert caught.value.parameter == "contract"
    with pytest.raises(InputError, match="the ticker LE=F, which is not HE"):
        read(ticked, contract="HEG27")


def test_an_export_keeps_to_the_days_on_which_the_contract_had_traded():
    days = ["1999-01-04", "2020-01-06", "2027-01-11", "2027-01-13", "2027-03-01"]
    text = table(*(f"{day},1,230.025,1" for day in days), header="Date,Open,Close,Volume")
    file = read(text, contract="LEG27")
    assert prices(file) == CATTLE
    assert skipped(file)["a day on which LEG27 was not trading"] == 3
    assert skipped(file)["a day after the venue's date, 2027-01-12"] == 1


def test_vendors_quote_cheese_in_dollars():
    file = read("Date,Open,Close,Volume\n2027-01-11,1.75,1.753000020980835,4", contract="CSCF27")
    assert prices(file) == [("CSCF27", "2027-01-11", "175.3")]
    assert file.summary.notes == ["Cheese was converted to cents per pound"]


@pytest.mark.parametrize(
    ("name", "contract", "count", "last"),
    [
        ("investing-lumber.csv", "LBSX22", 276, ("LBSX22", "2022-10-05", "436.6")),
        ("yahoo-live-cattle.csv", "LEG26", 300, ("LEG26", "2026-01-13", "237.25")),
    ],
)
def test_real_exports(name, contract, count, last):
    found = prices(read(shared(name).read_bytes(), contract=contract))
    assert (len(found), found[-1]) == (count, last)
    assert all(Decimal(price) % Decimal("0.025") == 0 for _, _, price in found)
