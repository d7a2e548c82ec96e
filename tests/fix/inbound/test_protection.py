"""Market-maker protection, cancel on disconnect and the kill switch."""

import pytest

from tests.fix.market import mass_quote, order, picks, reason


@pytest.mark.parametrize("reset_with_quote", [False, True])
async def test_protection_trips_and_is_reset(market, maker, reset_with_quote):
    assert picks(
        await maker.ask("ProtectionRequest", "55=LE|9770=60|9771=10"), "MsgType", "ProtectionState"
    ) == [("UR", "0")]
    await maker.ask("MassQuote", mass_quote("a"))
    await market.order("ranch", "b", "buy", 10, "2.6")
    fill, tripped, *pulled = await maker.unread()
    assert (fill["ExecType"], tripped.pick("MsgType", "QuoteStatus", "UnderlyingSymbol")) == (
        "F",
        ("b", "6", "LE"),
    )
    assert picks(pulled, "ExecType", "Text") == [("4", "protection")] * 4
    assert reason((await maker.ask("MassQuote", mass_quote("b")))[0]) == "protection_tripped"
    if not reset_with_quote:
        assert picks(await maker.ask("ProtectionRequest", "55=LE|9773=Y"), "ProtectionState") == [
            ("1",)
        ]
    again = mass_quote("b", more="9773=Y|" if reset_with_quote else "")
    assert picks(await maker.ask("MassQuote", again), "QuoteStatus") == [("0",)]
    [account] = await market.venue.read(lambda view: view.accounts("maker"))
    assert account.protections[0].max_quantity == 10


async def test_protection_is_refused_without_a_window_and_turned_off_without_bounds(market, maker):
    assert picks(await maker.ask("ProtectionRequest", "55=LE|9771=10"), "ProtectionState") == [
        ("2",)
    ]
    await maker.ask("ProtectionRequest", "55=LE|9770=1.5|9772=7.5")
    await maker.ask("ProtectionRequest", "55=LE")
    [account] = await market.venue.read(lambda view: view.accounts("maker"))
    assert account.protections == []


@pytest.mark.parametrize(("flag", "left"), [("8013=Y", 0), ("8013=N", 1), ("", 1)])
async def test_cancel_on_disconnect(market, flag, left):
    maker = await market.client("maker", flag)
    await maker.ask("NewOrderSingle", order("a"))
    await maker.hang_up()
    assert len(await market.orders()) == left
    missed = maker.next_in
    await maker.log_on()
    assert picks(await maker.resend(missed), "Text") == [("disconnected",)] * (1 - left)


async def test_a_peer_that_falls_silent_is_cut_off_and_its_orders_go(market):
    maker = await market.client("maker", "8013=Y", heartbeat=1)
    await maker.ask("NewOrderSingle", order("a"))
    assert "1" in [message["MsgType"] for message in await maker.until_closed()]
    assert await market.orders() == []


async def test_the_kill_switch(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    await market.do("official", "suspend_account", account="maker", note="runaway")
    news, cancelled = await maker.unread()
    assert (news["Headline"], news.all("Text")) == ("account_suspended", ["maker", "runaway"])
    assert cancelled.pick("ExecType", "Text") == ("4", "account_suspended")
    assert reason((await maker.ask("NewOrderSingle", order("b")))[0]) == "account_suspended"
    await market.do("official", "reinstate_account", account="maker")
    answers = await maker.ask("NewOrderSingle", order("b"))
    assert picks(answers, "Headline", "ExecType") == [("account_reinstated", None), (None, "0")]
