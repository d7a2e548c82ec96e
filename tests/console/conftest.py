import shutil

import pytest
import pytest_asyncio

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.skip("there is no Chromium on PATH")
    from playwright.async_api import async_playwright

    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        await browser.close()


@pytest_asyncio.fixture(loop_scope="module")
async def pit(browser, tmp_path):
    from tests.console.pit import Pit

    pit = Pit(browser, tmp_path)
    await pit.start()
    try:
        await pit.send("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
        yield pit
    finally:
        await pit.close()
    assert pit.errors == []
