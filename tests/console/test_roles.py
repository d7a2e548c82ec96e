"""What a trader, a member and clearing see and can do."""

import csv
import re

import pytest

pytest.importorskip("playwright")

from playwright.async_api import expect

from tests.console.browser_venue import CALL, CALL_NAME, STANDARD, STANDARD_NAME
from tests.console.steps import button, cells, confirm, fill, open_tab, open_ticket, rows

pytestmark = pytest.mark.asyncio(loop_scope="session")


def pages(page):
    return page.get_by_role("tablist", name="Pages").get_by_role("tab")


async def test_a_trader_trades_from_the_ladder_and_never_learns_its_counterparty(served):
    await served.open_series()
    await served.order("mm1", "sell", 30, "2.5")
    page = await served.console("ranch")
    await expect(pages(page)).to_have_text(
        ["Trading", "Positions", "Expiries", "Protections", "Audit", "Reports"]
    )
    await expect(page.get_by_role("button", name=re.compile("Halt|Skip|Bust"))).to_have_count(0)

    await rows(page, "Depth").get_by_text("2.500").click()
    await page.keyboard.type("20\n")

    outcome = page.get_by_role("form").get_by_role("status")
    await expect(outcome).to_contain_text("Bought 20 at 2.500, paying $20,000.00.")
    await expect(page.get_by_text("Long 20")).to_be_visible()
    await open_tab(page, "Audit")
    await expect(rows(page, "Events").filter(has_text="Trade 1")).to_contain_text("bought by ranch")
    assert "mm1" not in await page.content()

    await button(page, "Sign out").click()
    await expect(page.get_by_label("Token")).to_be_visible()
    assert await page.evaluate("sessionStorage.length") == 0


async def test_a_trader_quotes_amends_and_cancels(served):
    await served.open_series()
    page = await served.console("ranch")
    orders = rows(page, "Live orders")

    quote = await open_ticket(page, "Quote")
    await fill(quote, Bid="2", Bid_quantity="10", Offer="3", Offer_quantity="10")
    await button(quote, "Send quote").click()
    await expect(orders).to_contain_text(["Buy102.000", "Sell103.000"])
    await expect(rows(page, "Depth").locator(".own")).to_have_text(["2.000", "3.000"])
    await button(page, "Cancel order 1").click()
    await expect(orders).to_have_count(0)

    await confirm(page, "Find listed…", "Show series", Expiry="2027-02-05", Strike="230")
    order = await open_ticket(page, "Order")
    await expect(order.get_by_label("Series")).to_have_value(STANDARD)
    await fill(order, Quantity="1", Price="0.0125")
    await button(order, "Send order").click()
    await confirm(page, "Amend order 3", "Amend order", Price="1.1")
    await expect(orders).to_contain_text([f"{STANDARD_NAME}OrderBuy11.100"])
    await confirm(page, "Cancel all…", "Cancel all orders")
    assert await served.read(lambda view: view.orders()) == []


async def test_a_trader_reports_a_voice_trade_and_withdraws_the_report(served):
    await served.open_series()
    await served.advance(minutes=1)
    page = await served.console("ranch")

    voice = await open_ticket(page, "Voice trade")
    await fill(voice, Counterparty="mm2", Quantity="10", Price="2.4", Traded_at="8:50:30")
    await button(voice, "Report trade").click()
    await expect(voice.get_by_role("status")).to_contain_text("reports a buy of 10")
    (report,) = await served.read(lambda view: view.reports())
    assert report.traded_at.isoformat() == "2027-01-12T08:50:30-06:00"

    await open_tab(page, "Voice reports")
    await button(page, "Withdraw ranch's report").click()
    await expect(rows(page, "Unmatched and flagged voice reports")).to_have_count(0)
    assert await served.read(lambda view: view.reports()) == []


async def test_protection_is_on_only_when_it_has_a_maximum(served):
    page = await served.console("mm1")
    await open_tab(page, "Protections")
    cattle = rows(page, "Market-maker protection").filter(has_text="Live Cattle")

    await confirm(page, "Set LE protection", "Set protection", **{"Window,_seconds": "5"})
    await expect(page.get_by_role("contentinfo")).to_contain_text("LE protection is off")
    await expect(cattle).to_contain_text("Off")

    limits = {"Window,_seconds": "5", "Most_contracts": "50"}
    await confirm(page, "Set LE protection", "Set protection", **limits)
    await expect(cattle).to_contain_text("550On")
    await button(page, "Turn on").click()
    await expect(button(page, "Turn off")).to_be_visible()
    (own,) = await served.read(lambda view: view.accounts("mm1"))
    assert (own.cancel_on_disconnect, own.protections[0].max_quantity) == (True, 50)


async def test_a_member_gives_and_withdraws_notices_for_its_accounts(served):
    await served.trade(series=STANDARD)
    page = await served.console("firstclear")
    await expect(page.get_by_role("form")).to_have_count(0)
    await open_tab(page, "Positions")
    for quantity in ("15", "5"):
        await confirm(page, f"Exercise ranch's {STANDARD_NAME}", "Exercise", Quantity=quantity)

    await open_tab(page, "Expiries")
    notices = rows(page, "Exercise notices")
    await expect(notices).to_contain_text(["Exercise15", "Exercise5"])
    await button(notices.first, "Withdraw ranch's notice to exercise").click()
    await button(page.get_by_role("dialog"), "Withdraw notice").click()
    await expect(cells(notices)).to_have_text(["ranch", STANDARD_NAME, "Exercise", "5", "Withdraw"])
    due = "5 Feb 2027, 19:00"
    await expect(cells(rows(page, "Upcoming expiries"))).to_have_text(
        [STANDARD_NAME, "20", "230.000", "No", "5 Feb 2027", due, due, "in 24 days"]
    )

    await served.advance(hours=12)
    await expect(rows(page, "Exercised, assigned and expired")).to_contain_text(
        ["ranch exercised 5"]
    )
    await expect(notices).to_have_count(0)


async def test_clearing_is_told_what_a_corrected_settlement_changed(served):
    await served.open_series()
    await served.trade()
    await served.advance(days=8, hours=6)
    await served.send("clearing", "set_settlement", future="LEG27", price=232)
    await served.advance(hours=6)
    page = await served.console("clearing")
    await open_tab(page, "Alerts")

    await served.send("clearing", "set_settlement", future="LEG27", price=231, date="2027-01-20")

    alerts = rows(page, "Alerts")
    await expect(alerts.filter(has_text="out of the money at the corrected 231")).to_have_count(1)
    corrected = alerts.filter(has_text="ranch's LEG27 marked to 231: -$8,000.00, as a correction")
    await expect(corrected).to_have_count(1)
    await page.reload()
    await open_tab(page, "Alerts")
    await expect(corrected).to_have_count(1)


async def upload(page, *lines):
    text = "\n".join(["Symbol,Date,Settle", *lines, ""])
    file = {"name": "settlements.csv", "mimeType": "text/csv", "buffer": text.encode()}
    await page.get_by_label("Settlement file").set_input_files(file)


async def test_an_import_shows_the_old_price_and_asks_about_a_large_move(served):
    await served.configure(safeguards=True)
    await served.send("clearing", "set_settlement", future="LEG27", price=229, date="2027-01-08")
    page = await served.console("clearing")
    await open_tab(page, "Settlements")

    await upload(page, "LEG27,2027-01-11,320")

    await expect(cells(rows(page, "Settlements in the file"))).to_have_text(
        ["2", "LEG27", "11 Jan 2027", "230.000", "320.000", "+39.1%", "Corrects"]
    )
    await expect(button(page, "Apply import")).to_be_hidden()
    await button(page, "Yes, the price is right").click()
    await expect(rows(page, "Futures").filter(has_text="LEG27")).to_contain_text("320.000")


async def test_clearing_imports_settlements_and_enters_prices(served):
    await served.open_series()
    await served.trade()
    page = await served.console("clearing")
    await expect(rows(page, "Series in use")).to_contain_text([CALL_NAME])
    await open_tab(page, "Settlements")
    chooser = page.get_by_label("Settlement file")

    await upload(page, "HEG27,2027-01-11,85.1", "LEJ27,2027-01-11,2.32025")
    await expect(chooser).to_have_accessible_description(re.compile("row 3.*cents per pound", re.I))
    await expect(button(page, "Apply import")).to_be_hidden()
    await upload(page, "HEG27,2027-01-11,85.1", "LEJ27,2027-01-11,232.025")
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


async def test_clearing_sets_a_futures_position_and_grants_an_exemption(served):
    page = await served.console("clearing")
    await open_tab(page, "Positions")
    held = {"Account": "mm2", "Future": "LEG27", "Position": "-6,400"}
    await confirm(page, "Set futures position…", "Set position", **held)
    fullest = rows(page, "Position limits").first
    await expect(fullest).to_contain_text("101.5% over the limit")
    await confirm(
        page, "Grant exemption…", "Grant exemption", Owner="mm2", Product="LE", Limit="8000"
    )
    await expect(fullest).to_contain_text("8,00080.0%")


async def test_a_report_is_shown_and_downloaded(served):
    await served.open_series()
    await served.trade()
    page = await served.console("clearing")
    await open_tab(page, "Reports")
    await expect(rows(page, "Trades")).to_contain_text([f"{CALL}2.52020,000.00"])
    async with page.expect_download() as started:
        await button(page, "Download CSV").click()
    download = await started.value
    assert download.suggested_filename == "trades-2027-01-12.csv"
    (row,) = csv.DictReader((await download.path()).read_text("utf-8-sig").splitlines())
    assert (row["series"], row["buyer"], row["premium"]) == (CALL, "ranch", "20000.00")


async def test_a_refused_correction_names_its_rule_beside_the_field(served):
    await served.open_series()
    await served.trade()
    await served.advance(hours=10, minutes=30)
    page = await served.console("clearing")
    await open_tab(page, "Expiries")
    await button(page, "Correct exercise…").click()
    dialog = page.get_by_role("dialog")
    await fill(dialog, Series=CALL, Account="ranch", Total_to_exercise="5")
    await button(dialog, "Correct exercise").click()
    await expect(dialog.get_by_label("Series")).to_have_accessible_description(
        re.compile(r"only on 2027-01-20.*Rule 101A32\.A")
    )
