"""A day's reports from a served venue: now, on later days, and for each role."""

import csv
import io
import json
import re
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from flexengine.files.reports import REPORTS
from tests.support.office import ACCOUNTS, serve

CALL = "LEG27-20270120-225.25-C-A"
PUT = "LEG27-20270120-225.25-P-A"
DAY = "2027-01-12"
PREMIUMS = "member accounts bought sold pays receives owed"


async def voice(office, id, buyer, seller, quantity, price):
    fields = {"buyer": buyer, "seller": seller, "quantity": quantity, "price": price}
    events = await office.do("official", "record_trade", id=id, series=CALL, **fields)
    return next(event["trade"] for event in events if event["type"] == "trade")


async def trade_a_day(office):
    """Ranch buys 30 from mm1 at the opening and sells 10 to solo. Feedlot's trade is busted."""
    await office.do("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
    await office.do("clearing", "set_risk_factor", series=CALL, factor="0.5", date="2027-01-11")
    order = {"series": CALL, "quantity": 30, "price": 5}
    await office.do("ranch", "submit_rfq", id="=HYPERLINK(1)", side="buy", **order)
    await office.do("mm1", "place_order", id="-q", side="sell", **order)
    await office.go_to(f"{DAY} 09:05")
    await voice(office, "v1", "solo", "ranch", 10, "5.5")
    wrong = await voice(office, "v2", "feedlot", "mm1", 40, 9)
    await office.do("official", "bust_trade", trade=wrong, note="@mm1 mistook feedlot")
    await office.do("ranch", "exercise", id="e", series=CALL, quantity=5)


async def every_report(office, reader="official", **params):
    return {name: (await office.report(name, reader, **params)).json() for name in REPORTS}


@pytest.fixture
async def office(tmp_path):
    async with serve(tmp_path / "data") as office:
        await trade_a_day(office)
        yield office


async def test_a_bust_stays_on_the_record_and_counts_nowhere_else(office):
    assert await office.rows("trades", "trade source buyer seller premium busted note") == [
        (1, "opening", "ranch", "mm1", "60000.00", False, None),
        (2, "report", "solo", "ranch", "22000.00", False, None),
        (3, "report", "feedlot", "mm1", "144000.00", True, "@mm1 mistook feedlot"),
    ]
    assert await office.rows("premiums", PREMIUMS) == [
        ("north", "ranch", 30, 10, "60000.00", "22000.00", "38000.00"),
        ("solo", "solo", 10, 0, "22000.00", "0.00", "22000.00"),
        ("south", "mm1", 0, 30, "0.00", "60000.00", "-60000.00"),
    ]
    assert await office.rows("open-interest", "series open_interest volume last_price") == [
        (CALL, 30, 40, "5.5")
    ]
    assert await office.rows("limits", "owner net limit used_percent breached") == [
        ("mm1", "-15", 6300, "0.2", False),
        ("smith", "10", 6300, "0.2", False),
        ("solo", "5", 6300, "0.1", False),
    ]


async def test_the_clearing_run_shows_at_once(office):
    assert await office.rows("exercises", "account") == []
    await office.go_to(f"{DAY} 20:00")
    assert await office.rows("exercises", "account member type quantity future futures price") == [
        ("ranch", "north", "exercised", 5, "LEG27", 5, "225.25"),
        ("mm1", "south", "assigned", 5, "LEG27", -5, "225.25"),
    ]
    assert await office.rows("positions", "account member symbol quantity") == [
        ("mm1", "south", "LEG27", -5),
        ("mm1", "south", CALL, -25),
        ("ranch", "north", "LEG27", 5),
        ("ranch", "north", CALL, 15),
        ("solo", None, CALL, 10),
    ]
    assert await office.rows("open-interest", "open_interest volume") == [(25, 40)]


async def test_a_past_day_reads_as_it_ended_after_restarts_and_expiry(tmp_path):
    async with serve(tmp_path) as office:
        await trade_a_day(office)
        before_the_stop = await every_report(office)
    async with serve(tmp_path) as office:
        assert await every_report(office) == before_the_stop
        await office.go_to(f"{DAY} 23:59")
        as_it_ended = await every_report(office)
        assert [name for name, each in as_it_ended.items() if not each["rows"]] == [
            "strategy-trades"
        ]
        await office.go_to("2027-01-20 16:00")
        await office.do("clearing", "set_settlement", future="LEG27", price=230)
        await office.go_to("2027-01-21 09:00")
    async with serve(tmp_path) as office:
        assert await every_report(office, date=DAY) == as_it_ended
        saturday = await every_report(office, date="2027-01-16")
        assert saturday["positions"]["rows"] == as_it_ended["positions"]["rows"]
        assert saturday["trades"]["rows"] == saturday["exercises"]["rows"] == []
        assert await office.rows("exercises", "account type quantity", date="2027-01-20") == [
            ("ranch", "exercised", 15),
            ("solo", "exercised", 10),
            ("mm1", "assigned", 25),
        ]
        assert await office.rows("open-interest", "series") == []


async def test_a_bust_on_the_next_morning_comes_off_the_day_of_the_trade(tmp_path):
    async with serve(tmp_path, clearing_run="07:00") as office:
        await trade_a_day(office)
        await office.go_to("2027-01-13 06:00")
        await office.do("official", "bust_trade", trade=2)
        assert await office.rows("trades", "busted", date=DAY) == [(False,), (True,), (True,)]
        assert await office.rows("premiums", "member owed", date=DAY) == [
            ("north", "60000.00"),
            ("south", "-60000.00"),
        ]
        assert await office.rows("trades", "trade") == []


async def test_each_role_sees_only_its_own_names_today_and_later(office):
    may_see = {
        "ranch": {"ranch", "smith", "north"},
        "feedlot": {"feedlot", "north"},
        "north": {"north", "ranch", "smith", "feedlot"},
        "mm1": {"mm1", "south"},
        "south": {"mm1", "south"},
        "solo": {"solo"},
    }
    names = {*ACCOUNTS, "smith"}
    for now in (f"{DAY} 21:00", "2027-01-13 09:00"):
        await office.go_to(now)
        for account, own in {**may_see, "official": names, "clearing": names}.items():
            reports = await every_report(office, account, date=DAY)
            text = json.dumps([report["rows"] for report in reports.values()])
            seen = {name for name in names if name in text}
            assert seen <= own
            assert seen >= own - {"north"}
            assert len(reports["trades"]["rows"]) == 3
            assert reports["open-interest"]["rows"][0]["open_interest"] == 25
    assert await office.rows("premiums", "member owed", "south", date=DAY) == [
        ("south", "-60000.00")
    ]


async def test_any_report_can_be_narrowed_to_an_account_or_a_members_accounts(office):
    await office.do("solo", "submit_rfq", id="r", series=PUT, quantity=10)
    await office.go_to(f"{DAY} 09:15")
    deal = {"series": PUT, "buyer": "solo", "seller": "mm1", "quantity": 10, "price": 1}
    await office.do("official", "record_trade", id="put", **deal)
    await office.go_to(f"{DAY} 21:00")
    for reader in ("ranch", "north", "official"):
        ranch = {"account": "ranch"}
        assert await office.rows("trades", "trade", reader, **ranch) == [(1,), (2,)]
        assert await office.rows("open-interest", "series volume", reader, **ranch) == [(CALL, 40)]
        assert await office.rows("marks", "series", reader, **ranch) == [(CALL,)]
        assert await office.rows("limits", "owner", reader, **ranch) == [("smith",)]
        assert await office.rows("premiums", "accounts owed", reader, **ranch) == [
            ("ranch", "38000.00")
        ]
        for name in ("positions", "exercises", "statement"):
            assert set(await office.rows(name, "account", reader, **ranch)) == {("ranch",)}
    assert await office.rows("trades", "trade", account="north") == [(1,), (2,), (3,)]
    assert await office.rows("trades", "trade", "feedlot", account="north") == [(3,)]
    assert await office.cli("solo", "report", "trades", "--mine") == await office.cli(
        "solo", "report", "trades", "--account", "solo"
    )


async def test_narrowing_does_not_tell_whether_another_account_exists(office):
    other = await office.refusal("solo", "report", "trades", "--account", "ranch")
    nobody = await office.refusal("solo", "report", "trades", "--account", "zzzzz")
    assert other.replace("ranch", "zzzzz") == nobody


async def test_a_workbook_has_real_numbers_and_times_and_no_formulas(office, tmp_path):
    await office.cli("official", "report", "trades", "-o", tmp_path / "day.xlsx")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "day.xlsx")["trades"].rows
    cells = {title.value: cell for title, cell in zip(header, first, strict=True)}
    assert cells["time"].value == datetime(2027, 1, 12, 9, 5)
    assert (cells["price"].value, cells["premium"].value, cells["busted"].value) == (
        5,
        60000,
        False,
    )
    assert (cells["buy_id"].value, cells["buy_id"].data_type) == ("=HYPERLINK(1)", "s")


async def test_each_column_holds_the_type_that_json_says(office):
    await office.go_to(f"{DAY} 16:00")
    await office.do("clearing", "set_settlement", future="LEG27", price=231)
    await office.go_to(f"{DAY} 21:00")
    forms = {
        "integer": r"-?\d+",
        "decimal": r'"-?\d+(\.\d+)?"',
        "boolean": "true|false",
        "date": r'"\d{4}-\d\d-\d\d"',
        "time": r'"\d{4}-\d\d-\d\dT.*"',
        "text": r'"(?!-?[\d.]+"|\d{4}-).*"',
    }
    for report in (await every_report(office)).values():
        for column, type in zip(report["columns"], report["types"], strict=True):
            cells = [json.dumps(row[column]) for row in report["rows"] if row[column] is not None]
            assert all(re.fullmatch(forms[type], cell) for cell in cells), column


async def test_a_csv_is_a_download_in_which_ids_are_text_and_debts_are_numbers(office):
    response = await office.report("trades", format="csv")
    assert response.headers["content-disposition"] == f'attachment; filename="trades-{DAY}.csv"'
    first, _, busted = csv.DictReader(io.StringIO(response.text))
    assert (first["buy_id"], first["sell_id"]) == ("'=HYPERLINK(1)", "'-q")
    assert busted["note"] == "'@mm1 mistook feedlot"
    assert (await office.report("premiums", format="csv")).text.endswith(",-60000.00\r\n")


async def test_the_command_line(office, tmp_path):
    assert (await office.cli("north", "report", "premiums")).splitlines() == [
        "Premium owed by clearing member, 2027-01-12",
        "",
        "Member  Accounts  Bought  Sold      Pays  Receives      Owed",
        "north   ranch         30    10  60000.00  22000.00  38000.00",
    ]
    shown = await office.cli("solo", "report", "open_interest", "--format", "JSON", "--date", DAY)
    assert json.loads(shown) == (await office.report("open-interest", "solo")).json()
    assert await office.cli("solo", "report", "open-interest", "--json") == shown
    assert await office.cli("solo", "report", "positions", "-o", tmp_path / "mine.csv") == ""
    assert (tmp_path / "mine.csv").read_bytes() == (
        f"account,member,symbol,quantity\r\nsolo,,{CALL},10\r\n".encode()
    )
    for args, message in [
        (["premum"], "did you mean 'premiums'?"),
        ([".."], "no report is called"),
        (["trades", "--date", "2027-01-13"], "date: 2027-01-13 is in the future"),
        (["trades", "--date", "2027-01-11"], "journal begins after 2027-01-11"),
        (["trades", "--date", "12/01/2027"], "date: should be a valid date"),
        (["trades", "--format", "xls"], "format: should be 'json', 'csv', 'table' or 'xlsx'"),
        (["trades", "-o", tmp_path / "day.XLS"], "ask for .xlsx or .csv"),
        (["trades", "--format", "xlsx"], "give --output FILE.xlsx"),
        (["trades", "--since", DAY], "since: only a statement covers several days"),
        (["statement", "--since", "2027-01-13"], "is after the statement's last day"),
        (["statement", "--account", "sol"], "did you mean 'solo'?"),
        (["statement", "--account", "solo", "--mine"], "not both"),
        (["trades", "-o", tmp_path], "cannot be written"),
    ]:
        assert message in await office.refusal("solo", "report", *args)


async def test_the_manual_and_the_index_list_every_report_and_column(office):
    page = (Path(__file__).parents[2] / "docs" / "files.md").read_text(encoding="utf-8")
    documented = dict(re.findall(r"^\| `([a-z][a-z-]*)` \| `(.*?)` \|", page, re.MULTILINE))
    index = (await office.get("solo", "/v1/reports"))["reports"]
    served = {each["name"]: (await office.report(each["name"])).json()["columns"] for each in index}
    assert served == {name: columns.split() for name, columns in documented.items()}
