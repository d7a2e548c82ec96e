"""The client, the builder and the sandbox, in a program whose global settings are not ours."""

import time
from decimal import Decimal, localcontext

import numpy as np
import pytest

from flexengine.client import fair_value, on_tick, strategies
from flexengine.testing import Sandbox
from tests.support.desk import CALL
from tests.support.numbers import AWKWARD_CONTEXT, ForeignInteger

STANDARD = "LEG27-20270205-230-C-A"


async def test_a_bot_trades_under_any_decimal_context():
    with localcontext(AWKWARD_CONTEXT):
        async with Sandbox(settlements={"LEG27": "230.125"}) as venue:
            ranch, maker = await venue.connect("ranch"), await venue.connect("mm1")
            await ranch.submit_rfq(id="r", series=CALL, quantity=25, side="buy", limit="12.525")
            price = on_tick(fair_value(maker, CALL).value + 10, maker.product("LE").tick, "sell")
            await maker.place_order(id="o", series=CALL, side="sell", quantity=25, price=price)
            await venue.advance(minutes=5)
            order = await ranch.fetch_order("r")
            (row,) = await ranch.fetch_report("trades")
    assert 11 < price < Decimal("12.525")
    assert (order.average_price, row["price"], row["premium"]) == (price, price, price * 25 * 400)


def test_a_strategy_is_translated_under_any_decimal_context():
    with localcontext(AWKWARD_CONTEXT):
        doubled = strategies.from_legs((-2, CALL), (2, STANDARD))
        fields = doubled.fields(side="buy", quantity=15, price="12.35")
        price = doubled.own_price(fields["price"])
    assert (fields["price"], price) == (Decimal("-6.175"), Decimal("12.35"))


@pytest.mark.parametrize("integer", [np.int64, np.uint8, ForeignInteger])
async def test_any_integer_type_is_a_quantity_a_price_or_a_ratio(venue, integer):
    ranch = await venue.connect("ranch")
    await ranch.place_order(
        id="o", series=STANDARD, side="buy", quantity=integer(5), price=integer(2)
    )
    await ranch.amend_order(id="o", quantity=integer(4))
    assert ranch.book(STANDARD).bids == [(2, 4)]
    assert len(await ranch.fetch_events(after=integer(0), limit=integer(2))) == 2
    spread = strategies.from_legs((integer(1), CALL), (integer(2), STANDARD))
    assert spread.fields(quantity=integer(20))["quantity"] == 20


async def test_a_jump_of_the_wall_clock_times_nothing_out(venue, monkeypatch, caplog):
    ranch = await venue.connect("ranch", silence_seconds=5)
    real = time.time
    monkeypatch.setattr(time, "time", lambda: real() + 6 * 3600)
    await anext(ranch.updates())
    await anext(ranch.updates())
    await ranch.cancel_all()
    assert "lost the venue" not in caplog.text
