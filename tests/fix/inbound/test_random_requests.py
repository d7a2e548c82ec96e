"""Random requests: none is a fault, and the reports add up to the venue's state."""

import os
import random
from collections import Counter

import pytest

from flexengine.fix.codec.layouts import MESSAGE_TYPES
from tests.fix.market import validate
from tests.fix.strategies import FENCE, HIGH_CALL, LOW_PUT, ask_for_strategies
from tests.support.desk import CALL
from tests.support.venues import PUT

SEEDS = range(int(os.environ.get("FLEXENGINE_FIX_SEEDS", "2")))
REQUESTS = [*"DDFGHqRSiZcexV", "AB", "AC", "AE", "AF", "AG", "AJ", "UP"]
ODD = {
    "STRING": [CALL, "LEG27", "le", "LE-", "[N/A]", "LEG99-20991231-1-C-A", " ", "é", "x" * 70],
    "MULTIPLEVALUESTRING": ["6", "6 G"],
    "INT": ["0", "1", "17", "-1", "9" * 18],
    "CHAR": ["D"],
    "BOOLEAN": ["Y", "N"],
    "MONTHYEAR": ["202702", "000001", "20270120", "202701w2"],
    "LOCALMKTDATE": ["20270120", "00000101", "99991231"],
    "UTCTIMESTAMP": ["NOW", "00010101-00:00:00", "99991231-23:59:60"],
}
NUMBERS = ["0", "10", "-10", ".5", "2.", "9" * 60]
USUAL = {
    **dict.fromkeys(["ClOrdID", "QuoteID", "QuoteReqID", "OrigClOrdID"], range(40)),
    **dict.fromkeys(["OrderQty", "BidSize", "OfferSize", "LastQty"], (10, 20, 35)),
    **dict.fromkeys(["Price", "LastPx"], (2.4, 2.5, 2.6)),
    "Symbol": [CALL, PUT, FENCE],
    "LegSymbol": [LOW_PUT, HIGH_CALL, "LEG27@230"],
    "LegSide": [1, 2],
    "QuoteRespType": [1],
    "Side": [1, 2],
    "OrdType": [2],
    "BidPx": [2.4],
    "OfferPx": [2.6],
}


def fill_in(draw, layout, is_entry=False):
    for place, member in enumerate(layout.members.values()):
        field, usual = member.field, USUAL.get(member.field.name)
        is_wanted = member.required or (is_entry and not place) or usual
        if field.type in ("DATA", "LENGTH") or draw.random() > (0.99 if is_wanted else 0.04):
            continue
        if member.entry:
            count = draw.choice([0, 1, 1, 1, 2])
            yield f"{field.tag}={count}|"
            for _ in range(count):
                yield from fill_in(draw, member.entry, is_entry=True)
        else:
            odd = list(field.values) or ODD.get(field.type, NUMBERS)
            yield f"{field.tag}={draw.choice(usual if usual and draw.random() < 0.9 else odd)}|"


@pytest.mark.parametrize("seed", SEEDS)
async def test_random_requests(start, seed):
    names = ("maker", "ranch", "official", "house")
    market = await start(ask_for_strategies(*names))
    await market.open(CALL, PUT, FENCE)
    draw, layouts = random.Random(seed), {k.code: k.layout for k in MESSAGE_TYPES.values()}
    clients = [await market.client(name) for name in names]
    for _ in range(30):
        client = draw.choices(clients, [4, 4, 1, 1])[0]
        for code in draw.choices(REQUESTS, k=25):
            client.send(code, "".join(fill_in(draw, layouts[code])))
        await client.unread()

    orders, positions = await market.venue.read(lambda view: (view.orders(), view.positions()))
    assert positions
    for client in clients:
        await client.unread()
        sees = market.venue.audience(client.account).sees
        left, held = {}, Counter()
        for message in client.heard:
            validate(message)
            if message["MsgType"] != "8" or message["OrderID"] == "NONE":
                continue
            part = {"2": "leg", "3": "strategy"}.get(message.get("MultiLegReportingType"))
            if part != "leg":
                left[int(message["OrderID"])] = int(message["LeavesQty"])
            if part != "strategy" and message["ExecType"] == "F":
                sign = 1 if message["Side"] == "1" else -1
                held[message["Account"], message["Symbol"]] += sign * int(message["LastQty"])
        mine = [order for order in orders if sees(order.account) and not order.quote]
        assert [left[order.order] for order in mine] == [order.remaining for order in mine]
        assert {key: size for key, size in held.items() if size} == {
            (each.account, each.symbol): each.quantity for each in positions if sees(each.account)
        }
