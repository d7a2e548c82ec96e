"""Orders over a real socket."""

from datetime import timedelta

import pytest

from tests.fix.market import order, picks, reason
from tests.support.desk import CALL
from tests.support.venues import PUT

STATE = (150, 39, 11, 38, 14, 151, 6)


def change(old, new, quantity=10, price="2.5", more=""):
    return f"41={old}|" + order(new, quantity=quantity, price=price, more=more)


async def test_an_order_is_accepted_and_then_filled_in_parts(market, maker):
    [new] = await maker.ask("D", order("a", quantity=40, price="2.60"))
    assert new.pick(*STATE) == ("0", "0", "a", "40", "0", "40", "0")
    assert new.pick(55, 54, 44, 1, 60) == (CALL, "1", "2.6", "maker", "20270112-15:05:00.000")
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.order("ranch", "t", "sell", 30, "2.7")
    reports = await maker.ask("G", change("a", "b", 40, "2.7"))
    assert picks(reports, *STATE, 32, 31, 381) == [
        ("F", "1", "a", "40", "10", "30", "2.6", "10", "2.6", "10400.00"),
        ("5", "1", "b", "40", "10", "30", "2.6", None, None, None),
        ("F", "2", "b", "40", "40", "0", "2.675", "30", "2.7", "32400.00"),
    ]
    assert {report[37] for report in reports} == {new[37]}
    assert len({report[17] for report in [new, *reports]}) == 4


async def test_requests_sent_together_follow_the_chain_of_names(market, maker):
    requests = [
        ("D", order("a")),
        ("G", change("a", "b", 20)),
        ("G", change("b", "c", 30)),
        ("F", "41=c|11=d"),
        ("F", "41=d|11=e"),
    ]
    maker.writer.write(b"".join(maker.frame(*request) for request in requests))
    assert picks(await maker.news(), 35, 150, 39, 11, 41, 102) == [
        ("8", "0", "0", "a", None, None),
        ("8", "5", "0", "b", "a", None),
        ("8", "5", "0", "c", "b", None),
        ("8", "4", "4", "d", "c", None),
        ("9", None, "4", "e", "d", "0"),
    ]
    assert await market.orders() == []


@pytest.mark.parametrize(("code", "filled"), [("3", "10"), ("4", "0")])
async def test_what_an_immediate_order_cannot_fill_is_cancelled(market, maker, code, filled):
    await market.order("ranch", "s", "sell", 10, "2.5")
    reports = await maker.ask("D", order("a", quantity=30, more=f"59={code}"))
    assert reports[-1].pick(150, 14, 151, 59, 58) == ("4", filled, "0", code, "unfilled")


async def test_refusals_give_the_reason_and_change_nothing(market, maker):
    await market.order("ranch", "s", "sell", 10, "3")
    cases = [
        (order("a", quantity=5), "13", "below_minimum"),
        (order("a", price="2.51"), "99", "invalid_price"),
        (order("a", quantity="10.5"), "99", "invalid"),
        (order("a", quantity=-10), "99", "invalid"),
        (order("a" * 65), "99", "invalid"),
        (order("a", price=3, more="18=6"), "99", "would_trade"),
        (order("a", more="1=ranch"), "99", "not_permitted"),
        (order("a", series="INTC"), "1", "invalid_series"),
        (order("a", series="ZZG27-20270120-230-C-E"), "1", "unknown_underlying"),
        (order("a", series="LEG27-20270121-231.25-C-E"), "2", "series_not_open"),
        (order("a", side=5), "11", "unsupported"),
        (order("a", more="59=1"), "11", "unsupported"),
        (order("a", more="111=10"), "11", "unsupported"),
        (order("a", more="388=0|389=0.1"), "11", "unsupported"),
        (order("a", more="211=0.1"), "11", "unsupported"),
        (order("a", more="423=1"), "11", "unsupported"),
        (order("a", more="15=EUR"), "11", "unsupported"),
        (order("a", more="18=G"), "11", "unsupported"),
        (order("a").replace("40=2", "40=1"), "11", "unsupported"),
        (order("a").replace("44=2.5|", ""), "99", "invalid"),
    ]
    reports = [(await maker.ask("D", fields))[0] for fields, *_ in cases]
    assert [(r[103], reason(r)) for r in reports] == [tuple(case[1:]) for case in cases]
    assert set(picks(reports, 150, 39, 37)) == {("8", "8", "NONE")}
    assert len({report[17] for report in reports}) == len(cases)
    assert reports[0][58].endswith("(rule 101A31.B)")
    assert "Price (44) is required" in reports[-1][58]
    assert await market.orders() == [("ranch", "s", 10)]


@pytest.mark.parametrize("quantity", ["10.0", "010", "10."])
async def test_a_quantity_may_be_written_as_any_fix_number(maker, quantity):
    assert picks(await maker.ask("D", order("a", quantity=quantity)), 150, 38) == [("0", "10")]


async def test_the_fields_that_engines_add_by_habit_change_nothing(maker):
    habits = "1=maker|21=1|15=USD|423=2|167=OPT|207=XCME|100=XCME|77=O|528=P|581=3|854=1|58=hi"
    assert picks(await maker.ask("D", order("a", more=habits)), 150) == [("0",)]


async def test_a_message_that_the_venue_does_not_take_is_refused_and_the_session_goes_on(maker):
    assert picks(await maker.ask("AN", "710=p"), 35, 372, 380) == [("j", "AN", "3")]


async def test_a_cancel_that_a_timer_has_just_beaten_is_too_late(market, maker):
    await maker.ask("D", order("a"))
    market.venue.clock.set(market.venue.now() + timedelta(hours=6))
    answers = [each for each in await maker.ask("F", "41=a|11=b") if each[35] in ("8", "9")]
    assert picks(answers, 35, 39, 102) == [("8", "3", None), ("9", "3", "0")]


async def test_an_order_sent_again_gets_its_status_and_a_different_one_is_refused(market, maker):
    await maker.ask("D", order("a"))
    assert picks(await maker.ask("D", "97=Y|" + order("a")), 150, 39) == [("I", "0")]
    [refusal] = await maker.ask("D", order("a", quantity=20))
    assert refusal.pick(150, 39, 103, 38) == ("8", "0", "6", "10")
    await maker.ask("G", change("a", "b", 20))
    assert picks(await maker.ask("D", order("b")), 150, 103) == [("8", "6")]
    assert await market.orders() == [("maker", "a", 20)]


async def test_a_replace_sent_again_is_not_applied_again(market, maker):
    await maker.ask("D", order("a"))
    await maker.ask("G", change("a", "b", 20))
    await maker.ask("G", change("b", "c", 30))
    for old, new in ("ab", "bc"):
        again = await maker.ask("G", "97=Y|" + change(old, new, 20))
        assert picks(again, 150, 11, 38) == [("I", "c", "30")]


async def test_a_refused_change_leaves_the_order_and_its_name(market, maker):
    await maker.ask("D", order("a"))
    await maker.ask("D", order("other"))
    cases = [
        ("G", change("a", "b", 5), "2", "99", "below_minimum"),
        ("G", change("a", "other", 20), "2", "6", "duplicate_id"),
        ("G", change("a", "b").replace("54=1", "54=2"), "2", "99", "unsupported"),
        ("G", change("a", "b").replace(CALL, PUT), "2", "99", "unsupported"),
        ("G", change("a", "b", more="18=6"), "2", "99", "unsupported"),
        ("F", "41=b|11=c", "1", "1", "unknown_order"),
    ]
    for code, fields, *expected in cases:
        [refusal] = await maker.ask(code, fields)
        assert [refusal[35], refusal[434], refusal[102], reason(refusal)] == ["9", *expected]
    assert picks(await maker.ask("F", "41=a|11=b"), 150, 11, 41) == [("4", "b", "a")]


async def test_an_order_stays_post_only_through_a_replace(market, maker):
    await market.order("ranch", "s", "sell", 10, "3")
    await maker.ask("D", order("a", more="18=6"))
    assert picks(await maker.ask("G", change("a", "b", more="18=6")), 150) == [("5",)]
    assert reason((await maker.ask("G", change("b", "c", price=3)))[0]) == "would_trade"


async def test_status_is_given_of_live_and_ended_orders(maker):
    await maker.ask("D", order("a"))
    assert picks(await maker.ask("H", "11=a|790=q"), 150, 39, 790) == [("I", "0", "q")]
    await maker.ask("F", "41=a|11=b")
    assert picks(await maker.ask("H", "11=b"), 150, 39) == [("I", "4")]
    assert picks(await maker.ask("H", "11=z"), 150, 39, 103) == [("I", "8", "5")]


async def test_mass_status_lists_the_accounts_own_live_orders_and_quotes(market, maker):
    await market.order("ranch", "theirs", "sell", 10, "3")
    [none] = await maker.ask("AF", "584=m|585=7|1=ranch")
    assert none.pick(150, 37, 584, 911, 912) == ("I", "NONE", "m", "0", "Y")
    await maker.ask("D", order("a"))
    await maker.ask("G", change("a", "b", 20))
    await maker.ask("S", f"117=q|55={PUT}|132=2|134=10")
    assert picks(await maker.ask("AF", "584=n|585=7"), 150, 11, 151, 584, 911, 912) == [
        ("I", "b", "20", "n", "2", "N"),
        ("I", "q", "10", "n", "2", "Y"),
    ]
    assert reason((await maker.ask("AF", "584=o|585=3"))[0]) == "unsupported"


@pytest.mark.parametrize(
    ("fields", "left"),
    [
        (f"530=1|55={CALL}", ["put"]),
        ("530=2|311=LEG27", []),
        ("530=2|311=LEJ27", ["call", "put"]),
        ("530=2|55=le", []),
        ("530=7", []),
    ],
)
async def test_mass_cancel(market, maker, fields, left):
    await maker.ask("D", order("call"))
    await maker.ask("D", order("put", series=PUT))
    report, *cancels = await maker.ask("q", f"11=m|60=NOW|{fields}")
    assert report.pick(35, 11, 531, 533) == ("r", "m", fields[4], str(2 - len(left)))
    assert picks(cancels, 150) == [("4",)] * (2 - len(left))
    assert [name for _, name, _ in await market.orders()] == left


async def test_a_mass_cancel_that_cannot_be_done_as_asked_cancels_nothing(market, maker):
    await maker.ask("D", order("a"))
    for fields, code in [("530=7|54=2", "0"), ("530=3", "0"), ("530=2|311=ZZ", "2")]:
        assert picks(await maker.ask("q", f"11=m|{fields}"), 531, 532) == [("0", code)]
    assert len(await market.orders()) == 1


async def test_orders_from_before_the_first_logon_or_another_gateway_are_known(market):
    await market.order("maker", "early", "buy", 30, "2.5")
    await market.order("ranch", "s", "sell", 10, "2.5")
    maker = await market.client("maker")
    await market.order("maker", "late", "buy", 10, "2")
    assert picks(await maker.ask("F", "41=early|11=x"), *STATE) == [
        ("0", "0", "late", "10", "0", "10", "0"),
        ("4", "4", "x", "30", "10", "0", "2.5"),
    ]


async def test_the_close_ends_orders_and_the_next_day_their_names_are_free(market, maker):
    await maker.ask("D", order("a", quantity=20))
    await market.order("ranch", "s", "sell", 10, "2.5")
    await market.wait(hours=24)
    reports = [message for message in await maker.news() if message[35] == "8"]
    assert reports[-1].pick(150, 39, 14, 58) == ("3", "3", "10", "session_closed")
    assert picks(await maker.ask("H", "11=a"), 39) == [("8",)]
    await market.open()
    assert (await maker.ask("D", order("a")))[-1].pick(150, 14) == ("0", "0")


async def test_a_bust_takes_the_fill_back(market, maker):
    await market.order("ranch", "s", "sell", 10, "2.5")
    _, fill = await maker.ask("D", order("a", quantity=30))
    await market.do("official", "bust_trade", trade=1)
    [bust] = await maker.news()
    assert bust.pick(*STATE, 19) == ("H", "0", "a", "20", "0", "20", "0", fill[17])


async def test_an_official_acts_for_an_account(market, maker):
    official = await market.client("official")
    [copy] = await official.ask("D", order("a", more="1=maker"))
    assert copy.pick(150, 1, 797) == ("0", "maker", "Y")
    await official.ask("F", "41=a|11=b|1=maker")
    assert picks(await maker.news(), 150, 797) == [("0", None), ("4", None)]
