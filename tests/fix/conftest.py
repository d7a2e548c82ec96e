import pytest
from structlog.testing import capture_logs

from tests.fix.market import Market, make_settings
from tests.support.desk import CALL
from tests.support.venues import PUT


@pytest.fixture
async def start(tmp_path):
    """Starts a venue with the given settings, and stops it after the test."""
    markets = []

    async def start(accounts=None, *, ssl=None, place=tmp_path, **settings):
        markets.append(Market(place, make_settings(accounts, **settings)))
        return await markets[-1].start(ssl=ssl)

    with capture_logs() as logs:
        yield start
        for market in markets:
            await market.stop()
    assert [log for log in logs if log["event"] == "fix_fault"] == []


@pytest.fixture
async def market(start):
    """With a call and a put open for trading."""
    market = await start()
    await market.open(CALL, PUT)
    return market


@pytest.fixture
async def maker(market):
    return await market.client("maker")
