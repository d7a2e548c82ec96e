"""The page fits a laptop, a desktop and a tablet, in whatever font the machine has."""

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import CALL, HOSTILE, LAPTOP, PUT, STANDARD, TABLET
from tests.console.steps import button, fill, open_ticket, rfq_card, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")

SIZES = [TABLET, {"width": 1200, "height": 700}, LAPTOP, {"width": 1920, "height": 1080}]
FINGER_PIXELS = 44

# Text with a digit in it is cut short if it reaches past the side of a box that hides or scrolls
# what overflows, or past the window.
CUT_SHORT = """async () => {
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    const cut = [];
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const text = texts.currentNode;
        if (!/\\d/.test(text.data) || !text.parentElement.checkVisibility()) continue;
        const range = document.createRange();
        range.selectNodeContents(text);
        const { left, right, width } = range.getBoundingClientRect();
        const boxes = [{ left: 0, right: innerWidth }];
        for (let box = text.parentElement; box; box = box.parentElement) {
            const clips = getComputedStyle(box).overflowX !== "visible";
            if (clips) boxes.push(box.getBoundingClientRect());
        }
        const overflows = (box) => left < box.left - 1 || right > box.right + 1;
        if (width && boxes.some(overflows)) cut.push(text.data);
    }
    return cut;
}"""
TOO_SMALL = """(controls, least) => controls
    .filter((control) => Math.min(control.offsetWidth, control.offsetHeight) < least)
    .map((control) => control.ariaLabel ?? control.textContent)"""


async def busy_day(served):
    """Long prices, a long strategy's name, an interval and a queue."""
    await served.open_series()
    await served.trade(price="123.475")
    await served.trade("american", series=STANDARD, price="112.025")
    await served.order("mm1", "sell", 1000, "123.475", series=CALL)
    await served.request(PUT, side="buy")
    await served.order("mm1", "sell", 20, "112.025", series=PUT)
    odd_legs = f"B3:{CALL}_S2:{PUT}_B0.35:LEG27@232.025"
    await served.send("ranch", "submit_rfq", id="first", series=odd_legs, quantity=1000)
    await served.send("mm2", "submit_rfq", id="second", series=PUT, quantity=20)


@pytest.mark.parametrize("account", ["official", "ranch"])
async def test_no_time_or_price_is_cut_short(served, account):
    await busy_day(served)
    page = await served.console(account)
    await expect(rows(page, "Series in use")).to_have_count(4)
    cut = set()

    async def measure():
        for size in SIZES:
            await page.set_viewport_size(size)
            cut.update((size["width"], text) for text in await page.evaluate(CUT_SHORT))

    for tab in await page.get_by_role("tablist", name="Activity").get_by_role("tab").all():
        await tab.click()
        await measure()
    for tab in (await page.get_by_role("tablist", name="Pages").get_by_role("tab").all())[1:]:
        await tab.click()
        await expect(page.locator("tbody td:visible").first).to_be_visible()
        await measure()

    # That account's name has a digit in it, and is too long for any column.
    assert {(width, text) for width, text in cut if text != HOSTILE} == set()


async def test_a_tablet_keeps_the_queue_and_prices_in_view_with_buttons_for_a_finger(served):
    await busy_day(served)
    page = await served.console("official")
    await page.set_viewport_size(TABLET)

    await expect(button(page, "Accept RFQ 3")).to_be_in_viewport(ratio=1)
    for price in ("112.025", "123.475"):
        await expect(rows(page, "Series in use").get_by_text(price).last).to_be_in_viewport(ratio=1)
    controls = page.locator("button:visible, select:visible, .choices label:visible")
    assert await controls.evaluate_all(TOO_SMALL, FINGER_PIXELS) == []


async def test_a_tablet_shows_the_whole_card_of_an_rfq_that_was_just_sent(served):
    await served.request(CALL)
    page = await served.console("ranch")
    await page.set_viewport_size(TABLET)
    ticket = await open_ticket(page, "Strategy")
    await fill(ticket, Expiry="2027-01-27", Buy_put_at="225", Sell_call_at="235", Quantity="20")
    await expect(ticket.get_by_role("status")).to_contain_text("Ready to send")
    await page.evaluate("scrollTo(0, 200)")

    await button(ticket, "Send RFQ").click()

    await expect(rfq_card(page, 2)).to_be_in_viewport(ratio=1)
    assert await page.evaluate("scrollY") == 0


async def test_the_header_keeps_to_one_line_on_a_laptop(served):
    page = await served.console("official")
    pages = await page.get_by_role("tablist", name="Pages").bounding_box()
    sign_out = await button(page, "Sign out").bounding_box()
    assert sign_out["y"] < pages["y"] + pages["height"]
