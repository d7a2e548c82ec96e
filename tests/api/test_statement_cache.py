"""A served venue's statements: from memory, from a checkpoint, and over the last release's days."""

import csv
import io
from datetime import date, timedelta

from flexengine.api import statements as cache
from flexengine.contracts.times import DAY
from flexengine.core.codec import encode
from flexengine.core.setup import VENUE
from flexengine.files.statements import Statements
from tests.support import released
from tests.support.desk import moment
from tests.support.office import ACCOUNTS, serve
from tests.support.served import serving, venue_settings
from tests.support.statement_flow import CorrectingFlow, weekdays
from tests.support.venues import history

PUT = "LEG27-20270120-231-P-A"
FIRST = date(2027, 2, 1)


async def test_any_day_reads_as_it_would_from_the_whole_journal(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_MAX_CHECKPOINTS", 4)
    settings = venue_settings(clearing_run="06:30")
    async with serving(tmp_path, settings, start=f"{FIRST} 06:00") as served:
        venue, recent = served.server.venue, cache.StatementCache(served.server.venue)
        flow = CorrectingFlow(venue.engine, 3, ["LE", "DY"], transfers=True)
        for day in weekdays(FIRST, 40):
            for command, sender, now in flow.day(day, 14):
                if sender != VENUE:
                    await venue.advance(max(now - venue.now(), timedelta()))
                    await venue.submit(sender, [command])
            await recent.read(day, day, Statements.holdings)
        whole = Statements(venue.engine.setup.products)
        whole.add(await history(venue))
        rows = whole.rows(FIRST, day)
        assert all(any(getattr(row, name) for row in rows) for name in ("transferred", "exercised"))

        # The second has seen nothing yet, as after a restart.
        for each in (recent, cache.StatementCache(venue)):
            assert await each.read(day, day, Statements.holdings) == whole.holdings()
            for first in weekdays(FIRST, 40):
                last = min(first + DAY, day)
                found = await each.read(first, last, lambda s, a=first, b=last: s.rows(a, b))
                assert found == whole.rows(first, last)


async def test_a_members_statement_in_each_format(tmp_path):
    async with serve(tmp_path) as office:
        await office.do("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
        await office.do("solo", "submit_rfq", id="r", series=PUT, quantity=10)
        await office.go_to("2027-01-12 09:05")
        for buyer, price in (("ranch", 3), ("feedlot", "3.25")):
            deal = {"series": PUT, "buyer": buyer, "seller": "mm1", "quantity": 10, "price": price}
            await office.do("official", "record_trade", id=buyer, **deal)
        assert await office.rows("marks", "series price open_interest") == [(PUT, None, 20)]
        for day, price in (("2027-01-12", "3.5"), ("2027-01-13", "3.4")):
            await office.go_to(f"{day} 16:00")
            await office.do("clearing", "set_settlement", future="LEG27", price=229)
            await office.do("clearing", "set_option_settlement", series=PUT, price=price)
        await office.go_to("2027-01-18 09:00")

        table = await office.cli("north", "report", "statement", "--date", "2027-01-12")
        assert [" ".join(line.split()) for line in table.splitlines()] == [
            "Statement, 2027-01-12",
            "",
            "Date Account Member Symbol Opening Bought Sold Closing Average cost Previous mark "
            "Mark Mark source Premium Profit",
            f"2027-01-12 feedlot north {PUT} 0 10 0 10 3.25 3.5 supplied -13000.00 1000.00",
            f"2027-01-12 ranch north {PUT} 0 10 0 10 3 3.5 supplied -12000.00 2000.00",
            "",
            "Total profit: 3000.00",
        ]
        span = {"since": "2027-01-12", "date": "2027-01-13", "format": "csv"}
        text = (await office.report("statement", "mm1", **span)).text
        assert [row["profit"] for row in csv.DictReader(io.StringIO(text))] == [
            "-3000.00",
            "800.00",
        ]
        marks = await office.rows("marks", "date price source previous", "solo", date="2027-01-13")
        assert marks == [("2027-01-13", "3.4", "supplied", "3.5")]


async def test_positions_that_the_last_release_opened(tmp_path):
    def trade(id, price):
        deal = {"series": PUT, "buyer": "ranch", "seller": "mm1", "quantity": 10, "price": price}
        return {"type": "record_trade", "id": id, **deal}

    settle = {"type": "set_settlement", "future": "LEG27"}
    steps = [
        ("2027-01-12 09:00", "clearing", settle | {"price": 230, "date": "2027-01-11"}),
        (
            "2027-01-12 09:00",
            "solo",
            {"type": "submit_rfq", "id": "r", "series": PUT, "quantity": 10},
        ),
        ("2027-01-12 09:10", "official", trade("first", 3)),
        ("2027-01-12 09:20", "official", trade("second", "3.5")),
        (
            "2027-01-12 10:00",
            "ranch",
            {"type": "exercise", "id": "e", "series": PUT, "quantity": 5},
        ),
        ("2027-01-12 16:00", "clearing", settle | {"price": 228}),
        ("2027-01-13 09:00", "clearing", None),
    ]
    old = {
        "folder": str(tmp_path),
        "setup": venue_settings(ACCOUNTS).venue_setup().model_dump(mode="json"),
        "start": moment("2027-01-12 09:00"),
        "steps": [(moment(time), sender, command) for time, sender, command in steps],
    }
    released.python(released.CHECKOUT / "tests/release/old_venue.py", stdin=encode([old]).decode())

    async with serve(tmp_path) as office:
        await office.go_to("2027-01-13 16:00")
        await office.do("clearing", "set_settlement", future="LEG27", price=227)
        await office.do("clearing", "set_option_settlement", series=PUT, price="4.5")
        await office.go_to("2027-01-13 21:00")
        columns = "date symbol closing average_cost mark_source profit"
        assert await office.rows("statement", columns, "ranch", since="2027-01-12") == [
            ("2027-01-12", "LEG27", -5, "231", "settlement", "6000.00"),
            ("2027-01-12", PUT, 15, "3.25", "last_trade", "-5000.00"),
            ("2027-01-13", "LEG27", -5, "231", "settlement", "2000.00"),
            ("2027-01-13", PUT, 15, "3.25", "supplied", "6000.00"),
        ]
