"""Definitions and trading status."""

from tests.fix.market import picks, reason
from tests.support.desk import CALL
from tests.support.venues import PUT

NEW = "LEG27-20270121-231.25-C-E"


async def test_a_series_is_defined_from_its_instrument_fields(maker):
    [answer] = await maker.ask(
        "SecurityDefinitionRequest", "320=r|321=1|55=LEG27|541=20270121|202=231.25|201=1|1194=0"
    )
    assert answer.pick("MsgType", "SecurityReqID", "SecurityResponseType", "Symbol", "Text") == (
        "d",
        "r",
        "1",
        NEW,
        "flexible",
    )
    assert answer.pick("MaturityMonthYear", "PutOrCall", "ContractMultiplier", "MinTradeVol") == (
        "202702",
        "1",
        "400",
        "10",
    )
    [standard] = await maker.ask(
        "SecurityDefinitionRequest", "320=r|321=0|55=LEG27-20270205-230-P-A"
    )
    assert standard.pick("CFICode", "MinTradeVol", "Text") == ("OPAFPX", "1", "standard")


async def test_terms_that_no_series_may_have_are_refused(maker):
    for symbol, expected in [
        ("LEG27-20270121-231.3-C-E", "invalid_strike"),
        ("LEG27-20270123-231.25-C-E", "invalid_expiry"),
        ("LEF27-20270121-231.25-C-E", "unknown_underlying"),
    ]:
        [answer] = await maker.ask("SecurityDefinitionRequest", f"320=r|321=1|55={symbol}")
        assert (answer["SecurityResponseType"], reason(answer)) == ("5", expected)


async def test_the_series_in_use_are_listed(maker):
    assert picks(await maker.ask("SecurityDefinitionRequest", "320=r|321=3"), "Symbol") == [
        (CALL,),
        (PUT,),
    ]
    assert len(await maker.ask("SecurityDefinitionRequest", "320=r|321=3|55=LEG27")) == 2
    assert picks(
        await maker.ask("SecurityDefinitionRequest", "320=r|321=3|55=HE"), "SecurityResponseType"
    ) == [("6",)]


async def test_a_new_listing_is_announced(market, maker):
    await market.do("official", "list_series", series="LEG27-20270205-301-C-A")
    assert (
        picks(await maker.unread(), "MsgType", "StrikePrice", "Text")
        == [("d", "301", "series_listed")] * 2
    )


async def test_status_on_request_and_through_a_halt(market, maker):
    async def status(symbol):
        [answer] = await maker.ask("SecurityStatusRequest", f"324=r|263=0|55={symbol}")
        return answer["SecurityTradingStatus"]

    assert [await status(each) for each in (CALL, NEW, "X")] == ["17", "18", "20"]
    await market.do("ranch", "submit_rfq", id="r", series=NEW, quantity=10)
    await market.do("official", "halt", product="LE", note="news")
    assert picks(await maker.unread(), "Symbol", "SecurityTradingStatus")[1:] == [
        (NEW, "21"),
        ("LE", "2"),
        (NEW, "2"),
    ]
    assert await status(CALL) == "2"
    await market.do("official", "resume", product="LE")
    assert picks(await maker.unread(), "Symbol", "SecurityTradingStatus") == [
        ("LE", "3"),
        (NEW, "21"),
    ]
    assert await status(NEW) == "21"


async def test_a_products_session_is_announced(market, maker):
    await market.wait(hours=5)
    cattle = [
        message for message in await maker.unread() if message.get("TradingSessionID") == "LE"
    ]
    assert picks(cattle, "MsgType", "TradSesStatus", "Text") == [
        ("h", "2", "session_changed: RFQ window shut"),
        ("h", "3", "session_changed: RFQ window shut"),
    ]


async def test_a_list_of_definitions_is_narrowed_by_its_terms(maker):
    [put] = await maker.ask("SecurityDefinitionRequest", "320=r|321=3|55=LE|201=0")
    put.shows(Symbol=PUT)


async def test_a_security_list_has_the_listed_series_and_those_in_use(market, maker):
    pages = await maker.ask("SecurityListRequest", "320=r|559=4")
    symbols = [symbol for page in pages for symbol in page.all("Symbol")]
    listings = await market.venue.read(lambda view: view.listings("LE"))
    assert len(set(symbols)) == 2 + 2 * sum(len(listing.strikes) for listing in listings)
    assert {CALL, PUT, "LEG27-20270205-230-P-A"} <= set(symbols)
    assert set(picks(pages, "SecurityReqID", "TotNoRelatedSym")) == {("r", str(len(symbols)))}
    assert [page["LastFragment"] for page in pages] == ["N"] * (len(pages) - 1) + ["Y"]
    assert len(pages) > 1


async def test_a_security_list_may_be_narrowed_or_refused(maker):
    [flexible] = await maker.ask("SecurityListRequest", "320=r|559=0|55=LEG27|1194=0")
    assert (flexible.all("Symbol"), flexible.all("MinTradeVol")) == ([CALL, PUT], ["10", "10"])
    [none] = await maker.ask("SecurityListRequest", "320=r|559=3|336=HE")
    none.shows(SecurityRequestResult="2", TotNoRelatedSym="0")
    [refusal] = await maker.ask("SecurityListRequest", "320=r|559=0|55=ZZ")
    assert (refusal["SecurityRequestResult"], reason(refusal)) == ("1", "unknown_underlying")
