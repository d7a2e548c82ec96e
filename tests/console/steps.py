"""Finding things on the page, and working its forms."""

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
    await page.get_by_role("tab", name=name).click()


async def fill(form, **values):
    """By label, with underscores for spaces."""
    for name, value in values.items():
        field = form.get_by_label(name.replace("_", " "), exact=True)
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
