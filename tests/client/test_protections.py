"""The protections, as a market maker meets them through the client."""

import asyncio
from decimal import Decimal

import pytest

from flexengine.client import Client, Refused
from flexengine.core.commands import Quote
from tests.client.proxy import Proxy

CALLS = [f"LEG27-20270205-{strike}-C-A" for strike in (228, 230, 232)]


def quotes(bid="2", ask="3"):
    return [
        Quote(series=series, bid=bid, bid_quantity=10, ask=ask, ask_quantity=10) for series in CALLS
    ]


async def reason(command):
    with pytest.raises(Refused) as refusal:
        await command
    return refusal.value.reason


def buy(client, series, quantity=10, **more):
    return client.place_order(
        id=client.new_id(), series=series, side="buy", quantity=quantity, price=3, **more
    )


async def next_of(client, type):
    async with asyncio.timeout(30):
        return await anext(event async for event in client.events() if event.type == type)


async def test_a_mass_quote_replaces_all_or_nothing(venue):
    maker, ranch = await venue.connect("mm1"), await venue.connect("ranch")
    await maker.mass_quote(id="1", quotes=quotes())
    await maker.mass_quote(id="2", quotes=quotes(bid="2.5"))
    off_tick = [*quotes()[:2], quotes(bid="2.01")[2]]
    assert await reason(maker.mass_quote(id="3", quotes=off_tick)) == "invalid_price"
    assert [ranch.book(series).bids for series in CALLS] == [[(Decimal("2.5"), 10)]] * 3
    assert [order.id for order in maker.orders] == ["2"] * 6


async def test_post_only_never_takes(venue):
    maker, ranch = await venue.connect("mm1"), await venue.connect("ranch")
    await buy(ranch, CALLS[0], post_only=True)
    assert await reason(maker.mass_quote(id="1", quotes=quotes(), post_only=True)) == "would_trade"
    assert [(order.post_only, order.remaining) for order in ranch.orders] == [(True, 10)]


async def test_cancel_on_disconnect_waits_for_the_last_connection(venue):
    first = await venue.connect("mm1", cancel_on_disconnect=True)
    second, ranch = await venue.connect("mm1"), await venue.connect("ranch")
    await first.mass_quote(id="1", quotes=quotes())
    await buy(ranch, "LEG27-20270205-234-C-A")
    await first.close()
    await ranch.close()
    assert len(venue.official.orders) == 7
    await second.close()
    assert [order.account for order in venue.official.orders] == ["ranch"]


@pytest.mark.venue(limits={"heartbeat_seconds": 0.1, "silence_seconds": 1})
async def test_a_silent_maker_loses_its_quotes_and_learns_so_on_its_return(venue):
    async with (
        Proxy(venue.url) as proxy,
        Client(proxy.url, await venue.token("mm1"), cancel_on_disconnect=True) as maker,
    ):
        await maker.mass_quote(id="1", quotes=quotes())
        proxy.silence()
        assert (await next_of(maker, "order_cancelled")).reason == "disconnected"
        await maker.sync()
        assert maker.orders == []


async def test_protection_pulls_quotes_until_it_is_reset(venue):
    maker, ranch = await venue.connect("mm1"), await venue.connect("ranch")
    await maker.set_protection(product="LE", window_seconds=5, max_quantity=15)
    await maker.mass_quote(id="1", quotes=quotes())
    await buy(ranch, CALLS[0])
    await venue.advance(seconds=6)
    await buy(ranch, CALLS[1])
    assert len(maker.orders) == 4
    await buy(ranch, CALLS[2], quantity=5)
    assert ((await next_of(maker, "protection_tripped")).quantity, maker.orders) == (15, [])
    assert await reason(maker.mass_quote(id="2", quotes=quotes())) == "protection_tripped"
    await maker.reset_protection(product="LE")
    await maker.mass_quote(id="2", quotes=quotes())
    assert len(maker.orders) == 6


async def test_the_kill_switch(venue):
    maker = await venue.connect("mm1")
    await maker.mass_quote(id="1", quotes=quotes())
    assert await reason(maker.suspend_account(account="mm1")) == "not_permitted"
    await venue.official.suspend_account(account="mm1")
    assert maker.orders == []
    assert await reason(buy(maker, CALLS[0])) == "account_suspended"
    await venue.official.reinstate_account(account="mm1")
    await buy(maker, CALLS[0])
    assert len(maker.orders) == 1


@pytest.mark.venue(accounts={"fcm": {"role": "member"}, "mm1": {"member": "fcm"}})
async def test_a_member_gets_a_drop_copy_of_its_own_accounts_alone(venue):
    member, maker, ranch = [await venue.connect(name) for name in ("fcm", "mm1", "ranch")]
    await maker.mass_quote(id="1", quotes=quotes())
    await buy(ranch, CALLS[0], quantity=14)
    trade = await next_of(member, "trade")
    assert (trade.seller, trade.sell_id, trade.buyer, trade.buy_id) == ("mm1", "1", None, None)
    assert (member.orders, member.positions) == (maker.orders, maker.positions)
    assert member.position(CALLS[0], account="mm1") == -10
