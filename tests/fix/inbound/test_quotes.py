"""Quotes over a real socket."""

from tests.fix.market import TWO_SIDED, mass_quote, picks, reason
from tests.support.desk import CALL
from tests.support.venues import PUT


async def test_a_quote_replaces_the_last_and_a_size_of_zero_pulls_a_side(market, maker):
    await maker.ask("Quote", f"117=a|55={CALL}|{TWO_SIDED}")
    [answer] = await maker.ask("Quote", f"117=b|55={CALL}|132=0|134=0|133=2.7|38=30")
    assert answer.pick("QuoteID", "QuoteStatus") == ("b", "0")
    assert await market.orders() == [("maker", "b", 30)]
    assert await maker.ask("Quote", f"117=c|301=1|55={CALL}") == []
    assert await market.orders() == []


async def test_a_quote_is_acknowledged_before_its_fill(market, maker):
    await market.order("ranch", "s", "sell", 10, "2.4")
    answers = await maker.ask("Quote", f"117=a|55={CALL}|{TWO_SIDED}")
    assert picks(answers, "MsgType", "ExecType", "LeavesQty") == [
        ("AI", None, None),
        ("8", "F", "10"),
    ]


async def test_refused_quotes_are_told_even_when_no_answer_was_wanted(market, maker):
    await market.order("ranch", "s", "sell", 10, "2.4")
    for fields, expected in [
        (f"{TWO_SIDED}|18=6", "would_trade"),
        ("132=2.3|133=2.3|38=10", "invalid_price"),
        ("132=2.3", "invalid"),
        ("134=10", "invalid"),
        (f"{TWO_SIDED}|647=10", "unsupported"),
        (f"{TWO_SIDED}|423=1", "unsupported"),
        (f"{TWO_SIDED}|537=0", "unsupported"),
        (f"{TWO_SIDED}|62=NOW", "unsupported"),
    ]:
        [refusal] = await maker.ask("Quote", f"117=a|301=0|55={CALL}|{fields}")
        assert (refusal["QuoteStatus"], reason(refusal)) == ("5", expected)


async def test_a_mass_quote_is_all_or_nothing(market, maker):
    [taken] = await maker.ask("MassQuote", mass_quote("a", "132=2.4", "133=2.6", "293=10|294=15|"))
    assert taken.pick("MsgType", "QuoteID", "QuoteStatus") == ("b", "a", "0")
    [refused] = await maker.ask("MassQuote", mass_quote("b", put="132=2.41|134=10"))
    assert refused.pick("QuoteID", "QuoteStatus", "QuoteRejectReason") == ("b", "5", "8")
    assert PUT in refused["Text"]
    assert await market.orders() == [("maker", "a", 10), ("maker", "a", 15)]


async def test_a_mass_quote_may_name_the_future_once_for_its_set(market, maker):
    entry = "299=1|461=OPEXXX|541=20270120|202=231.25|132=2|134=10"
    await maker.ask("MassQuote", f"117=a|296=1|302=s|311=LEG27|295=1|{entry}")
    assert [o.series for o in await market.venue.read(lambda view: view.orders())] == [PUT]


async def test_a_quote_in_place_keeps_its_turn_in_the_queue(market, maker):
    await maker.ask("Quote", f"117=first|55={CALL}|{TWO_SIDED}")
    await market.order("feedlot", "behind", "sell", 10, "2.6")
    smaller_offer = "132=2.3|133=2.6|134=20|135=10"
    [answer] = await maker.ask("Quote", f"117=second|55={CALL}|{smaller_offer}|9777=Y")
    answer.shows(QuoteID="second", QuoteStatus="0")
    await market.order("ranch", "lift", "buy", 10, "2.6")
    [fill] = await maker.unread()
    fill.shows(ClOrdID="first", OrdStatus="2", OrderQty="10", LastPx="2.6")


async def test_a_side_amended_in_place_after_a_fill_adds_up(market, maker):
    await maker.ask("MassQuote", mass_quote("first"))
    await market.order("ranch", "lift", "buy", 10, "2.6")
    await maker.unread()
    moved = "132=2.4|133=2.7|134=20|135=20"
    [answer] = await maker.ask("MassQuote", mass_quote("second", call=moved) + "|9777=Y")
    answer.shows(QuoteStatus="0")
    await market.order("ranch", "lift again", "buy", 10, "2.7")
    [fill] = await maker.unread()
    fill.shows(Price="2.7", OrderQty="30", CumQty="20", LeavesQty="10", AvgPx="2.65")
