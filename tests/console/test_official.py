"""An official's day, in a real browser against a served venue."""

import asyncio
import re

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import ACCOUNTS, CALL, CALL_NAME, PUT, token
from tests.console.steps import (
    button,
    cells,
    confirm,
    connection,
    fill,
    open_tab,
    open_ticket,
    rows,
)

pytestmark = pytest.mark.asyncio(loop_scope="session")

COUNT_RINGS = """
    window.tones = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { window.tones++; start.call(this, when); };
"""


async def test_a_wrong_token_is_refused_and_the_right_one_shows_chicagos_time(served):
    page = await served.page()
    await page.goto(served.url)
    field = page.get_by_label("Token")

    await expect(field).to_be_focused()
    await page.keyboard.type("wrong\n")
    await expect(field).to_have_accessible_description(re.compile("not know"))
    await field.fill(token("official"))
    await page.keyboard.press("Enter")

    await expect(page.get_by_role("timer")).to_contain_text("08:45:00Tue 12 Jan 2027")
    cattle = page.get_by_role("listitem").filter(has_text="Live Cattle")
    await expect(cattle).to_contain_text("RFQs open for 3h 50m")


async def test_an_rfq_is_sent_and_accepted_from_the_keyboard_alone(served):
    page = await served.console("official")
    ticket = page.get_by_role("form", name="RFQ ticket")
    await expect(ticket.get_by_role("option", name="20 Jan 2027")).to_be_attached()

    await page.keyboard.press("r")
    call, european, buy = "c", "e", "b"
    for typed in ("ranch", "LEG27", "20 Jan", "231.25", call, european, buy, "20"):
        await page.keyboard.type(typed)
        await page.keyboard.press("Tab")
    await page.keyboard.type("3")
    await expect(ticket.get_by_role("status")).to_contain_text("A new series")
    await page.keyboard.press("Enter")
    await expect(rows(page, "Queued RFQs")).to_contain_text([f"ranchBuy 20{CALL_NAME}"])
    for key in ("Escape", "a", "Enter"):
        await page.keyboard.press(key)

    await expect(rows(page, "Series in use")).to_contain_text([f"{CALL_NAME}Flexible5:00"])
    (rfq,) = await served.read(lambda view: view.rfqs())
    assert (rfq.state, rfq.limit, rfq.price) == ("accepted", 3, None)


async def test_an_interval_counts_down_and_ends_with_a_bell_and_an_opening_trade(served):
    await served.request(side="buy", price=9)
    page = await served.page()
    await page.add_init_script(COUNT_RINGS)
    await served.console("official", page)
    board = cells(rows(page, "Series in use"))
    await expect(board).to_have_text([CALL_NAME, "5:00", "0", "\N{EN DASH}", "9.000", "", "", ""])
    await expect(rows(page, "RFQs in this series")).to_contain_text(["Buy 20 at 9.000"])

    await served.advance(seconds=61)
    await served.order("mm1", "sell", 30, "2.5")
    await expect(board).to_have_text([CALL_NAME, "3:59", "1", "2.500", "9.000", "2.500", "", ""])
    await expect(cells(rows(page, "Depth").first)).to_have_text(["20", "9.000", "2.500", "30"])
    assert await page.evaluate("tones") == 0

    await button(page, "Skip to the next timer").click()
    await expect(page.get_by_role("status", name="Latest signal")).to_have_text(
        f"08:50:00 Interval ended: {CALL_NAME} is open · RFQ 1 accepted by official"
    )
    assert await page.evaluate("tones") > 0
    tape = rows(page, "Trades in this series")
    await expect(cells(tape)).to_have_text(["08:50:00", "20", "2.500", "Opening", "Bust"])
    picture = page.get_by_role("img", name="Today's bid, offer and 1 trade")
    await expect(picture.locator("rect.span, circle.trade")).to_have_count(2)
    await expect(page.get_by_text("the right to buy one February 2027 Live Cattle")).to_be_visible()


async def test_the_chart_draws_a_price_that_the_venue_has_not_yet_sampled(served):
    await served.request()
    await served.order("mm1", "sell", 30, "2.5")
    page = await served.page()
    await page.route("**/best-prices*", lambda route: route.fulfill(json={"best_prices": []}))
    await served.console("official", page)
    picture = page.get_by_role("img", name="Today's bid, offer and 0 trades, from 2.5")
    await expect(picture).to_be_visible()

    await served.advance(minutes=2)

    await page.wait_for_function("() => document.querySelector('path.ask').getBBox().width > 50")


async def test_the_page_catches_up_with_what_it_missed_during_a_restart(served):
    await served.open_series()
    page = await served.console("official")
    voice = await open_ticket(page, "Voice trade")
    tape = rows(page, "Trades in this series")
    await fill(voice, Buyer="ranch", Seller="mm2", Quantity="15", Price="2.5")
    await button(voice, "Record trade").click()
    await expect(tape).to_contain_text(["Voice"])

    await served.stop()
    await expect(connection(page)).to_have_text("Offline")
    await expect(page.get_by_role("alert")).to_contain_text("Connection lost")
    await expect(button(voice, "Record trade")).to_be_disabled()

    # The venue trades on another port first, so that the page is sure to miss something.
    port, served.port = served.port, 0
    await served.start()
    await served.trade("missed")
    await served.send("deputy", "halt", product="HE")
    await served.stop()
    served.port = port
    await served.start()
    await expect(connection(page)).to_have_text("Live")
    await expect(button(voice, "Record trade")).to_be_enabled()
    await served.trade("afterwards")

    await expect(tape).to_have_count(3)
    await expect(rows(page, "All trades")).to_have_count(3)
    volume = cells(rows(page, "Series in use")).last
    await expect(volume).to_have_text("55")
    await open_tab(page, "Alerts")
    await expect(rows(page, "Alerts").filter(has_text="HE halted by deputy")).to_have_count(1)
    await open_tab(page, "Signals")
    await expect(rows(page, "Signals")).to_have_count(1)


async def test_the_queue_leads_with_what_can_be_accepted_and_says_when_the_rest_can(served):
    lumber, hogs = "LBSH27-20270120-550-C-E", "HEG27-20270120-85-P-E"
    for id, series in enumerate([lumber, hogs, CALL, PUT]):
        await served.send("ranch", "submit_rfq", id=str(id), series=series, quantity=20)
    await served.send("official", "halt", product="HE")
    page = await served.console("official")
    actions = rows(page, "Queued RFQs").locator(".actions")

    await expect(rows(page, "Queued RFQs")).to_contain_text(["231.25", "LBS", "HE", "228.5"])
    await expect(actions.locator(".waits")).to_have_text(
        ["", "From 09:10", "After the halt", "After RFQ 3"]
    )
    await expect(actions.get_by_role("button", name="Accept")).to_have_count(1)

    await served.send("official", "resume", product="HE")
    await button(page, "Accept RFQ 3").click()
    await expect(rows(page, "Queued RFQs")).to_contain_text(["HE", "228.5", "LBS"])


async def test_the_audit_trail_can_hide_quotes(served):
    await served.open_series()
    await served.order("mm2", "buy", 10, "1")
    for id, bid in [("first", "2"), ("second", "2.1")]:
        await served.send("mm1", "place_quote", id=id, series=CALL, bid=bid, bid_quantity=10)
    page = await served.console("official")
    await open_tab(page, "Audit")
    events = rows(page, "Events")
    await expect(events.filter(has_text="from mm1")).to_have_count(3)

    await page.get_by_label("Hide quotes").check()

    await expect(events.filter(has_text="from mm1")).to_have_count(0)
    await expect(events.filter(has_text="from mm2")).to_have_count(1)


async def test_a_trade_between_accounts_with_one_owner_is_an_alert(served):
    owned = {"owners": ["smith"]}
    await served.configure(accounts=ACCOUNTS | {"mm1": owned, "mm2": owned})
    await served.open_series()
    page = await served.console("official")

    await served.trade(buyer="mm1", seller="mm2")

    await open_tab(page, "Alerts")
    await expect(rows(page, "Alerts")).to_contain_text(["between mm1 and mm2, both owned by smith"])


async def test_two_consoles_stay_in_step(served):
    await served.advance(hours=23, minutes=30)
    for account in ("ranch", "mm1"):
        await served.send(account, "submit_rfq", id="r", series=CALL, quantity=20)
    await served.advance(minutes=30)
    await served.send("mm2", "submit_rfq", id="r", series=PUT, quantity=20)
    one, other = await served.console("official"), await served.page()
    await other.add_init_script(COUNT_RINGS)
    await served.console("deputy", other)
    assert "token" not in one.url

    async def both_show(locate, texts):
        await asyncio.gather(*(expect(locate(page)).to_have_text(texts) for page in (one, other)))

    await both_show(lambda page: rows(page, "Queued RFQs").locator(".place"), ["=1", "=1", "3"])
    await button(other, "Accept RFQ 2").click()
    await confirm(one, "Reject RFQ 1", "Reject RFQ")
    await both_show(lambda page: rows(page, "Queued RFQs").locator(".place"), ["1"])

    await confirm(other, "Halt Live Cattle", "Halt LE")
    await both_show(
        lambda page: rows(page, "Series in use").locator(".state"), ["5:00 halted", "Not open"]
    )
    await confirm(one, "Resume Live Cattle", "Resume LE")
    await button(other, "Bell on").click()
    await asyncio.gather(
        both_show(lambda page: page.locator(".lit .signal-text"), re.compile("Interval ended")),
        button(other, "Skip to the next timer").click(),
    )
    await both_show(lambda page: page.get_by_role("timer").locator("time"), "08:50:00")
    assert await other.evaluate("tones") == 0
    await expect(button(other, "Bell muted")).to_be_visible()

    await served.trade()
    await button(one.get_by_label("All trades"), "Bust trade 1").click()
    await expect(rows(other, "All trades")).to_have_count(1)
    await button(one.get_by_role("dialog"), "Bust trade").click()
    await both_show(lambda page: rows(page, "All trades"), [])
    await both_show(lambda page: cells(rows(page, "Series in use").first).last, "")

    await button(one, "Dark theme").click()
    await expect(one.locator("html")).to_have_css("color-scheme", "dark")
    await one.get_by_label("Clock speed").select_option("60")
    await expect(other.get_by_label("Clock speed")).to_have_value("60")
    await button(one, "Run").click()
    await expect(button(other, "Pause")).to_be_visible()
    await expect(other.get_by_role("timer")).not_to_contain_text("08:50:00")


async def test_the_ticket_previews_an_rfq_and_puts_refusals_beside_their_fields(served):
    await served.request()
    page = await served.console("official")
    ticket = page.get_by_role("form", name="RFQ ticket")
    outcome = ticket.get_by_role("status")

    async def refused(label, words):
        field = ticket.get_by_label(label, exact=True)
        await expect(field).to_have_accessible_description(re.compile(words))
        await expect(field).to_have_attribute("aria-invalid", "true")

    await button(page, "New RFQ").click()
    await expect(outcome).to_have_text("Still needed: account, quantity.")
    await fill(ticket, Account="mm1", Quantity="20")
    await expect(outcome).to_contain_text("would join the interval")
    offered = await ticket.get_by_label("Expiry").evaluate("s => [...s.options].map(o => o.value)")
    lawful = await served.read(lambda view: view.expiries("LEG27"))
    assert offered == ["", *map(str, lawful)]
    await expect(ticket.get_by_role("option", name="CSC")).to_have_count(0)

    await fill(ticket, Strike="231.1")
    await refused("Strike", r"multiples of 0\.25.*Rule 101A31\.E")
    await fill(ticket, Expiry="2027-02-05", Strike="230.00")
    await ticket.get_by_label("American").check()
    await expect(outcome).to_contain_text("Already listed as standard")
    await button(outcome, "Write an order").click()
    order = page.get_by_role("form", name="Order ticket")
    await expect(order.get_by_label("Series")).to_have_value("LEG27-20270205-230-C-A")
    await expect(order.get_by_label("Account")).to_have_value("mm1")
    await page.get_by_role("tab", name="RFQ", exact=True).click()
    await fill(ticket, Strike="230.25", Quantity="5")
    await button(ticket, "Send RFQ").click()
    await expect(ticket.get_by_label("Quantity")).to_be_focused()
    await refused("Quantity", r"Rule 101A31\.B")

    # A float would round this onto the tick.
    await fill(ticket, Quantity="10", Private_limit="2.50000000000000000001")
    await refused("Private limit", r"Rule 101A01\.C")
    await fill(ticket, Private_limit="2.5", Quantity="0")
    await refused("Quantity", "(at least|or equal to) 1")
    await fill(ticket, Private_limit="2,5", Quantity="10")
    await button(ticket, "Send RFQ").click()
    await refused("Private limit", "a number such as 2.5")
    assert len(await served.read(lambda view: view.rfqs())) == 1

    # February still trades, but its options have expired.
    await served.advance(minutes=5)
    signal = page.get_by_role("status", name="Latest signal")
    await expect(signal).to_contain_text("08:50:00 Interval ended")
    await served.advance(days=27)
    await expect(signal).to_contain_text("12 Jan Interval ended")
    await expect(ticket.get_by_label("Future")).to_have_value("LEJ27")
    await expect(ticket.get_by_label("Expiry").locator("option").nth(1)).to_have_text(
        "9 Feb 2027 Tue"
    )


async def test_an_official_controls_listing_accounts_and_days(served):
    await served.open_series()
    await served.order("mm1", "buy", 10, 2)
    report = {"series": CALL, "side": "buy", "quantity": 10, "price": 1}
    await served.send("ranch", "report_trade", id="v", counterparty="mm2", **report)
    page = await served.console("official")
    await open_tab(page, "Voice reports")
    reports = rows(page, "Unmatched and flagged voice reports")
    await expect(reports).to_contain_text(["awaits mm2", "off the market"])

    await open_tab(page, "Control")
    await button(page, "Suspend mm1").click()
    await page.keyboard.press("Escape")
    await expect(button(page, "Suspend mm1")).to_be_focused()
    assert len(await served.read(lambda view: view.orders())) == 1
    await confirm(page, "Suspend mm1", "Suspend account")
    assert await served.read(lambda view: view.orders()) == []
    await confirm(page, "Reinstate mm1", "Reinstate account")
    assert not (await served.read(lambda view: view.accounts("mm1")))[0].suspended

    await served.send("clearing", "set_settlement", future="LEJ27", price=232, date="2027-01-11")
    serial = {"Future": "LEJ27", "Expiry": "2027-03-05", "Strike": "232"}
    await confirm(page, "List a serial or strike…", "List put and call", **serial)
    assert (await served.read(lambda view: view.series("LEJ27-20270305-232-P-A"))).standard

    await served.send("clearing", "set_settlement", future="CSCG27", price=170, date="2027-01-11")
    month = (await served.read(lambda view: view.listings("CSC")))[0]
    far = f"CSCG27-{month.expiry:%Y%m%d}-400-C-A"
    await served.send("official", "list_series", series=far)
    cheese = {"Future": "CSCG27", "Expiry": str(month.expiry), "Strike": "400"}
    await confirm(page, "Delist…", "Delist put and call", **cheese)
    assert not (await served.read(lambda view: view.series(far))).standard

    await confirm(page, "Close a day in HE", "Close HE", Day_to_close="2027-01-12")
    await expect(page.get_by_role("listitem").filter(has_text="Hog")).to_contain_text("Closed")


async def test_a_real_clock_has_no_controls(served):
    await served.stop()
    served.data /= "real"
    await served.start(start=None)
    page = await served.console("official")
    await expect(page.get_by_role("timer")).to_have_text(re.compile("Chicago$"))
    await expect(button(page, "Halt Live Cattle")).to_be_visible()
    await expect(page.get_by_role("group", name="Sandbox clock")).to_be_hidden()
