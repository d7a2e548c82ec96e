"""Trade capture reports, drop copy, and who learns what."""

import time

from tests.fix.market import make_settings, order, picks, reason
from tests.fix.peer import stamp
from tests.support.desk import CALL


def report(name, sides, quantity=10, at="NOW", more=""):
    return f"571={name}|{more}570=N|55={CALL}|32={quantity}|31=2.5|75=20270112|60={at}|{sides}"


BUYS_FROM_RANCH = "552=1|54=1|37=x|453=1|448=ranch|447=D|452=17"
SELLS_TO_MAKER = "552=2|54=2|37=x|54=1|37=y|1=maker"


async def test_two_reports_that_agree_make_a_trade(market, maker):
    ranch, house = await market.client("ranch"), await market.client("house")
    assert picks(await maker.ask("AE", report("m", BUYS_FROM_RANCH)), 35, 571, 939) == [
        ("AR", "m", "0")
    ]
    taken, sold = await ranch.ask("AE", report("r", SELLS_TO_MAKER))
    [bought], [copy] = await maker.news(), await house.news()
    assert taken.pick(35, 939) == ("AR", "0")
    assert picks([sold, bought, copy], 35, 880, 32, 31, 552, 54, 11, 1, 797) == [
        ("AE", "1", "10", "2.5", "1", "2", "r", "ranch", None),
        ("AE", "1", "10", "2.5", "1", "1", "m", "maker", None),
        ("AE", "1", "10", "2.5", "1", "1", "m", "maker", "Y"),
    ]


async def test_a_late_report_is_flagged_and_an_unmatched_one_lapses(market, maker):
    await market.wait(minutes=10)
    await maker.news()
    _, late = await maker.ask("AE", report("m", BUYS_FROM_RANCH, at="20270112-15:06:00"))
    assert late.pick(35, 571, 939, 58) == ("AR", "m", "0", "report_flagged: late")
    await market.wait(hours=5)
    lapsed = [message for message in await maker.news() if message[35] == "AR"]
    assert picks(lapsed, 939, 58) == [("1", "report_flagged: unmatched")]


async def test_a_report_that_is_resent_was_still_made_at_once(maker):
    first = stamp(time.time() - 600)
    again = f"43=Y|122={first}|" + report("m", BUYS_FROM_RANCH, at=first)
    assert picks(await maker.ask("AE", again), 939, 58) == [("0", None)]


async def test_an_acknowledgement_of_a_trade_needs_no_answer(maker):
    assert await maker.ask("AR", f"571=T1|150=F|55={CALL}|939=0") == []


async def test_refused_reports(maker):
    for fields, expected in [
        (report("m", "552=1|54=1|37=x"), "invalid"),
        (report("m", "552=2|54=1|1=maker|54=1|1=ranch"), "invalid"),
        (report("m", "552=2|54=1|54=2"), "self_match"),
        (report("m", "552=2|54=1|1=ranch|54=2|1=feedlot"), "not_permitted"),
        (report("m", BUYS_FROM_RANCH, more="856=6|880=1|"), "not_permitted"),
        (report("m", BUYS_FROM_RANCH, more="487=2|"), "unsupported"),
        (report("m", BUYS_FROM_RANCH, at=stamp(time.time() + 10**9)), "invalid_date"),
    ]:
        [refusal] = await maker.ask("AE", fields)
        assert (refusal.pick(35, 939), reason(refusal)) == (("AR", "1"), expected)


async def test_an_official_records_a_trade_and_busts_it(market, maker):
    official = await market.client("official")
    sides = "552=2|54=1|1=maker|54=2|1=ranch"
    _, copy = await official.ask("AE", report("o", sides))
    assert (copy.all(54), copy.all(1)) == (["1", "2"], ["maker", "ranch"])
    await official.ask("AE", report("b", sides, more=f"856=6|880={copy[880]}|"))
    trade, bust = await maker.news()
    assert bust.pick(150, 487, 572, 1) == ("H", "1", trade[571], "maker")
    assert await market.venue.read(lambda view: view.positions()) == []


async def test_a_member_gets_a_copy_of_its_accounts_orders_and_trades_only(market, maker):
    house = await market.client("house")
    await market.order("ranch", "s", "sell", 20, "2.5")
    own = await maker.ask("D", order("a"))
    await market.order("feedlot", "b", "buy", 10, "2.5")
    *copies, capture = await house.news()
    assert picks(copies, 17, 150, 1, 797) == [(each[17], each[150], "maker", "Y") for each in own]
    assert (capture[35], capture.all(1), capture[37]) == ("AE", ["maker"], own[0][37])
    assert reason((await house.ask("D", order("b", more="1=maker")))[0]) == "not_permitted"


async def test_drop_copy_follows_a_change_of_member(market):
    house = await market.client("house")
    await market.order("maker", "m", "buy", 10, "2.5")
    await market.order("ranch", "r", "buy", 10, "2.4")
    await house.news()
    await market.reconfigure(
        make_settings({"maker": {"member": None}, "ranch": {"member": "house"}})
    )
    await market.order("feedlot", "s", "sell", 20, "2.4")
    assert picks(await house.news(), 35, 1) == [("8", "ranch"), ("AE", "ranch")]


async def test_no_trader_learns_anothers_name_or_ids(start):
    market = await start(acceptance="official")
    names = ["maker", "ranch", "house"]
    maker, ranch, house = clients = [await market.client(name) for name in names]
    for client in clients:
        await client.ask("V", "262=m|263=1|264=0")
    await ranch.ask("R", f"131=ranch-1|146=1|55={CALL}|54=1|38=30|44=2.6")
    await market.do("official", "accept_rfq", account="ranch", id="ranch-1")
    await maker.ask("S", f"117=maker-1|55={CALL}|133=2.6|135=20")
    await market.wait(minutes=5)
    await maker.ask("D", order("guessed", price=2))
    for code, fields in [
        ("H", "11=guessed|1=maker"),
        ("F", "41=guessed|11=x|1=maker"),
        ("G", "41=guessed|" + order("x", more="1=maker")),
        ("D", order("guessed", more="1=maker")),
        ("q", "11=x|530=2|311=LEG27|1=maker"),
    ]:
        await ranch.news()
        [answer] = await ranch.ask(code, fields)
        assert answer.pick(37, 1) == ("NONE", None)
    await ranch.ask("Z", "117=ranch-1|298=100")
    deal = {"series": CALL, "buyer": "ranch", "seller": "maker", "quantity": 10, "price": 3}
    await market.do("official", "record_trade", id="official-1", **deal)
    for trade in (1, 2):
        await market.do("official", "bust_trade", trade=trade, note="maker and ranch agree")
    await market.do("official", "halt", product="LE")
    for account in ("maker", "ranch"):
        await market.do("official", "suspend_account", account=account)
    await maker.hang_up()
    await maker.log_on()

    for client, other in [(maker, "ranch"), (house, "ranch"), (ranch, "maker")]:
        await client.resend(1)
        assert {"8", "AE", "X", "f", "B"} <= {message[35] for message in client.heard}
        heard = str([message.pairs for message in client.heard]).lower()
        assert other not in heard
        assert "official" not in heard
