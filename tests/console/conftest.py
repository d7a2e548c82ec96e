import shutil

import pytest
import pytest_asyncio

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
# Each of these starts a process for every window that no test uses.
FLAGS.append(
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess"
)


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def chromium():
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH")
    from playwright.async_api import async_playwright

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        await browser.close()


@pytest_asyncio.fixture(loop_scope="session")
async def served(chromium, tmp_path):
    from tests.console.browser_venue import BrowserVenue

    served = BrowserVenue(chromium, tmp_path)
    await served.start()
    try:
        await served.send(
            "clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11"
        )
        yield served
    finally:
        await served.close()
    assert served.errors == []
