"""What positions are worth, and the question that a safeguard asks."""

import re
from decimal import ROUND_HALF_UP, Decimal

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import CALL, CALL_NAME, PUT, STANDARD, STANDARD_NAME
from tests.console.steps import button, cells, estimate, fill, open_tab, open_ticket, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")


def rounded(number, step):
    return number.quantize(Decimal(step), ROUND_HALF_UP)


async def test_positions_show_cost_mark_profit_delta_and_the_pay_off(served):
    await served.open_series()
    await served.trade("first", price="2.5")
    await served.trade("second", price="3")
    await served.advance(hours=6)
    await served.send("clearing", "set_settlement", future="LEG27", price=236)
    await served.send("clearing", "set_option_settlement", series=CALL, price="5.5")
    await served.advance(hours=18)
    page = await served.console("ranch")
    await open_tab(page, "Positions")

    model = await served.read(lambda view: view.value(CALL))
    profit = f"+${rounded((model.value - Decimal('2.75')) * 40 * 400, '1'):,}"
    delta = f"+{rounded(model.delta * 40, '0.1')}"
    position, total = rows(page, "Positions").first, rows(page, "Positions").last
    value = str(rounded(model.value, "0.001"))
    # Exercise is not offered, since a European option cannot be exercised before its last day.
    await expect(cells(position)).to_have_text(
        [CALL_NAME, "+40", "2.750", "5.500", value, profit, delta, "Abandon"]
    )
    await expect(total).to_have_text(f"Total in LEG27{profit}{delta}")
    await expect(page.get_by_role("region", name="Pay-off at expiry")).to_contain_text(
        "Breaks even at 234. Worst: -$44,000. Best: unlimited."
    )

    await open_tab(page, "Expiries")
    await expect(rows(page, "Upcoming expiries")).to_contain_text(["236.000By 4.750"])
    await open_tab(page, "Reports")
    await fill(page.get_by_role("region", name="Reports"), Report="statement", To="2027-01-12")
    await expect(page.locator(".sheet")).to_contain_text("44,000.00")
    await fill(page.get_by_role("region", name="Reports"), Report="marks")
    await expect(page.locator(".sheet")).to_contain_text(re.compile(r"5\.5.*supplied"))


async def test_a_slipped_decimal_is_sent_only_by_the_confirming_button(served):
    await served.configure(safeguards=True)
    await served.open_series(PUT)
    page = await served.console("ranch")
    ticket = await open_ticket(page, "Order")
    model = rounded((await served.read(lambda view: view.value(PUT))).value, "0.001")

    await fill(ticket, Quantity="70", Price="45")
    await expect(estimate(ticket)).to_contain_text(
        [f"At the model value{model}pay ${model * 28_000:,.2f}", "45.000pay $1,260,000.00"]
    )
    await expect(ticket.get_by_role("status")).to_contain_text("Check the price")
    await page.keyboard.press("Enter")
    await expect(ticket.get_by_role("alert").locator("p")).to_have_text(
        re.compile(r"^Not sent\..*the premium for 70 would be \$1,260,000 instead of [$\d,]+\.$")
    )
    async with page.expect_response("**/v1/commands"):
        await page.keyboard.press("Enter")
    assert await served.read(lambda view: view.orders()) == []

    # The question is about one price, and goes when that is changed.
    await fill(ticket, Price="40")
    await expect(button(ticket, "Yes, the price is right")).to_be_hidden()
    await button(ticket, "Send order").click()
    await button(ticket, "Yes, the price is right").click()
    await expect(rows(page, "Live orders")).to_contain_text(["40.000"])


async def test_a_series_shows_its_smile_and_what_its_value_rests_on(served):
    for terms, price in [("220-P", "1.2"), ("226-P", "2.6"), ("234-C", "2.4"), ("240-C", "0.9")]:
        series = f"LEG27-20270205-{terms}-A"
        await served.send(
            "clearing", "set_option_settlement", series=series, price=price, date="2027-01-11"
        )
    await served.order("mm1", "buy", 1, "3", series=STANDARD)
    page = await served.console("mm2")
    await expect(page.get_by_role("heading", name=STANDARD_NAME)).to_be_visible()

    await open_tab(page, "Smile")
    smile = page.get_by_role("img", name="Volatility smile of LEG27 for 5 Feb 2027")
    await expect(smile.locator("circle")).to_have_count(4)
    await open_tab(page, "Value")
    await expect(page.get_by_role("tabpanel", name="Value")).to_contain_text(
        "Barone-Adesi and Whaley, with LEG27 at 230. "
        "The volatility is from options' settlements of 11 Jan 2027."
    )
