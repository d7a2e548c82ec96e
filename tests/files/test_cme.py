from datetime import date
from decimal import Decimal

import pytest

from flexengine.inputs.problems import InputError
from tests.support.desk import Desk, of_type
from tests.support.settlement_files import CLEARING, DAILY, prices, read, shared, skipped, split


def options(file):
    return {row.series: row.factor and str(row.factor) for row in file.command.options}


def imported(name, start):
    desk = Desk(start, settlements={})
    file = read(shared(name).read_bytes(), today=desk.now.date())
    events = desk.engine.handle(file.command, "clearing", desk.now)
    assert not of_type(events, "rejected")
    return desk, file


def test_the_daily_layout_gives_prices_in_each_products_own_unit():
    file = read(DAILY)
    assert [(future, price) for future, _, price in prices(file)] == [
        ("LEG27", "230.025"),
        ("LBSH27", "1250.5"),
        ("CSCZ26", "171.23"),
        ("CSCF27", "175.3"),
        ("DYZ26", "51.13"),
        ("DYF27", "52"),
    ]
    rows = {row.future: row for row in file.command.settlements}
    assert {row.date for row in rows.values()} == {date(2027, 1, 11)}
    assert [future for future, row in rows.items() if row.final] == ["CSCZ26", "DYZ26"]
    assert (rows["LEG27"].high, rows["LEG27"].low) == (Decimal("231.1"), Decimal("229.25"))
    assert (rows["CSCF27"].high, rows["CSCF27"].low) == (176, None)


def test_the_daily_layouts_option_rows_name_series_and_a_serial_is_on_the_next_future():
    file = read(DAILY)
    assert list(options(file)) == [
        "LEG27-20270205-300-C-A",
        "LBSH27-20270129-1200-P-A",
        "CSCF27-20270202-177.5-C-A",
        "DYF27-20270202-40.5-P-A",
    ]
    assert skipped(file) == {
        "a product that this venue does not trade": 2,
        "a title, heading or note": 1,
        "no settlement price": 1,
        "an option that has expired": 1,
    }


def test_the_later_layout_gives_deltas_as_risk_factors():
    file = read(CLEARING)
    assert prices(file) == [("LEG27", "2027-01-11", "230.025"), ("CSCF27", "2027-01-11", "175.3")]
    cattle = file.command.settlements[0]
    assert (cattle.high, cattle.low) == (Decimal("231.1"), Decimal("229.25"))
    assert options(file) == {
        "LEG27-20270205-230-C-A": "0.51234",
        "LEG27-20270205-230-P-A": "0.48766",
        "LEG27-20270115-231-C-A": "0.4",
        "CSCF27-20270202-177.5-C-A": "0.3",
    }
    assert skipped(file) == {
        "a title, heading or note": 1,
        "no settlement price": 1,
        "an option expiry that this venue does not list": 1,
        "a product that this venue does not trade": 2,
    }


def test_an_imported_delta_counts_against_the_limit():
    desk = Desk(settlements={})
    desk.engine.handle(read(CLEARING).command, "clearing", desk.now)
    desk.do(
        "a", "place_order", id="1", series="LEG27-20270115-231-C-A", side="buy", quantity=5, price=1
    )
    assert [each.working_long for each in desk.view.limits()] == [2]


def test_an_expiry_that_differs_from_the_venues_is_noted():
    file = read(CLEARING.replace("2027-02-05", "2027-02-04"))
    assert "LEG27-20270205-230-C-A" in options(file)
    assert any("2027-02-04 in the file and on 2027-02-05 here" in n for n in file.summary.notes)


def test_another_date_column_can_show_the_order():
    text = CLEARING.replace("2027-01-11", "11/01/2027").replace("2027-02-26", "26/02/2027")
    assert read(text).command == read(CLEARING).command


def test_a_strike_that_the_venue_cannot_list_does_not_hold_up_the_file():
    file = read(DAILY.replace(",27,300,", ",27,230.5,"))
    assert skipped(file)["a strike off the grid or out of the range of LE"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DAILY[:-20], "row 15: it stops short of CME's 16 columns"),
        (DAILY.replace("230.025", "230,025"), "row 3: it does not have CME's 16 columns"),
        (DAILY.replace("230.025", "2.30025"), "row 3: the settlement 2.30025 is in the wrong unit"),
        (DAILY.replace("FUTURES,F,2,", "FUTURES,F,13,"), "row 3: month '13' of year '27' is not"),
        (CLEARING.replace("0.51234", "51.234"), "row 5: the risk factor 51.234 should be from 0"),
        (CLEARING.replace("05,0,CME", "05,2,CME"), "row 6: PutCall is '2'"),
        (CLEARING.replace("SettlePrice", "Px"), "row 1: there is no column headed 'settleprice'"),
        (CLEARING[: CLEARING.index("53,")], "row 3: it stops short; is the file cut off"),
    ],
    ids=lambda value: value[-30:] if value.startswith("row") else "",
)
def test_a_damaged_row_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_every_option_in_cmes_file_takes_an_order_next_morning_at_its_settlement():
    name = "cme-settlements-2011-01-11.csv"
    desk, _ = imported(name, "2011-01-11 18:30")
    desk.go_to("2011-01-12 09:30")
    products = {"OK": "LE", "OH": "HE", "ZL": "LBS"}
    rows = [row for row in split(shared(name).read_text()) if row[1].split()[0] in products]
    assert len(rows) > 500
    for number, row in enumerate(rows):
        schedule = desk.view.schedule(products[row[1].split()[0]])
        month = date(2000 + int(row[5]), int(row[3]), 1)
        (option,) = (
            each
            for each in schedule.contracts(month.year)
            if each.month == month and each.kind in ("regular", "serial")
        )
        price = schedule.product.premium.half_tick if row[11] == "CAB" else row[11]
        series = f"{option.future}-{option.last_day:%Y%m%d}-{row[6]}-{row[2]}-A"
        events = desk.send(
            "a", "place_order", id=str(number), series=series, side="buy", quantity=1, price=price
        )
        assert [event.type for event in events] == ["order_accepted"], row
    settled = {f.future: f.settlement for product in desk.view.products() for f in product.futures}
    assert settled["CSCF11"] == Decimal("139.8")
    assert settled["LEG11"] == Decimal("108.45")


def test_cmes_year_end_file_has_the_dairy_finals():
    _, file = imported("cme-settlements-2010-12-30.csv", "2010-12-31 08:00")
    finals = {row.future: str(row.price) for row in file.command.settlements if row.final}
    assert finals == {"CSCZ10": "146.06", "DYZ10": "37.89"}
    assert {"CSCF11-20110203-140-C-A", "DYF11-20110203-36-C-A"} <= set(options(file))
    assert set(skipped(file)) == {
        "a title, heading or note",
        "a product that this venue does not trade",
    }


def test_cmes_own_sample_of_the_later_layout_is_read():
    text = shared("cme-layout-2019.csv").read_text()
    with pytest.raises(InputError, match=r"nothing to import.*does not trade \(39\)"):
        read(text, today=date(2019, 12, 23))
    # Its rows are Eurodollars, whose prices happen to lie in the range for cattle.
    header, _, rows = text.replace("GE,ED", "LE,48").partition("\n")
    file = read(f"{header}\n{rows}", today=date(2019, 12, 23))
    assert file.command.options[0].date == date(2019, 12, 20)
    assert (file.command.options[0].series, file.command.options[0].factor) == (
        "LEG20-20200110-93-C-A",
        1,
    )
