"""Finding things on the page, and working its forms."""

import re

from playwright.async_api import expect


def connection(page):
    return page.get_by_role("status", name="Connection")


def rows(page, table):
    return page.locator(f'table[aria-label="{table}"]:visible > tbody:not(.spacer) > tr')


def cells(row):
    return row.locator("td").filter(visible=True)


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


async def open_tab(page, name):
    """A tab's name may be followed by a count."""
    await page.get_by_role("tab", name=re.compile(rf"^{name}\s*\d*$")).click()


async def open_ticket(page, name):
    """Brings a ticket into view, and returns its form."""
    await page.get_by_role("tab", name=name, exact=True).click()
    return page.get_by_role("form", name=f"{name} ticket")


def rfq_card(page, number):
    return page.get_by_role("listitem", name=f"RFQ {number}", exact=True)


def responses(card, side="Offers"):
    return card.get_by_role("group", name=side).locator("button.level:visible")


def estimate(scope):
    """The lines that say what a form would do: a label, a price and the dollars."""
    return scope.get_by_label("Estimate").locator("div")


async def fill(form, **values):
    """By label, with underscores for spaces."""
    for name, value in values.items():
        field = form.get_by_label(name.replace("_", " "), exact=True).filter(visible=True)
        if await field.evaluate("field => field.tagName") == "SELECT":
            await field.select_option(value)
        else:
            await field.fill(value)


async def confirm(page, opener, verb, **values):
    """Presses a button that asks first, and answers it."""
    await button(page, opener).click()
    dialog = page.get_by_role("dialog")
    await fill(dialog, **values)
    await button(dialog, verb).click()
    await expect(dialog).to_have_count(0)
