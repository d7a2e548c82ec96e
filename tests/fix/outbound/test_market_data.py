import random
from decimal import Decimal

import pytest

from flexengine.core.codec import parse_command
from tests.fix.market import only, picks
from tests.support.desk import CALL
from tests.support.venues import PUT

ALL_TYPES = "267=4|269=0|269=1|269=2|269=4"


def request(name="m", kind=1, depth=0, symbol=CALL, more=ALL_TYPES):
    return f"262={name}|263={kind}|264={depth}|{more}|146=1|55={symbol}"


def entries(message):
    """Each as its action (in an increment), type, price and size."""
    first, found = (279 if message["MsgType"] == "X" else 269), []
    for tag, value in message.pairs:
        if tag == first:
            found.append([])
        if tag in (279, 269, 270, 271):
            found[-1].append(value)
    return [" ".join(entry) for entry in found]


async def test_a_snapshot_and_then_increments(market, maker):
    await market.order("ranch", "a", "buy", 30, "2.4")
    await market.order("ranch", "b", "sell", 10, "2.6")
    [snapshot] = await maker.ask("MarketDataRequest", request())
    assert (snapshot.pick("MsgType", "MDReqID", "Symbol"), entries(snapshot)) == (
        ("W", "m", CALL),
        ["0 2.4 30", "1 2.6 10"],
    )
    await market.order("feedlot", "c", "sell", 10, "2.4")
    await market.order("feedlot", "d", "buy", 20, "2.6")
    await market.order("feedlot", "other", "buy", 20, "2.6", PUT)
    await market.do("official", "bust_trade", trade=1)
    assert [entries(message) for message in await maker.unread()] == [
        ["0 2 2.4 10", "1 0 2.4 20"],
        ["0 2 2.6 10", "2 1 2.6", "0 0 2.6 10"],
        ["2 2 2.4 10"],
    ]
    await maker.ask("MarketDataRequest", "262=m|263=2|264=0")
    await market.order("ranch", "e", "buy", 10, "2")
    assert await maker.unread() == []


async def test_a_snapshot_alone_and_full_refreshes_of_chosen_types(market, maker):
    assert [
        entries(each) for each in await maker.ask("MarketDataRequest", request("once", kind=0))
    ] == [[]]
    await maker.ask("MarketDataRequest", request(more="265=0|267=1|269=1"))
    await market.order("ranch", "a", "buy", 10, "2.4")
    await market.order("ranch", "b", "sell", 10, "2.6")
    [refresh] = await maker.unread()
    assert (refresh.pick("MsgType", "MDReqID"), entries(refresh)) == (("W", "m"), ["1 2.6 10"])


async def test_a_product_takes_in_series_yet_to_come_and_their_indicative_price(start):
    market = await start()
    maker = await market.client("maker")
    assert picks(
        await maker.ask("MarketDataRequest", request(symbol="LE")), "Symbol", "NoMDEntries"
    ) == [("[N/A]", "0")]
    await market.do("ranch", "submit_rfq", id="r", series=CALL, quantity=20, side="buy", price=3)
    await market.order("feedlot", "a", "sell", 10, "3")
    assert entries((await maker.unread())[-1]) == ["0 1 3 10", "0 4 3 10"]
    await market.wait(minutes=5)
    assert entries((await maker.unread())[-1]) == ["0 2 3 10", "2 1 3", "2 4 3", "1 0 3 10"]


async def test_refused_requests_and_a_subscription_ends_with_its_connection(market, maker):
    await maker.ask("MarketDataRequest", request())
    for fields, code in [
        (request(), "1"),
        (request("n", symbol="ZZ"), "0"),
        (request("n", depth=-1), "5"),
        (request("n", more="267=1|269=7"), None),
        (request("n", kind=2), None),
    ]:
        assert picks(await maker.ask("MarketDataRequest", fields), "MsgType", "MDReqRejReason") == [
            ("Y", code)
        ]
    answers = [(await maker.ask("MarketDataRequest", request(name)))[0] for name in range(10)]
    assert picks(answers, "MsgType", "MDReqRejReason") == [("W", None)] * 9 + [("Y", "2")]
    await maker.hang_up()
    await maker.log_on()
    await market.order("ranch", "a", "buy", 10, "2.4")
    assert await maker.unread() == []


@pytest.mark.parametrize("depth", [0, 2])
async def test_a_book_built_from_increments_is_the_venues(market, maker, depth):
    await maker.ask("MarketDataRequest", request(depth=depth, more="267=2|269=0|269=1"))
    draw, book = random.Random(depth), {}
    for turn in range(25):
        commands = [
            {"type": "cancel_order", "id": f"{draw.randrange(turn + 1)}.{place}"}
            if draw.random() < 0.3
            else {
                "type": "place_order",
                "id": f"{turn}.{place}",
                "series": CALL,
                "side": draw.choice(["buy", "sell"]),
                "quantity": draw.randrange(10, 40),
                "price": Decimal(draw.randrange(20, 30)) / 10,
            }
            for place in range(4)
        ]
        await market.venue.submit(("ranch", "feedlot")[turn % 2], [*map(parse_command, commands)])
        for message in await maker.unread():
            for action, side, price, *size in map(str.split, entries(message)):
                assert ((side, price) in book) == (action != "0")
                if action == "2":
                    del book[side, price]
                else:
                    book[side, price] = int(*size)
        true = await market.venue.read(lambda view: view.book(CALL, depth or 99))
        sides = {"0": true.bids, "1": true.asks}
        assert book == {(side, str(p)): q for side, levels in sides.items() for p, q in levels}


async def test_an_indicative_price_is_marked_as_theoretical(start):
    market = await start()
    maker = await market.client("maker")
    await maker.ask("MarketDataRequest", request(symbol="LE", more="267=1|269=4"))
    await market.do("ranch", "submit_rfq", id="r", series=CALL, quantity=20, side="buy", price=3)
    await market.order("feedlot", "a", "sell", 10, "3")
    increment = (await maker.unread())[-1]
    [snapshot] = await maker.ask("MarketDataRequest", request("once", kind=0, more="267=1|269=4"))
    assert picks([increment, snapshot], "MDEntryType", "OpenCloseSettlFlag") == [("4", "5")] * 2


@pytest.mark.parametrize(
    ("symbol", "found"),
    [("LE|201=0", [PUT]), ("LE|200=202704", ["[N/A]"]), ("[N/A]|386=1|336=HE", ["[N/A]"])],
)
async def test_a_request_covers_only_the_series_that_its_fields_choose(maker, symbol, found):
    snapshots = await maker.ask("MarketDataRequest", request(symbol=symbol))
    assert [snapshot["Symbol"] for snapshot in snapshots] == found


async def settle_with_open_interest(market):
    await market.order("maker", "s", "sell", 10, "2.5")
    await market.order("ranch", "b", "buy", 10, "2.5")
    await market.wait(hours=6)
    await market.do("clearing", "set_settlement", future="LEG27", price=230)
    await market.wait(hours=8)


async def test_marks_go_to_those_who_ask_for_settlement_prices(market, maker):
    house = await market.client("house")
    await maker.ask("MarketDataRequest", "262=m|263=1|264=0|267=1|269=6")
    await house.ask("MarketDataRequest", "262=m|263=1|264=0")
    await settle_with_open_interest(market)
    [model] = await market.venue.read(lambda view: view.marks())
    await market.do("clearing", "set_option_settlement", series=CALL, price=3, date="2027-01-12")
    marked, corrected = only("MarketDataIncrementalRefresh", await maker.unread())
    marked.shows(MDUpdateAction="0", Symbol=CALL, MDEntryDate="20270112", OpenCloseSettlFlag="5")
    assert Decimal(marked["MDEntryPx"]) == model.price
    corrected.shows(MDUpdateAction="1", MDEntryType="6", MDEntryPx="3", OpenCloseSettlFlag=None)
    assert not [each for each in await house.unread() if "6" in each.all("MDEntryType")]


async def test_a_snapshot_and_each_full_refresh_have_the_latest_mark(market, maker):
    await settle_with_open_interest(market)
    request = f"262=m|263=1|264=0|265=0|267=1|269=6|146=1|55={CALL}"
    (await maker.ask("MarketDataRequest", request))[-1].shows(MDEntryDate="20270112")
    await market.do("clearing", "set_option_settlement", series=CALL, price=3, date="2027-01-12")
    [refresh] = await maker.unread()
    assert refresh.all("MDEntryPx") == ["3"]
