"""Drop copies, and who learns what."""

from tests.fix.market import make_settings, order, picks, reason
from tests.support.desk import CALL


async def test_a_member_gets_a_copy_of_its_accounts_orders_and_trades_only(market, maker):
    house = await market.client("house")
    await market.order("ranch", "s", "sell", 20, "2.5")
    own = await maker.ask("NewOrderSingle", order("a"))
    await market.order("feedlot", "b", "buy", 10, "2.5")
    *copies, capture = await house.unread()
    assert picks(copies, "ExecID", "ExecType", "Account", "CopyMsgIndicator") == [
        (each["ExecID"], each["ExecType"], "maker", "Y") for each in own
    ]
    assert (capture["MsgType"], capture.all("Account"), capture["OrderID"]) == (
        "AE",
        ["maker"],
        own[0]["OrderID"],
    )
    assert (
        reason((await house.ask("NewOrderSingle", order("b", more="1=maker")))[0])
        == "not_permitted"
    )


async def test_drop_copy_follows_a_change_of_member(market):
    house = await market.client("house")
    await market.order("maker", "m", "buy", 10, "2.5")
    await market.order("ranch", "r", "buy", 10, "2.4")
    await house.unread()
    await market.reconfigure(
        make_settings({"maker": {"member": None}, "ranch": {"member": "house"}})
    )
    await market.order("feedlot", "s", "sell", 20, "2.4")
    assert picks(await house.unread(), "MsgType", "Account") == [("8", "ranch"), ("AE", "ranch")]


async def test_no_trader_learns_anothers_name_or_ids(start):
    market = await start(acceptance="official")
    names = ["maker", "ranch", "house"]
    maker, ranch, house = clients = [await market.client(name) for name in names]
    for client in clients:
        await client.ask("MarketDataRequest", "262=m|263=1|264=0")
    await ranch.ask("QuoteRequest", f"131=ranch-1|146=1|55={CALL}|54=1|38=30|44=2.6")
    await market.do("official", "accept_rfq", account="ranch", id="ranch-1")
    await maker.ask("Quote", f"117=maker-1|55={CALL}|133=2.6|135=20")
    await market.wait(minutes=5)
    await maker.ask("NewOrderSingle", order("guessed", price=2))
    for code, fields in [
        ("H", "11=guessed|1=maker"),
        ("F", "41=guessed|11=x|1=maker"),
        ("G", "41=guessed|" + order("x", more="1=maker")),
        ("D", order("guessed", more="1=maker")),
        ("q", "11=x|530=2|311=LEG27|1=maker"),
    ]:
        await ranch.unread()
        [answer] = await ranch.ask(code, fields)
        assert answer.pick("OrderID", "Account") == ("NONE", None)
    await ranch.ask("QuoteCancel", "117=ranch-1|298=100")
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
        assert {"8", "AE", "X", "f", "B"} <= {message["MsgType"] for message in client.heard}
        heard = str([message.pairs for message in client.heard]).lower()
        assert other not in heard
        assert "official" not in heard
