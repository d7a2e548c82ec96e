"""An official's console in Chromium, with 500 active series and 1,000 events a second."""

import itertools
import random
import shutil
import statistics
import time
from collections.abc import Iterator
from typing import Any

from bench.market import TICK, flexible_series, trader
from bench.measure import Effort, Figure, Unavailable, require
from bench.servers import HOST, Server, token, venue

SERIES = 500
EVENTS_PER_SECOND = 1_000
SECONDS = 30
MAKERS = 3

_BATCHES_PER_SECOND = 50
_BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

# The board scrolls all the while, so that there is something new to draw in every frame.
_RECORD = """async () => {
    const { on } = await import("./js/venue/connection.js");
    const seen = (window.seen = { events: 0, frames: [], longTasks: 0 });
    on("event", () => seen.events++);
    const count = (list) => (seen.longTasks += list.getEntries().length);
    new PerformanceObserver(count).observe({ type: "longtask" });
    const board = document.querySelector(".board .table");
    const frame = (now) => {
        board.scrollTop = (now / 5) % 10000;
        seen.frames.push(now);
        requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
}"""
_CAUGHT_UP = """async (sent) => {
    for (let waits = 0; seen.events < sent && waits < 3000; waits++) {
        await new Promise((wake) => setTimeout(wake, 10));
    }
    return { ...seen, elements: document.querySelectorAll("*").length };
}"""


def console(effort: Effort) -> list[Figure]:
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if path is None:
        raise Unavailable("there is no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    series, seconds = flexible_series(SERIES), effort.size(SECONDS, least=3)
    with venue() as server, sync_playwright() as playwright:
        # Half are open and trade; half count down, with an indicative price.
        server.open(*series[::2])
        server.request_quotes(series[1::2])
        flow = _flow(series)
        _send(server, flow, SERIES * MAKERS * 2)

        browser = playwright.chromium.launch(executable_path=path, args=_FLAGS)
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        errors: list[object] = []
        page.on("pageerror", errors.append)
        page.goto(f"http://{HOST}:{server.port}/#token={token('official')}")
        page.locator(f'.board table[aria-rowcount="{SERIES + 1}"]').wait_for()
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        page.evaluate(_RECORD)
        # The same scrolling with no events shows what the machine itself allows.
        time.sleep(seconds / 3)
        quiet = page.evaluate("seen.longTasks = 0, seen.frames.splice(0)")
        began, busy = time.monotonic(), -_busy_seconds(tools)
        sent = _load(server, flow, seconds)
        ended = time.monotonic()
        seen = page.evaluate(_CAUGHT_UP, sent)
        lag, busy = time.monotonic() - ended, busy + _busy_seconds(tools)
        browser.close()

    rate = sent / (ended - began)
    require(not errors, f"the page failed: {errors}")
    require(seen["events"] == sent, f"{sent} events were sent, and the page had {seen['events']}")
    require(rate > 0.9 * EVENTS_PER_SECOND, f"only {rate:,.0f} events a second could be sent")
    return [_figure(seen, quiet, rate, busy / (ended - began + lag), lag)]


def _figure(
    seen: dict[str, Any], quiet: list[float], rate: float, busy: float, lag: float
) -> Figure:
    median, slowest = _frame_times(seen["frames"])
    quiet_median, quiet_slowest = _frame_times(quiet)
    detail = (
        f"{rate:,.0f} events/s; median frame {median:.1f} ms; with no events, "
        f"{quiet_median:.1f} ms and {quiet_slowest:.1f} ms; {seen['longTasks']} tasks over 50 ms; "
        f"main thread {busy:.0%} busy; caught up {lag * 1000:.0f} ms after the last event; "
        f"{seen['elements']:,} elements"
    )
    label = "Console frame time, 99th percentile, scrolling 500 active series"
    return Figure("console_frame_p99", label, slowest, " ms", detail)


def _frame_times(frames: list[float]) -> tuple[float, float]:
    """The median and the 99th percentile, in milliseconds."""
    gaps = [later - earlier for earlier, later in itertools.pairwise(frames)]
    return statistics.median(gaps), statistics.quantiles(gaps, n=100, method="inclusive")[-1]


def _busy_seconds(tools: Any) -> float:
    metrics = tools.send("Performance.getMetrics")["metrics"]
    return float(next(each["value"] for each in metrics if each["name"] == "TaskDuration"))


def _flow(series: list[str]) -> Iterator[dict[str, Any]]:
    """Each maker requotes every series in turn, and about one quote in ten is traded against."""
    chance, ids = random.Random(1), map(str, itertools.count())
    for maker in itertools.cycle(range(1, MAKERS + 1)):
        for symbol in chance.sample(series, len(series)):
            bid, ask = (str(TICK * (100 + sign * chance.randint(1, 8))) for sign in (-1, 1))
            quote = {"bid": bid, "bid_quantity": 50, "ask": ask, "ask_quantity": 50}
            common = {"series": symbol, "account": trader(maker)}
            yield {"type": "place_quote", "id": next(ids), **common, **quote}
            if chance.random() < 0.1:
                order = {"side": "buy", "quantity": 10, "price": ask, "account": trader(0)}
                yield {"type": "place_order", "id": next(ids), **common, **order}


def _send(server: Server, flow: Iterator[dict[str, Any]], at_least: int) -> int:
    """Returns the number of events, which is `at_least` or a few more."""
    count = 0
    while count < at_least:
        # A requote is two cancellations and two acceptances.
        commands = list(itertools.islice(flow, min(1_000, (at_least - count) // 4 + 1)))
        events = server.call("official", "/v1/commands", commands).json()["events"]
        require(all(each["type"] != "rejected" for each in events), "a command was refused")
        count += len(events)
    return count


def _load(server: Server, flow: Iterator[dict[str, Any]], seconds: int) -> int:
    began, sent = time.monotonic(), 0
    while (elapsed := time.monotonic() - began) < seconds:
        sent += _send(server, flow, int(elapsed * EVENTS_PER_SECOND) - sent)
        time.sleep(max(0, elapsed + 1 / _BATCHES_PER_SECOND - (time.monotonic() - began)))
    return sent


if __name__ == "__main__":
    import sys

    for found in console(Effort(float(sys.argv[1]) if sys.argv[1:] else 1, 1)):
        print(f"{found.label}: {found.value:.1f}{found.unit}\n{found.detail}")
