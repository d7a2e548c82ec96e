"""Definitions and trading status."""

from tests.fix.market import picks, reason
from tests.support.desk import CALL
from tests.support.venues import PUT

NEW = "LEG27-20270121-231.25-C-E"


async def test_a_series_is_defined_from_its_instrument_fields(maker):
    [answer] = await maker.ask("c", "320=r|321=1|55=LEG27|541=20270121|202=231.25|201=1|1194=0")
    assert answer.pick(35, 320, 323, 55, 58) == ("d", "r", "1", NEW, "flexible")
    assert answer.pick(200, 201, 231, 562) == ("202702", "1", "400", "10")
    [standard] = await maker.ask("c", "320=r|321=0|55=LEG27-20270205-230-P-A")
    assert standard.pick(461, 562, 58) == ("OPAFPX", "1", "standard")


async def test_terms_that_no_series_may_have_are_refused(maker):
    for symbol, expected in [
        ("LEG27-20270121-231.3-C-E", "invalid_strike"),
        ("LEG27-20270123-231.25-C-E", "invalid_expiry"),
        ("LEF27-20270121-231.25-C-E", "unknown_underlying"),
    ]:
        [answer] = await maker.ask("c", f"320=r|321=1|55={symbol}")
        assert (answer[323], reason(answer)) == ("5", expected)


async def test_the_series_in_use_are_listed(maker):
    assert picks(await maker.ask("c", "320=r|321=3"), 55) == [(CALL,), (PUT,)]
    assert len(await maker.ask("c", "320=r|321=3|55=LEG27")) == 2
    assert picks(await maker.ask("c", "320=r|321=3|55=HE"), 323) == [("6",)]


async def test_a_new_listing_is_announced(market, maker):
    await market.do("official", "list_series", series="LEG27-20270205-301-C-A")
    assert picks(await maker.news(), 35, 202, 58) == [("d", "301", "series_listed")] * 2


async def test_status_on_request_and_through_a_halt(market, maker):
    async def status(symbol):
        [answer] = await maker.ask("e", f"324=r|263=0|55={symbol}")
        return answer[326]

    assert [await status(each) for each in (CALL, NEW, "X")] == ["17", "18", "20"]
    await market.do("ranch", "submit_rfq", id="r", series=NEW, quantity=10)
    await market.do("official", "halt", product="LE", note="news")
    assert picks(await maker.news(), 55, 326)[1:] == [(NEW, "21"), ("LE", "2"), (NEW, "2")]
    assert await status(CALL) == "2"
    await market.do("official", "resume", product="LE")
    assert picks(await maker.news(), 55, 326) == [("LE", "3"), (NEW, "21")]
    assert await status(NEW) == "21"


async def test_a_products_session_is_announced(market, maker):
    await market.wait(hours=5)
    cattle = [message for message in await maker.news() if message.get(336) == "LE"]
    assert picks(cattle, 35, 340, 58) == [
        ("h", "2", "session_changed: RFQ window shut"),
        ("h", "3", "session_changed: RFQ window shut"),
    ]
