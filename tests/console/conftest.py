import shutil

import pytest
import pytest_asyncio

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
# Each of these starts a process for every window that no test uses.
FLAGS.append(
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess"
)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def context():
    """In Tokyo, where it is already tomorrow, to show that the browser's zone has no effect."""
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH")
    from playwright.async_api import async_playwright

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        size = {"width": 1366, "height": 768}
        yield await browser.new_context(viewport=size, timezone_id="Asia/Tokyo")
        await browser.close()


@pytest_asyncio.fixture(loop_scope="module")
async def pit(context, tmp_path):
    from tests.console.pit import Pit

    pit = Pit(context, tmp_path)
    await pit.start()
    try:
        await pit.send("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
        yield pit
    finally:
        await pit.close()
    assert pit.errors == []
