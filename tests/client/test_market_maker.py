from decimal import Decimal

import pytest

from flexengine.client import InputError, MarketMaker, fair_value, strategies
from tests.support.desk import CALL

PUT = "LEG27-20270120-231.25-P-E"


async def opened(venue, series=(CALL,), **settings):
    maker = await venue.start_bot("mm1", MarketMaker(**settings).run)
    ranch = await venue.connect("ranch")
    for each in series:
        await ranch.submit_rfq(id=each, series=each, quantity=10)
    await venue.advance(minutes=5)
    return maker, ranch


def shown(client, series=CALL):
    return {o.side: (o.price, o.remaining) for o in client.orders if o.series == series}


def sizes(client, series=CALL):
    return {side: size for side, (_, size) in shown(client, series).items()}


async def take(client, side, quantity, series=CALL):
    price = Decimal(50) if side == "buy" else Decimal("0.025")
    await client.place_order(
        id=client.new_id(),
        series=series,
        side=side,
        quantity=quantity,
        price=price,
        time_in_force="fok",
    )


async def test_it_quotes_round_the_value_and_follows_the_future(venue):
    maker, _ = await opened(venue)
    # By Black-76 at 16%, with 8 days and 4¼ hours left, it is worth 1.633; the spread is 0.098.
    assert fair_value(maker, CALL).value == pytest.approx(1.633, abs=0.001)
    assert shown(maker) == {"buy": (Decimal("1.575"), 25), "sell": (Decimal("1.7"), 25)}
    await venue.clearing.record_futures_price(future="LEG27", price=240)
    assert shown(maker)["buy"][0] < fair_value(maker, CALL).value < shown(maker)["sell"][0]
    assert shown(maker)["buy"][0] > 8


async def test_it_leans_against_its_position_and_stops_at_its_largest(venue):
    maker, ranch = await opened(venue, max_position=40, skew=2)
    before = shown(maker)
    await take(ranch, "buy", 25)
    assert all(shown(maker)[side][0] > before[side][0] for side in before)
    assert sizes(maker) == {"buy": 25, "sell": 15}
    await take(ranch, "buy", 10)
    # Five more would reach the largest position, but are under the minimum.
    assert (maker.position(CALL), sizes(maker)) == (-35, {"buy": 25})


async def test_it_responds_for_the_size_asked_within_its_limits(venue):
    maker = await venue.start_bot("mm1", MarketMaker(max_size=80, max_position=100).run)
    ranch = await venue.connect("ranch")
    await ranch.submit_rfq(id="a", series=CALL, quantity=70, side="buy", limit="2")
    await ranch.submit_rfq(id="b", series=PUT, quantity=500)
    assert sizes(maker) == {"buy": 25, "sell": 70}
    assert sizes(maker, PUT) == {"buy": 80, "sell": 80}
    await venue.advance(minutes=5)
    assert (ranch.position(CALL), sizes(maker)) == (70, {"buy": 25, "sell": 25})
    await ranch.submit_rfq(id="c", series=CALL, quantity=70, side="buy")
    assert sizes(maker) == {"buy": 25, "sell": 30}
    await venue.advance(minutes=11)
    assert sizes(maker, PUT) == {"buy": 25, "sell": 25}


async def test_it_responds_in_full_to_an_rfq_from_before_it_started(venue):
    ranch = await venue.connect("ranch")
    await ranch.submit_rfq(id="a", series=CALL, quantity=70, side="sell")
    maker = await venue.start_bot("mm1", MarketMaker().run)
    assert sizes(maker) == {"buy": 70, "sell": 25}


async def test_with_a_max_delta_it_leans_in_every_series_and_stays_within_it(venue):
    maker, _ = await opened(venue, series=(CALL, PUT), max_delta=40)
    call, put = shown(maker), shown(maker, PUT)
    await venue.clearing.set_futures_position(account="mm1", future="LEG27", quantity=35)
    assert shown(maker)["sell"][0] < call["sell"][0]
    assert shown(maker, PUT)["buy"][0] > put["buy"][0]
    # Five futures of room are 12 calls at a delta of 0.41, and under ten puts at 0.59.
    assert (sizes(maker), sizes(maker, PUT)) == ({"buy": 12, "sell": 25}, {"buy": 25})


async def test_under_the_minimum_it_quotes_only_to_close_out(venue):
    maker, ranch = await opened(venue, size=1, max_position=20)
    assert sizes(maker) == {"buy": 10, "sell": 10}
    for id, buyer, seller, quantity in (("a", "mm1", "ranch", 14), ("b", "ranch", "mm1", 10)):
        await venue.official.record_trade(
            id=id, series=CALL, buyer=buyer, seller=seller, quantity=quantity, price=2
        )
    # Short futures leave room for about six calls sold.
    await venue.clearing.set_futures_position(account="mm1", future="LEG27", quantity=-5669)
    assert (maker.position(CALL), sizes(maker)) == (4, {"buy": 10, "sell": 4})
    assert ranch.book(CALL).asks[0][1] == 4


@pytest.mark.venue(products={"LE": {"limits": {"contracts": 20}}})
async def test_its_quotes_share_the_room_under_the_position_limit(venue):
    maker, _ = await opened(venue, series=(CALL, PUT))
    assert sizes(maker) == {"buy": 25, "sell": 25}
    assert sizes(maker, PUT) == {"buy": 13, "sell": 13}


@pytest.mark.venue(accounts={"mm1": {"owners": ["firm"]}, "desk": {"owners": ["firm"]}})
async def test_it_quotes_one_side_when_another_account_has_used_the_limit(venue):
    await venue.clearing.set_futures_position(account="desk", future="LEG27", quantity=6300)
    maker, _ = await opened(venue)
    assert sizes(maker) == {"sell": 25}


async def test_it_cools_off_after_its_protection_trips(venue):
    maker, ranch = await opened(venue, max_quantity=30)
    await take(ranch, "buy", 20)
    await take(ranch, "buy", 20)
    await venue.advance(seconds=29)
    assert maker.orders == []
    await venue.advance(seconds=1)
    assert sizes(maker) == {"buy": 25, "sell": 25}


async def test_it_comes_back_after_a_halt_and_a_suspension(venue):
    maker, _ = await opened(venue)
    await venue.official.halt(product="LE")
    await venue.clearing.record_futures_price(future="LEG27", price=240)
    await venue.official.resume(product="LE")
    assert shown(maker)["buy"][0] > 8
    await venue.official.suspend_account(account="mm1")
    await venue.official.reinstate_account(account="mm1")
    assert len(maker.orders) == 2


async def test_it_keeps_out_of_what_it_cannot_price_or_was_not_given(venue):
    worthless, unpriced, hogs = (
        "LEG27-20270120-400-C-E",
        "LEJ27-20270120-230-C-E",
        "HEG27-20270120-85-C-E",
    )
    maker, _ = await opened(venue, series=(worthless, unpriced, hogs), products=("le",))
    assert [(o.series, o.side, o.price) for o in maker.orders] == [
        (worthless, "sell", Decimal("0.025"))
    ]


async def test_bad_settings_are_named(venue):
    with pytest.raises(InputError, match="volatility: should be from 0 to 5, not 16"):
        MarketMaker(volatility=16)
    with pytest.raises(InputError, match="unknown product 'LEE'; did you mean 'LE'"):
        await venue.start_bot("mm1", MarketMaker(products=("LEE",)).run)
    with pytest.raises(InputError, match="needs a trader's token"):
        await venue.start_bot("official", MarketMaker().run)


@pytest.mark.venue(settlements={})
async def test_it_says_once_that_it_lacks_a_price_and_quotes_when_one_comes(venue, caplog):
    maker, _ = await opened(venue, (CALL, PUT))
    assert maker.orders == []
    assert caplog.text.count("no quotes on LEG27 until it has a price") == 1
    await venue.clearing.record_futures_price(future="LEG27", price=230)
    assert sizes(maker) == {"buy": 25, "sell": 25}


async def test_it_amends_its_quotes_in_place(venue):
    maker, _ = await opened(venue)
    before = {order.side: (order.order, order.price) for order in maker.orders}
    await venue.clearing.record_futures_price(future="LEG27", price=231)
    for order in maker.orders:
        number, price = before[order.side]
        assert (order.order, order.price > price) == (number, True)


async def test_it_quotes_a_fence_round_its_value_below_zero(venue):
    maker = await venue.start_bot("mm1", MarketMaker().run, strategies=True)
    ranch = await venue.connect("ranch", strategies=True)
    fence = strategies.fence("LEG27", "2027-01-20", put=225, call="231.25")
    await ranch.submit_rfq(id="a", **fence.fields(side="buy", quantity=40, limit=0))
    quote = shown(maker, fence.symbol)
    assert quote["buy"][0] < fair_value(maker, fence.symbol).value < quote["sell"][0] < 0
    await venue.advance(minutes=5)
    assert ranch.position(CALL) == -40


async def test_a_maker_that_hedges_quotes_a_hedged_option_tighter(venue):
    plain = await venue.start_bot("mm1", MarketMaker(spread=0.2).run, strategies=True)
    hedging = MarketMaker(spread=0.2, max_delta=10)
    hedger = await venue.start_bot("mm2", hedging.run, strategies=True)
    ranch = await venue.connect("ranch", strategies=True)
    covered = strategies.from_symbol(CALL).hedged("-0.4", 230)
    await ranch.submit_rfq(id="a", **covered.fields(side="buy", quantity=100, limit=2))
    assert shown(hedger, covered.symbol)["sell"] < shown(plain, covered.symbol)["sell"]
    await venue.advance(minutes=5)
    assert (hedger.position(CALL), hedger.position("LEG27")) == (-100, 40)


async def test_it_quotes_at_the_volatility_of_the_latest_option_settlements(venue):
    maker, _ = await opened(venue)
    await venue.clearing.set_option_settlement(
        series="LEG27-20270205-232-C-A", price=6, date="2027-01-11"
    )
    value = await maker.fetch_value(CALL)
    assert value.volatility > Decimal("0.25")
    assert shown(maker)["buy"][0] < value.value < shown(maker)["sell"][0]
