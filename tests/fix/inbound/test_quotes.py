"""RFQs, quotes and their protections over a real socket."""

import pytest

from tests.fix.market import order, picks, reason
from tests.support.desk import CALL
from tests.support.venues import PUT

TWO_SIDED = "132=2.4|133=2.6|134=20|135=20"


def rfq(name, more="38=20", series=CALL):
    return f"131={name}|146=1|55={series}|{more}"


def mass(name, call=TWO_SIDED, put=TWO_SIDED, more=""):
    entries = f"299=1|55={CALL}|{call}|299=2|55={PUT}|{put}"
    return f"117={name}|{more}296=1|302=s|304=2|295=2|{entries}"


async def test_an_rfq_from_request_to_fill(start):
    market = await start()
    ranch, maker = await market.client("ranch"), await market.client("maker")
    accepted, interval, placed = await ranch.ask("R", rfq("r1", "54=1|38=20|44=2.6"))
    assert accepted.pick(35, 131, 117, 297) == ("AI", "r1", "1", "0")
    assert (interval.pick(35, 326), placed.pick(150, 11)) == (("f", "21"), ("0", "r1"))

    request, started = await maker.news()
    assert request.pick(35, 131, 55, 54, 38, 44, 1) == ("R", "1", CALL, "1", "20", None, None)
    assert request.pick(461, 541, 202, 311) == ("OCEFPX", "20270120", "231.25", "LEG27")
    assert request[126] == "20270112-15:05:00.000"
    assert started.pick(55, 326, 58) == (CALL, "21", f"interval_started: ends at {request[126]}")
    [taken] = await maker.ask("S", f"131=1|117=q|55={CALL}|{TWO_SIDED}")
    assert taken.pick(35, 131, 117, 297) == ("AI", "1", "q", "0")

    await market.wait(minutes=5)
    for client, name, side in [(ranch, "r1", "1"), (maker, "q", "2")]:
        ended, fill = [message for message in await client.news() if message[35] != "h"]
        assert ended.pick(35, 326, 58) == ("f", "17", "interval_ended")
        assert fill.pick(150, 39, 11, 54, 32, 31) == ("F", "2", name, side, "20", "2.6")


async def test_a_queued_rfq_is_private_until_accepted_and_its_rejection_is_told(start):
    market = await start(acceptance="official")
    ranch, maker = await market.client("ranch"), await market.client("maker")
    assert picks(await ranch.ask("R", rfq("a")), 131, 297) == [("a", "10")]
    await ranch.ask("R", rfq("b"))
    assert await maker.news() == []
    await market.do("official", "reject_rfq", account="ranch", id="a", note="too wide")
    await market.do("official", "accept_rfq", account="ranch", id="b")
    assert picks(await ranch.news(), 35, 131, 58)[:2] == [
        ("AG", "a", "rejected: too wide"),
        ("AI", "b", "rfq_accepted"),
    ]
    assert picks(await maker.news(), 35, 131, 54) == [("R", "2", None), ("f", None, None)]


async def test_an_rfq_is_withdrawn_and_a_responder_may_pass(start):
    market = await start()
    ranch, maker = await market.client("ranch"), await market.client("maker")
    await ranch.ask("R", rfq("1"))
    await maker.news()
    assert await maker.ask("AG", f"131=1|658=10|146=1|55={CALL}") == []
    assert picks(await ranch.ask("R", rfq("1")), 35, 131, 58) == [("AI", "1", "repeated")]
    assert picks(await ranch.ask("Z", "117=1|298=100"), 35, 131, 297) == [("AI", "1", "1")]
    assert picks(await maker.news(), 35, 131, 58) == [("AG", "1", "rfq_cancelled")]


async def test_an_order_carries_the_priority_of_the_rfq_that_it_names(start):
    ranch = await (await start()).client("ranch")
    await ranch.ask("R", rfq("r"))
    assert reason((await ranch.ask("D", order("a", quantity=30, more="131=r")))[0]) == "exceeds_rfq"
    assert picks(await ranch.ask("D", order("a", quantity=20, more="131=r")), 150) == [("0",)]


async def test_a_logon_brings_the_rfqs_that_can_still_be_answered(market):
    later = "LEG27-20270121-231.25-C-E"
    await market.do("ranch", "submit_rfq", id="r", series=later, quantity=15)
    maker = await market.client("maker")
    assert picks(await maker.news(), 35, 97, 55, 38, 1) == [("R", "Y", later, "15", None)]


async def test_refused_rfqs(maker):
    cases = [
        (rfq("r", "38=5"), "99", "below_minimum"),
        (rfq("r", "54=1"), "99", "invalid"),
        (rfq("r", "38=20|44=2.5"), "99", "invalid"),
        (rfq("r", "54=1|38=20|44=2.51"), "5", "invalid_price"),
        (rfq("r", series="LEG27-20270120-231.3-C-E"), "1", "invalid_strike"),
        (f"131=r|146=2|55={CALL}|38=10|55={PUT}|38=10", "99", "unsupported"),
        ("131=r|146=0", "99", "unsupported"),
    ]
    for fields, *expected in cases:
        [refusal] = await maker.ask("R", fields)
        assert [refusal[35], refusal[131], refusal[658], reason(refusal)] == ["AG", "r", *expected]


async def test_a_quote_replaces_the_last_and_a_size_of_zero_pulls_a_side(market, maker):
    await maker.ask("S", f"117=a|55={CALL}|{TWO_SIDED}")
    [answer] = await maker.ask("S", f"117=b|55={CALL}|132=0|134=0|133=2.7|38=30")
    assert answer.pick(117, 297) == ("b", "0")
    assert await market.orders() == [("maker", "b", 30)]
    assert await maker.ask("S", f"117=c|301=1|55={CALL}") == []
    assert await market.orders() == []


async def test_a_quote_is_acknowledged_before_its_fill(market, maker):
    await market.order("ranch", "s", "sell", 10, "2.4")
    answers = await maker.ask("S", f"117=a|55={CALL}|{TWO_SIDED}")
    assert picks(answers, 35, 150, 151) == [("AI", None, None), ("8", "F", "10")]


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
        [refusal] = await maker.ask("S", f"117=a|301=0|55={CALL}|{fields}")
        assert (refusal[297], reason(refusal)) == ("5", expected)


async def test_a_mass_quote_is_all_or_nothing(market, maker):
    [taken] = await maker.ask("i", mass("a", "132=2.4", "133=2.6", "293=10|294=15|"))
    assert taken.pick(35, 117, 297) == ("b", "a", "0")
    [refused] = await maker.ask("i", mass("b", put="132=2.41|134=10"))
    assert refused.pick(117, 297, 300) == ("b", "5", "8")
    assert PUT in refused[58]
    assert await market.orders() == [("maker", "a", 10), ("maker", "a", 15)]


async def test_a_mass_quote_may_name_the_future_once_for_its_set(market, maker):
    entry = "299=1|461=OPEXXX|541=20270120|202=231.25|132=2|134=10"
    await maker.ask("i", f"117=a|296=1|302=s|311=LEG27|295=1|{entry}")
    assert [o.series for o in await market.venue.read(lambda view: view.orders())] == [PUT]


@pytest.mark.parametrize(
    ("fields", "status", "left"),
    [
        (f"117=x|298=1|295=1|55={CALL}", "1", 2),
        ("117=x|298=3|295=1|55=LEG27", "3", 0),
        ("117=x|298=3|295=1|55=[N/A]|711=1|311=HE", "3", 4),
        ("117=x|298=4", "4", 0),
        ("117=a|298=5", "1", 0),
        ("117=x|298=5", "5", 4),
        ("117=x|298=1", "5", 4),
        (f"117=x|298=1|295=2|55={CALL}|55=ZZ", "5", 4),
    ],
)
async def test_cancelling_quotes_leaves_orders(market, maker, fields, status, left):
    await maker.ask("D", order("stays", price=2))
    await maker.ask("i", mass("a"))
    answer, *cancels = await maker.ask("Z", fields)
    assert (answer.pick(35, 297), len(cancels)) == (("AI", status), 4 - left)
    assert [name for _, name, _ in await market.orders()] == ["stays"] + ["a"] * left


@pytest.mark.parametrize("reset_with_quote", [False, True])
async def test_protection_trips_and_is_reset(market, maker, reset_with_quote):
    assert picks(await maker.ask("UP", "55=LE|9770=60|9771=10"), 35, 9774) == [("UR", "0")]
    await maker.ask("i", mass("a"))
    await market.order("ranch", "b", "buy", 10, "2.6")
    fill, tripped, *pulled = await maker.news()
    assert (fill[150], tripped.pick(35, 297, 311)) == ("F", ("b", "6", "LE"))
    assert picks(pulled, 150, 58) == [("4", "protection")] * 4
    assert reason((await maker.ask("i", mass("b")))[0]) == "protection_tripped"
    if not reset_with_quote:
        assert picks(await maker.ask("UP", "55=LE|9773=Y"), 9774) == [("1",)]
    again = mass("b", more="9773=Y|" if reset_with_quote else "")
    assert picks(await maker.ask("i", again), 297) == [("0",)]
    [account] = await market.venue.read(lambda view: view.accounts("maker"))
    assert account.protections[0].max_quantity == 10


async def test_protection_is_refused_without_a_window_and_turned_off_without_bounds(market, maker):
    assert picks(await maker.ask("UP", "55=LE|9771=10"), 9774) == [("2",)]
    await maker.ask("UP", "55=LE|9770=1.5|9772=7.5")
    await maker.ask("UP", "55=LE")
    [account] = await market.venue.read(lambda view: view.accounts("maker"))
    assert account.protections == []


@pytest.mark.parametrize(("flag", "left"), [("8013=Y", 0), ("8013=N", 1), ("", 1)])
async def test_cancel_on_disconnect(market, flag, left):
    maker = await market.client("maker", flag)
    await maker.ask("D", order("a"))
    await maker.hang_up()
    assert len(await market.orders()) == left
    missed = maker.next_in
    await maker.log_on()
    assert picks(await maker.resend(missed), 58) == [("disconnected",)] * (1 - left)


async def test_a_peer_that_falls_silent_is_cut_off_and_its_orders_go(market):
    maker = await market.client("maker", "8013=Y", heartbeat=1)
    await maker.ask("D", order("a"))
    assert "1" in [message[35] for message in await maker.until_closed()]
    assert await market.orders() == []


async def test_the_kill_switch(market, maker):
    await maker.ask("D", order("a"))
    await market.do("official", "suspend_account", account="maker", note="runaway")
    news, cancelled = await maker.news()
    assert (news[148], news.all(58)) == ("account_suspended", ["maker", "runaway"])
    assert cancelled.pick(150, 58) == ("4", "account_suspended")
    assert reason((await maker.ask("D", order("b")))[0]) == "account_suspended"
    await market.do("official", "reinstate_account", account="maker")
    answers = await maker.ask("D", order("b"))
    assert picks(answers, 148, 150) == [("account_reinstated", None), (None, "0")]
