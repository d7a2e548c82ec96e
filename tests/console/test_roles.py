"""What a trader, a member and clearing see and can do."""

import csv
import re

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import CALL, CALL_NAME
from tests.console.steps import button, cells, confirm, fill, open_tab, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")

STANDARD = "LEG27-20270205-230-C-A"
STANDARD_NAME = "LEG27 5Feb27 230 Call Am"


def pages(page):
    return page.get_by_role("tablist", name="Pages").get_by_role("tab")


async def test_a_trader_trades_and_sees_only_its_own(served):
    await served.open_series()
    await served.send(
        "mm1", "place_order", id="a", series=CALL, side="sell", quantity=30, price="2.5"
    )
    page = await served.console("ranch")
    await expect(pages(page)).to_have_text(
        ["Trading", "Positions", "Expiries", "Protections", "Audit", "Reports"]
    )
    await expect(page.get_by_role("button", name=re.compile("Halt|Skip|Bust"))).to_have_count(0)

    await rows(page, "Depth").get_by_text("2.500").click()
    await page.keyboard.type("20\n")
    await expect(page.get_by_role("form").get_by_role("status")).to_contain_text(
        "20 contracts traded"
    )

    await open_tab(page, "Quote")
    quote = page.get_by_role("form", name="Quote ticket")
    await fill(quote, Bid="2", Bid_quantity="10", Offer="3", Offer_quantity="10")
    await button(quote, "Send quote").click()
    orders = rows(page, "Live orders")
    await expect(orders).to_contain_text(["Buy102.000", "Sell103.000"])
    await expect(rows(page, "Depth").locator(".own")).to_have_text(["2.000", "3.000"])
    await expect(page.get_by_text("Long 20")).to_be_visible()
    await button(page, "Cancel order 3").click()
    await expect(orders).to_have_count(0)

    await served.advance(minutes=1)
    await open_tab(page, "Voice trade")
    voice = page.get_by_role("form", name="Voice trade ticket")
    await fill(voice, Counterparty="mm2", Quantity="10", Price="2.4", Traded_at="8:50:30")
    await button(voice, "Report trade").click()
    await expect(voice.get_by_role("status")).to_contain_text("reports a buy of 10")
    (report,) = await served.read(lambda view: view.reports())
    assert report.traded_at.isoformat() == "2027-01-12T08:50:30-06:00"

    await confirm(page, "Find listed…", "Show series", Expiry="2027-02-05", Strike="230")
    await page.get_by_role("tab", name="Order", exact=True).click()
    order = page.get_by_role("form", name="Order ticket")
    await expect(order.get_by_label("Series")).to_have_value(STANDARD)
    await fill(order, Quantity="1", Price="0.0125")
    await button(order, "Send order").click()
    await confirm(page, "Amend order 5", "Amend order", Price="1.1")
    await expect(orders).to_contain_text([f"{STANDARD_NAME}OrderBuy11.100"])
    await confirm(page, "Cancel all…", "Cancel all orders")
    assert [each.account for each in await served.read(lambda view: view.orders())] == ["mm1"]

    await open_tab(page, "Protections")
    await button(page, "Turn on").click()
    window = {"Window,_seconds": "5", "Most_contracts": "50"}
    await confirm(page, "Set LE protection", "Set protection", **window)
    (own,) = await served.read(lambda view: view.accounts("ranch"))
    assert (own.cancel_on_disconnect, own.protections[0].max_quantity) == (True, 50)

    await open_tab(page, "Positions")
    await expect(rows(page, "Positions").locator("td.number")).to_have_text(["+20"])
    await open_tab(page, "Audit")
    await expect(rows(page, "Events").filter(has_text="Trade 1")).to_contain_text("bought by ranch")
    assert "mm1" not in await page.content()

    await button(page, "Sign out").click()
    await expect(page.get_by_label("Token")).to_be_visible()
    assert await page.evaluate("sessionStorage.length") == 0


async def test_a_member_gives_notice_for_its_accounts(served):
    await served.trade(series=STANDARD)
    page = await served.console("firstclear")
    await expect(page.get_by_role("form")).to_have_count(0)
    await open_tab(page, "Positions")
    await expect(rows(page, "Positions")).to_have_count(1)
    await confirm(page, f"Exercise ranch's {STANDARD_NAME}", "Exercise", Quantity="5")

    await open_tab(page, "Expiries")
    await expect(cells(rows(page, "Exercise notices"))).to_have_text(
        ["ranch", STANDARD_NAME, "5", ""]
    )
    due = "5 Feb 2027, 19:00"
    await expect(cells(rows(page, "Upcoming expiries"))).to_have_text(
        [STANDARD_NAME, "20", "5 Feb 2027", due, due, "in 24 days"]
    )
    await served.advance(hours=12)
    await expect(rows(page, "Exercised, assigned and expired")).to_contain_text(
        ["ranch exercised 5"]
    )
    await expect(rows(page, "Exercise notices")).to_have_count(0)


async def test_clearing_imports_settlements_and_downloads_a_report(served):
    await served.open_series()
    await served.trade()
    page = await served.console("clearing")
    await expect(rows(page, "Series in use")).to_contain_text([CALL_NAME])
    await open_tab(page, "Settlements")
    chooser = page.get_by_label("Settlement file")

    async def upload(price):
        text = f"Symbol,Date,Settle\nHEG27,2027-01-11,85.1\nLEJ27,2027-01-11,{price}\n"
        await chooser.set_input_files(
            {"name": "s.csv", "mimeType": "text/csv", "buffer": text.encode()}
        )

    await upload("2.32025")
    await expect(chooser).to_have_accessible_description(re.compile("row 3.*cents per pound", re.I))
    await expect(button(page, "Apply import")).to_be_hidden()
    await upload("232.025")
    await expect(rows(page, "Settlements in the file")).to_contain_text(["HEG27", "232.025"])
    april = rows(page, "Futures").filter(has_text="LEJ27")
    await expect(april).to_contain_text("none yet")
    await button(page, "Apply import").dblclick()
    await expect(april).to_contain_text("232.02511 Jan 2027")
    await confirm(page, "Set settlement…", "Set settlement", Future="lej27", Price="233")
    await expect(april).to_contain_text("233.00012 Jan 2027")
    await confirm(page, "Record price…", "Record price", Future="LEJ27", Price="234.5")
    await expect(april).to_contain_text("234.500")
    await confirm(page, "Set risk factor…", "Set risk factor", Series=CALL_NAME, Risk_factor="0.5")

    await open_tab(page, "Positions")
    held = {"Account": "mm2", "Future": "LEG27", "Position": "-6,400"}
    await confirm(page, "Set futures position…", "Set position", **held)
    fullest = rows(page, "Position limits").first
    await expect(fullest).to_contain_text("101.5% over the limit")
    await confirm(
        page, "Grant exemption…", "Grant exemption", Owner="mm2", Product="LE", Limit="8000"
    )
    await expect(fullest).to_contain_text("8,00080.0%")

    await open_tab(page, "Reports")
    await expect(rows(page, "Trades")).to_contain_text([f"{CALL}2.52020,000.00"])
    async with page.expect_download() as started:
        await button(page, "Download CSV").click()
    download = await started.value
    assert download.suggested_filename == "trades-2027-01-12.csv"
    (row,) = csv.DictReader((await download.path()).read_text("utf-8-sig").splitlines())
    assert (row["series"], row["buyer"], row["premium"]) == (CALL, "ranch", "20000.00")

    await served.advance(hours=10, minutes=30)
    await open_tab(page, "Expiries")
    await button(page, "Correct exercise…").click()
    dialog = page.get_by_role("dialog")
    await fill(dialog, Series=CALL, Account="ranch", Total_to_exercise="5")
    await button(dialog, "Correct exercise").click()
    await expect(dialog.get_by_label("Series")).to_have_accessible_description(
        re.compile(r"only on 2027-01-20.*Rule 101A32\.A")
    )
