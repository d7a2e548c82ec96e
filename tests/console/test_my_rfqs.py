"""The hedger's screen: asking, watching the responses, taking the best and seeing the fill."""

import re
from decimal import Decimal

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import CALL, CALL_NAME, PUT, PUT_NAME
from tests.console.steps import (
    button,
    estimate,
    fill,
    open_tab,
    open_ticket,
    responses,
    rfq_card,
    rows,
)

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_trader_asks_watches_bots_respond_takes_the_best_and_sees_the_fill(served):
    await served.configure(acceptance="automatic")
    page = await served.console("ranch")
    ticket = await open_ticket(page, "RFQ")
    card = rfq_card(page, 1)

    async with served.market_maker("mm1"), served.market_maker("mm2", spread=0.2):
        await fill(ticket, Expiry="2027-01-27", Strike="228.5", Quantity="20")
        await ticket.get_by_label("Put", exact=True).check()
        await expect(ticket.get_by_role("status")).to_contain_text("Ready to send")
        await button(ticket, "Send RFQ").click()
        await expect(card).to_contain_text(f"Buy 20 {PUT_NAME}")
        await expect(card.get_by_role("timer")).to_have_text("5:00")
        await expect(responses(card)).to_have_count(2)
        (best, _), (second, _) = (await served.read(lambda view: view.book(PUT))).asks
        await expect(responses(card)).to_contain_text([f"{best:.3f}", f"{second:.3f}"])

        await button(card, "Take best").click()
        dialog = page.get_by_role("dialog")
        dollars = f"${best * 20 * Decimal(400):,.2f}"
        await expect(estimate(dialog).last).to_have_text(
            f"20 of 20 would fill at{best:.3f}pay {dollars}"
        )
        await button(dialog, "Set limit").click()
        await expect(card.get_by_role("status")).to_contain_text(f"Private limit {best:.3f}.")
        assert await served.positions("ranch") == {}

        await served.advance(minutes=5)
        await expect(card.get_by_role("status")).to_have_text(
            f"Bought 20 at {best:.3f}, paying {dollars}."
        )
    assert await served.positions("ranch") == {PUT: 20}


async def test_a_limit_in_the_ticket_pays_the_responders_prices_and_not_its_own(served):
    await served.request(account="mm2")
    await served.order("mm1", "sell", 20, "4.45")
    await served.order("mm2", "sell", 30, "4.5")
    page = await served.console("ranch")
    ticket = await open_ticket(page, "RFQ")

    await button(page, "New RFQ").click()
    await expect(ticket.get_by_label("Quantity")).to_be_focused()
    await fill(ticket, Quantity="70", Private_limit="5.5")
    await expect(estimate(ticket)).to_contain_text(
        [
            "At the limit5.500pay $154,000.00",
            "50 of 70 would fill at4.480pay $89,600.00",
            "the average of 20 at 4.450 and 30 at 4.500",
        ]
    )
    await button(ticket, "Send RFQ").click()
    status = rfq_card(page, 2).get_by_role("status")
    await expect(status).to_have_text(
        "Private limit 5.500. The RFQ is waiting for an official to accept it."
    )
    (_, accepted) = sorted(await served.read(lambda view: view.rfqs()), key=lambda rfq: rfq.rfq)
    await served.send("official", "accept_rfq", account="ranch", id=accepted.id)
    await expect(status).to_contain_text("it would buy 50 of 70 at an average of 4.480")

    # The result is told on whichever page is open, and is still there after a reload.
    await open_tab(page, "Positions")
    await served.advance(minutes=5)
    result = (
        "Bought 50 of 70 at an average of 4.480, paying $89,600.00 (20 at 4.450 and 30 at 4.500)."
    )
    await expect(page.get_by_role("contentinfo")).to_contain_text(f"Your RFQ 2: {result}")
    await page.reload()
    await expect(status).to_have_text(f"{result} The other 20 did not trade.")


async def test_a_click_on_a_price_in_my_interval_sets_my_limit(served):
    await served.request(quantity=25, side="buy")
    await served.order("mm1", "sell", 20, "2.5")
    await served.order("ranch", "sell", 10, "3")
    page = await served.console("ranch")
    card, dialog = rfq_card(page, 1), page.get_by_role("dialog")

    # The requester's own offer is in the book, and is no response.
    await expect(rows(page, "Depth")).to_have_count(2)
    await expect(responses(card)).to_have_text(["20 at 2.500"])
    await expect(page.locator(".figures")).to_contain_text("Responses1")

    await rows(page, "Depth").get_by_text("2.500").click()
    await expect(dialog).to_have_accessible_name(f"Buy 25 {CALL_NAME}")
    await expect(estimate(dialog).last).to_contain_text("20 of 25 would fill")
    await dialog.get_by_label("All or none").check()
    await expect(estimate(dialog).last).to_have_text("Nothing would fill now")
    await served.order("mm2", "sell", 20, "2.5")
    await expect(estimate(dialog).last).to_contain_text("25 of 25 would fill")
    await button(dialog, "Set limit").click()
    await expect(card.get_by_role("status")).to_contain_text("Private limit 2.500, all or none.")

    await button(card, "Change the limit of RFQ 1").click()
    await dialog.get_by_label("Private limit").fill("2.4")
    await button(dialog, "Set limit").click()
    await expect(card.get_by_role("status")).to_contain_text("nothing would trade")
    await served.advance(minutes=5)
    await expect(card.get_by_role("status")).to_contain_text("No trade within the limit of 2.400")


async def test_what_a_limit_missed_can_be_ordered_once_from_its_card(served):
    await served.request(quantity=30, side="buy", limit="2.5")
    await served.order("mm1", "sell", 20, "2.5")
    await served.order("mm2", "sell", 50, "2.6")
    page = await served.console("ranch")
    card = rfq_card(page, 1)
    await expect(card).to_have_attribute("data-tone", "short")
    await served.advance(minutes=5)

    await button(card, "Buy 10 now…").click()
    ticket = page.get_by_role("form", name="Order ticket")
    await expect(estimate(ticket).last).to_have_text("10 of 10 would fill at2.600pay $10,400.00")
    await button(ticket, "Send order").click()

    await expect(button(card, "Buy 10 now…")).to_be_hidden()
    assert await served.positions("ranch") == {CALL: 30}


async def test_an_order_in_my_interval_carries_my_priority_unless_i_say_not(served):
    await served.request()
    page = await served.console("ranch")
    ticket = await open_ticket(page, "Order")

    await fill(ticket, Quantity="10", Price="2")
    await button(ticket, "Send order").click()
    await expect(rows(page, "Live orders")).to_have_count(1)
    await expect(rfq_card(page, 1)).to_contain_text("It has a visible order")
    await fill(ticket, Quantity="10", With_the_priority_of="")
    await button(ticket, "Send order").click()
    await expect(rows(page, "Live orders")).to_have_count(2)

    assert [order.rfq for order in await served.read(lambda view: view.orders())] == [1, None]


async def test_an_official_takes_a_bid_for_a_customer_in_an_open_series(served):
    await served.open_series()
    await served.order("mm1", "buy", 20, "2.4")
    await served.order("mm1", "sell", 20, "2.6")
    page = await served.console("official")
    await open_tab(page, "Customer RFQs")
    await page.get_by_label("Customer", exact=True).select_option("ranch")
    card, dialog = rfq_card(page, 1), page.get_by_role("dialog")

    # The RFQ stated no side, so it may take either.
    await expect(responses(card, "Offers")).to_have_text(["20 at 2.600"])
    await button(card, "Take best bid").click()
    await expect(dialog).to_have_accessible_name(f"Sell 20 {CALL_NAME} for ranch")
    await expect(estimate(dialog).last).to_contain_text("receive $19,200.00")
    await button(dialog, "Sell now").click()

    await expect(card.get_by_role("status")).to_have_text("Sold 20 at 2.400, receiving $19,200.00.")
    assert await served.positions("ranch") == {CALL: -20}


async def test_a_requester_is_told_why_its_rfq_was_rejected(served):
    page = await served.console("ranch")
    await served.send("ranch", "submit_rfq", id="r", series=CALL, quantity=20)
    await served.send("official", "reject_rfq", account="ranch", id="r", note="wrong month")

    await expect(rfq_card(page, 1)).to_contain_text(re.compile("Cancelled.*Rejected: wrong month"))


async def test_the_bar_does_not_show_yesterdays_result_as_todays(served):
    await served.request(side="buy", limit=3)
    page = await served.console("ranch")
    result = page.locator(".last-action")
    await served.advance(minutes=5)
    await expect(result).to_have_text("08:50:00 Your RFQ 1: Nothing traded.")

    await served.advance(days=1)

    await expect(result).to_be_empty()
