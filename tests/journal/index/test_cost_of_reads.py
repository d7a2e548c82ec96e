"""Through the served routes, a report or a search for trades reads none of the quoting."""

import pytest

from flexengine.files.reports import REPORTS
from flexengine.journal import records
from flexengine.journal.compression import decompress
from tests.support.desk import CALL
from tests.support.served import order, serving

PATHS = [
    *(f"/v1/reports/{name}?date=2027-01-12" for name in REPORTS),
    "/v1/events?type=trade",
    "/v1/events?type=trade&newest_first=true",
]


def quote(number):
    prices = {"bid": 1 + number % 2, "ask": 4 + number % 2, "bid_quantity": 10, "ask_quantity": 10}
    return {"type": "place_quote", "id": f"q{number}", "series": CALL, **prices}


@pytest.fixture
async def served(tmp_path):
    """Yesterday, `a` bought from `b`, and `b` quoted many times before and after."""
    async with serving(tmp_path, durable=False) as served:
        await served.open()
        for batch in range(20):
            await served.post("b", [quote(batch * 50 + number) for number in range(50)])
            if batch == 10:
                await served.do("b", **order("offer", "sell"))
                await served.do("a", **order("bid"))
        await served.settle(date="2027-01-12")
        await served.advance(days=1)
        yield served


@pytest.fixture
def bytes_read(monkeypatch):
    """The size of each column of a record that is read from now on."""
    sizes = []

    def counting(stored):
        sizes.append(len(json := decompress(stored)))
        return json

    monkeypatch.setattr(records, "decompress", counting)
    return sizes


async def test_reports_and_searches_for_trades_read_no_record(served, bytes_read):
    for account in ("a", "b", "official"):
        answers = {path: await served.get(account, path) for path in PATHS}
        assert len(answers["/v1/events?type=trade"]["events"]) == 1
        assert len(answers["/v1/reports/trades?date=2027-01-12"]["rows"]) == 1
        assert answers["/v1/reports/statement?date=2027-01-12"]["rows"]
    assert bytes_read == []


async def test_an_accounts_whole_history_skips_the_quoting_of_others(served, bytes_read):
    await served.get("b", "/v1/events?limit=10000")
    quoting = sum(bytes_read)
    bytes_read.clear()
    events = (await served.get("a", "/v1/events"))["events"]
    assert {"order_accepted", "trade"} <= {event["type"] for event in events}
    assert sum(bytes_read) * 100 < quoting
