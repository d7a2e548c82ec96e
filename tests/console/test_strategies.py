"""Strategies are built from named shapes, and shown the way that their user asked for them."""

import re
from decimal import Decimal

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.steps import (
    button,
    cells,
    confirm,
    estimate,
    fill,
    open_tab,
    open_ticket,
    responses,
    rfq_card,
    rows,
)

pytestmark = pytest.mark.asyncio(loop_scope="session")

PUT = "LEG27-20270127-225-P-E"
CALL = "LEG27-20270127-235-C-E"
FENCE = f"B1:{PUT}_S1:{CALL}"


async def value_of(served, symbol):
    return (await served.read(lambda view: view.value(symbol))).value


async def test_a_producer_solves_for_zero_cost_and_trades_the_fence(served):
    await served.configure(acceptance="automatic")
    page = await served.console("ranch")
    ticket = await open_ticket(page, "Strategy")
    await fill(ticket, Expiry="2027-01-27", Buy_put_at="225", Quantity="20")

    await button(ticket, "Solve for zero cost").click()
    await expect(ticket.get_by_label("Sell call at")).not_to_have_value("")
    strike = Decimal(await ticket.get_by_label("Sell call at").input_value())
    calls = [f"LEG27-20270127-{strike + Decimal(step) / 4}-C-E" for step in (-1, 0, 1)]
    put_value = await value_of(served, PUT)
    below, solved, above = [abs(put_value - await value_of(served, call)) for call in calls]
    assert solved <= min(below, above)
    await expect(ticket).to_contain_text(
        f"Buy 20 puts struck at 225 and sell 20 calls struck at {strike}."
    )
    await expect(ticket.get_by_role("img", name="Pay-off at expiry. Breaks even")).to_be_visible()

    card = rfq_card(page, 1)
    async with served.market_maker("mm1"):
        await button(ticket, "Send RFQ").click()
        await expect(card).to_contain_text(f"Buy 20 LEG27 27Jan27 225/{strike} Fence Eur")
        await expect(responses(card)).to_have_count(1)
        await confirm(page, "Take best", "Set limit")
        await served.advance(minutes=5)
        await expect(card.get_by_role("status")).to_contain_text("Bought 20 at")
    assert await served.positions("ranch") == {PUT: 20, calls[1]: -20}


async def test_a_buyers_fence_is_never_shown_as_the_sale_of_a_fence(served):
    """Its book is the fence's, so every side and price that the venue sends is the other way."""
    await served.configure(acceptance="automatic", safeguards=True)
    page = await served.console("ranch")
    ticket = await open_ticket(page, "Strategy")
    name = "LEG27 27Jan27 225/235 Buyer's fence Eur"
    await fill(
        ticket, Shape="Buyer's fence", Expiry="2027-01-27", Sell_put_at="225", Buy_call_at="235"
    )
    await fill(ticket, Quantity="20", Private_limit="30")
    await button(ticket, "Send RFQ").click()
    await expect(ticket.get_by_role("alert")).to_contain_text("far from the strategy's model value")
    assert "-30" not in await ticket.inner_text()

    await fill(ticket, Private_limit="0.3")
    await expect(ticket).to_contain_text("you would buy the commodity at 225.3 to 235.3")
    await expect(estimate(ticket).nth(1)).to_have_text("At the limit0.300pay $2,400.00")
    await button(ticket, "Send RFQ").click()

    card = rfq_card(page, 1)
    await expect(card).to_contain_text(f"Buy 20 {name}")
    (rfq,) = await served.read(lambda view: view.rfqs())
    assert (rfq.series, rfq.side, rfq.limit) == (FENCE, "sell", Decimal("-0.3"))
    await served.order("mm1", "buy", 20, "-0.2", series=FENCE)
    await served.order("mm1", "sell", 10, "0.1", series=FENCE)
    await expect(responses(card)).to_have_text(["20 at 0.200"])
    await expect(cells(rows(page, "Depth"))).to_have_text(["10", "-0.100", "0.200", "20"])
    await expect(rows(page, "Series in use").filter(has_text=name)).to_contain_text("-0.1000.200")

    await served.advance(minutes=5)
    await expect(card.get_by_role("status")).to_have_text("Bought 20 at 0.200, paying $1,600.00.")
    assert await served.positions("ranch") == {PUT: -20, CALL: 20}

    # An order from the ticket is turned round too.
    await rows(page, "Depth").get_by_text("-0.100").click()
    order = page.get_by_role("form", name="Order ticket")
    await expect(order.get_by_label("Series")).to_have_value(name)
    await fill(order, Quantity="10")
    await button(order, "Send order").click()
    await expect(order.get_by_role("status")).to_contain_text("Sold 10 at -0.100, paying $400.00.")
    assert await served.positions("ranch") == {PUT: -10, CALL: 10}

    await page.reload()
    await open_tab(page, "Trades")
    await expect(rows(page, "All trades")).to_contain_text([f"{name}10-0.100", f"{name}200.200"])
    await button(page.get_by_label("All trades"), "Legs of trade 1").click()
    await expect(page.get_by_role("dialog").locator("dl div")).to_have_text(
        [
            re.compile(r"The buyer sells20 .* 225 Put Eur at \d"),
            re.compile(r"The buyer buys20 .* 235 Call Eur at \d"),
        ]
    )
    assert "B1:" not in await page.locator("body").inner_text()


async def test_any_legs_go_in_lowest_terms_with_their_hedge(served):
    page = await served.console("ranch")
    ticket = await open_ticket(page, "Strategy")
    await fill(ticket, Expiry="2027-01-27", Buy_put_at="225", Sell_call_at="220")
    await button(ticket, "Send RFQ").click()
    await expect(ticket.get_by_label("Sell call at")).to_have_accessible_description(
        re.compile("above 225")
    )

    await fill(ticket, Sell_call_at="235")
    await button(ticket, "Edit the legs").click()
    first, second = (ticket.get_by_role("group", name=f"Leg {number}") for number in (1, 2))
    await fill(first, Ratio="2", Strike="225.1")
    await fill(second, Ratio="4")
    await ticket.get_by_role("radiogroup", name="Futures hedge").get_by_label("Buy").check()
    await fill(ticket, Delta="1.5", Futures_price="230", Quantity="10", Private_limit="-1.275")
    await expect(ticket.get_by_role("alert")).to_contain_text(re.compile(r"225\.1.*Rule 101A31\.E"))

    await fill(first, Strike="225")
    options = f"B1:{PUT}_S2:{CALL}"
    delta = (await served.read(lambda view: view.value(options))).delta * 2
    await expect(ticket.get_by_label("Delta")).to_have_attribute(
        "placeholder", f"neutral: buy {round(-delta, 2).normalize()}"
    )
    await expect(ticket).to_contain_text(
        "Buy 20 puts struck at 225, sell 40 calls struck at 235 and buy 15 LEG27 futures at 230."
    )
    await button(ticket, "Send RFQ").click()
    await expect(rfq_card(page, 1)).to_contain_text("Buy 20 +1 LEG27 27Jan27 225 Put Eur, -2")
    (rfq,) = await served.read(lambda view: view.rfqs())
    assert (rfq.series, rfq.quantity) == (f"B1:{PUT}_S2:{CALL}_B0.75:LEG27@230", 20)
    # Half of -1.275 is off the tick, so the limit takes the tick that is safe for a buyer.
    assert rfq.limit == Decimal("-0.65")


async def test_an_official_accepts_a_strategy_and_busts_all_its_legs(served):
    await served.send("ranch", "submit_rfq", id="r", series=FENCE, quantity=20, side="buy")
    page = await served.console("official")
    await expect(rows(page, "Queued RFQs")).to_contain_text(
        ["Buy 20LEG27 27Jan27 225/235 Fence Eur"]
    )
    await button(page, "Accept RFQ 1").click()
    await expect(rows(page, "Queued RFQs")).to_have_count(0)
    await served.advance(minutes=5)
    await served.trade(series=FENCE, price="0")
    await expect(rows(page, "All trades")).to_have_text([re.compile("Fence Eur200.000")])

    await button(page.get_by_label("All trades"), "Bust trade 1").click()
    await button(page.get_by_role("dialog"), "Bust trade").click()

    await expect(rows(page, "All trades")).to_have_count(0)
    assert await served.positions("ranch") == {}
