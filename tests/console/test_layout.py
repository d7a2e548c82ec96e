"""The page fits the screen in whatever font the machine has."""

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import HOSTILE, PUT
from tests.console.steps import button, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")

CUT_SHORT = """cells => cells.filter(cell => {
    const words = document.createRange();
    words.selectNodeContents(cell);
    const {paddingLeft, paddingRight} = getComputedStyle(cell);
    const padding = parseFloat(paddingLeft) + parseFloat(paddingRight);
    const room = cell.getBoundingClientRect().width - padding;
    return !cell.children.length && words.getBoundingClientRect().width > room + 0.05;
}).map(cell => cell.textContent)"""


@pytest.mark.parametrize(("account", "size"), [("official", (1366, 768)), ("ranch", (1920, 1080))])
async def test_no_heading_or_figure_is_cut_short(served, account, size):
    await served.open_series()
    await served.trade()
    await served.request(PUT)
    page = await served.console(account)
    await page.set_viewport_size({"width": size[0], "height": size[1]})
    await expect(rows(page, "Series in use")).to_have_count(2)
    cells = page.locator("th:visible, td:visible")
    cut = set()
    for each in await page.get_by_role("tablist", name="Pages").get_by_role("tab").all():
        await each.click()
        for tab in await page.locator("main [role=tab]:visible").all() or [each]:
            await tab.click()
            cut.update(await cells.evaluate_all(CUT_SHORT))
    assert cut - {HOSTILE} == set()  # That account has a name too long for any column.


async def test_the_header_keeps_to_one_line_on_a_laptop(served):
    page = await served.console("official")
    pages = await page.get_by_role("tablist", name="Pages").bounding_box()
    sign_out = await button(page, "Sign out").bounding_box()
    assert sign_out["y"] < pages["y"] + pages["height"]
