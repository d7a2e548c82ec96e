"""Double clicks, lost answers, silence, hostile text and more rows than fit."""

import asyncio
import re
from pathlib import Path

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

import flexengine
from flexengine.core.codec import EVENTS
from tests.console.browser_venue import ACCOUNTS, CALL, CALL_NAME, HOSTILE, PUT, settings
from tests.console.steps import button, confirm, connection, fill, open_tab, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")


async def test_a_double_click_or_a_lost_answer_sends_once(served):
    await served.open_series()
    for account in ("mm1", "mm2"):
        await served.send(account, "submit_rfq", id="r", series=PUT, quantity=20)
    page = await served.console("official")
    sent = []

    async def lose_the_second_answer(route):
        sent.append(route.request.post_data_json)
        answer = await route.fetch()
        await (route.abort() if len(sent) == 2 else route.fulfill(response=answer))

    await page.route("**/v1/commands", lose_the_second_answer)

    # Between the two clicks, the next RFQ's button moves under the pointer.
    await button(page, "Accept RFQ 2").click()
    await expect(rows(page, "Queued RFQs")).to_have_count(1)
    await page.mouse.down(click_count=2)
    await page.mouse.up(click_count=2)
    await expect(button(page, "Accept RFQ 3")).to_be_focused()

    await open_tab(page, "Voice trade")
    voice = page.get_by_role("form", name="Voice trade ticket")
    await fill(voice, Series=CALL, Buyer="ranch", Seller="mm1", Quantity="15", Price="2.5")
    await button(voice, "Record trade").dblclick()
    await page.keyboard.press("Enter")
    await expect(voice.get_by_role("status")).to_contain_text("Trade 1:")
    assert [command["type"] for command in sent] == ["accept_rfq", "record_trade", "record_trade"]
    assert sent[1] == sent[2]
    assert sent[0]["request_id"] != sent[1]["request_id"]
    assert len(await served.read(lambda view: view.trades())) == 1


async def test_silence_counts_as_a_lost_connection_and_revocation_signs_out(served):
    page = await served.page()
    reachable, passing = asyncio.Event(), set()

    async def relay(socket):
        if not reachable.is_set():
            return await socket.close()
        passing.add(socket)
        socket.connect_to_server().on_message(lambda each: socket in passing and socket.send(each))

    await page.route_web_socket(re.compile("/v1/stream"), relay)
    reachable.set()
    await served.open_series()
    await served.console("mm1", page)
    await page.get_by_role("tab", name="Order", exact=True).click()
    order = page.get_by_role("form", name="Order ticket")
    await fill(order, Quantity="10", Price="2")

    reachable.clear()
    passing.clear()
    await served.trade()
    await expect(connection(page)).to_have_text("Offline")
    # HTTP still works, so only the page itself keeps this order back.
    await page.keyboard.press("Enter")
    await button(order, "Send order").click(force=True)
    reachable.set()
    await expect(connection(page)).to_have_text("Live")
    await expect(rows(page, "Trades in this series")).to_have_count(1)
    await expect(page.get_by_text("Short 20")).to_be_visible()
    await expect(order.get_by_label("Quantity")).to_have_value("10")
    assert await served.read(lambda view: view.orders()) == []

    await served.server.reconfigure(settings({n: a for n, a in ACCOUNTS.items() if n != "mm1"}))
    await expect(page.get_by_label("Token")).to_have_accessible_description(re.compile("revoked"))


async def test_hostile_names_and_notes_stay_text(served):
    await served.open_series()
    await served.trade(id=HOSTILE, buyer=HOSTILE)
    await served.send(HOSTILE, "submit_rfq", id=HOSTILE, series=PUT, quantity=20)
    page = await served.console("official")
    note = "</td><script>alert(2)</script>"

    await expect(rows(page, "Queued RFQs")).to_contain_text([HOSTILE])
    await expect(rows(page, "All trades")).to_contain_text([HOSTILE])
    await confirm(page, "Reject RFQ 2", "Reject RFQ", Note_for_the_record=note)
    await expect(page.get_by_role("contentinfo")).to_contain_text(note)
    for tab in ("Positions", "Control", "Reports"):
        await open_tab(page, tab)
        await expect(page.get_by_role("cell", name=HOSTILE).first).to_be_visible()
    await open_tab(page, "Audit")
    await page.get_by_label("Search the audit trail").fill("ALERT(2)")
    await expect(rows(page, "Events")).to_have_count(1)
    await expect(rows(page, "Events")).to_contain_text([note])
    await expect(page.get_by_role("region", name="As recorded")).to_contain_text(HOSTILE)
    await page.get_by_label("Search the audit trail").fill(f"{CALL_NAME.lower()} report")
    await expect(rows(page, "Events")).to_contain_text([f"bought by {HOSTILE}"])
    await expect(page.locator("body script, img[src=x]")).to_have_count(0)

    policy = (await page.request.get(served.url)).headers["content-security-policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
    words = await page.evaluate(
        "import('./js/venue/describe.js').then(module => module.EVENT_TYPES)"
    )
    assert words == sorted(EVENTS)


async def test_a_long_board_holds_only_the_rows_in_sight(served):
    for strike in range(150, 270):
        await served.request(f"LEG27-20270120-{strike}-C-E")
    page = await served.console("clearing")
    board = rows(page, "Series in use")
    await expect(page.get_by_role("heading", name=re.compile("Board ?120"))).to_be_visible()
    assert await board.count() < 40

    for key in ("b", "End", "ArrowUp"):
        await page.keyboard.press(key)
    await expect(page.get_by_role("row", selected=True)).to_contain_text("268 Call")
    await expect(page.get_by_role("row", selected=True)).to_be_in_viewport(ratio=0.9)
    await expect(page.get_by_role("heading", name="268 Call")).to_be_visible()
    await page.keyboard.type("/199 call")
    await expect(board).to_have_text([re.compile("199 Call")])


async def test_no_module_can_turn_text_into_markup():
    sinks = re.compile(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|DOMParser|eval\(")
    modules = list((Path(flexengine.__file__).parent / "console").rglob("*.js"))
    assert modules
    assert [each.name for each in modules if sinks.search(each.read_text("utf-8"))] == []
