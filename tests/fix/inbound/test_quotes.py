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
