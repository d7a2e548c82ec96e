"""The console behind a proxy, on a machine whose clock jumps, and on a restored venue."""

import asyncio
import re
import shutil
from contextlib import asynccontextmanager, suppress

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import token
from tests.console.steps import button, connection, open_tab, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")

LET_MINUTES_PASS = """(minutes) => {
    const real = performance.now.bind(performance);
    performance.now = () => real() + 60_000 * minutes;
}"""


@asynccontextmanager
async def proxy_to(port, pattern, replacement):
    """A reverse proxy on loopback that rewrites the headers of requests. Yields its URL."""
    writers = []

    async def copy(reader, writer, rewrite):
        with suppress(ConnectionError):
            while data := await reader.read(65_536):
                writer.write(rewrite(data))
        writer.close()

    async def relay(from_browser, to_browser):
        from_venue, to_venue = await asyncio.open_connection("127.0.0.1", port)
        writers.extend([to_browser, to_venue])
        await asyncio.gather(
            copy(from_browser, to_venue, lambda data: re.sub(pattern, replacement, data)),
            copy(from_venue, to_browser, lambda data: data),
        )

    async with await asyncio.start_server(relay, "127.0.0.1", 0) as server:
        try:
            yield f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        finally:
            for writer in writers:
                writer.close()


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        pytest.param(rb"(Upgrade|Connection): .*\r\n", b"", "proxy.*Upgrade", id="drops Upgrade"),
        pytest.param(rb"(Host: [\d.]+):\d+", rb"\1", "Host", id="drops the port in Host"),
    ],
)
async def test_sign_in_names_what_a_proxy_drops(served, pattern, replacement, cause):
    page = await served.page()
    async with proxy_to(served.port, pattern, replacement) as url:
        await page.goto(f"{url}/#token={token('ranch')}")
        await expect(page.get_by_label("Token")).to_have_accessible_description(re.compile(cause))
        await page.close()


async def test_a_jump_of_the_browsers_clock_does_not_stop_it_resuming(served):
    page = await served.page()
    addresses = []
    page.on("websocket", lambda socket: addresses.append(socket.url))
    await served.console("ranch", page)

    await served.stop()
    await expect(connection(page)).to_have_text("Offline")
    await page.evaluate("const real = Date.now; Date.now = () => real() + 6 * 3_600_000; null")
    await served.start()

    await expect(connection(page)).to_have_text("Live")
    assert "after=" in addresses[-1]


@pytest.mark.parametrize("minutes_away", [0, 10])
async def test_a_restored_venue_that_has_passed_the_page_is_another_history(
    served, tmp_path_factory, minutes_away
):
    await served.open_series()
    await served.stop()
    backup = shutil.copytree(served.data, tmp_path_factory.mktemp("backup") / "data")
    await served.start()
    await served.trade("lost")
    page = await served.console("ranch")
    await open_tab(page, "Trades")
    await expect(rows(page, "All trades")).to_contain_text(["2.500"])
    await served.stop()
    await expect(connection(page)).to_have_text("Offline")
    await page.evaluate(LET_MINUTES_PASS, minutes_away)

    # The backup trades on another port first, so that its events outnumber the page's.
    port, served.port, served.data = served.port, 0, backup
    await served.start()
    for id in ("first", "second", "third"):
        await served.trade(id, price="3")
    await served.stop()
    served.port = port
    await served.start()

    await expect(page.get_by_role("alert")).to_contain_text("another history")
    await open_tab(page, "Trades")
    await expect(rows(page, "All trades")).to_have_text([re.compile("3.000")] * 3)
    await button(page, "Dismiss").click()
    await expect(page.get_by_role("alert")).to_have_count(0)
