"""A venue served on loopback, and the browser windows that are signed in to it."""

import asyncio
from datetime import datetime, timedelta

from playwright.async_api import expect

from flexengine.contracts.times import CHICAGO
from flexengine.core.codec import parse_command
from flexengine.server import Server
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import hash_token
from tests.console.steps import connection

CALL = "LEG27-20270120-231.25-C-E"
CALL_NAME = "LEG27 20Jan27 231.25 Call Eur"
PUT = "LEG27-20270127-228.5-P-E"
HOSTILE = "<img src=x onerror=alert(1)>&amp;"
ACCOUNTS = {
    "official": {"role": "official"},
    "deputy": {"role": "official"},
    "clearing": {"role": "clearing"},
    "firstclear": {"role": "member"},
    "ranch": {"member": "firstclear"},
    "mm1": {},
    "mm2": {},
    HOSTILE: {},
}
PATIENCE_MS = 30_000
WINDOW = {
    "viewport": {"width": 1366, "height": 768},
    # It is already tomorrow there, which shows that the browser's zone has no effect.
    "timezone_id": "Asia/Tokyo",
    "reduced_motion": "reduce",
}

expect.set_options(timeout=PATIENCE_MS)


def token(account):
    return f"token-{account.encode().hex()}"


def settings(accounts=ACCOUNTS):
    named = {
        name: {**fields, "token_sha256": hash_token(token(name))}
        for name, fields in accounts.items()
    }
    return VenueSettings.model_validate({"seed": 1, "acceptance": "official", "accounts": named})


class BrowserVenue:
    """The clock moves only when a test moves it. `errors` collects what no page may do."""

    def __init__(self, browser, data):
        self.browser, self.data = browser, data
        self.server = None
        self.errors = []
        self.port = 0

    async def start(self, start=datetime(2027, 1, 12, 8, 45, tzinfo=CHICAGO)):
        """With no `start`, on the real clock."""
        clock = {"start": start, "paused": True} if start else {}
        server = Server(settings(), data=self.data, port=self.port, **clock)
        self.server = await server.__aenter__()
        self.port, self.url = server.port, server.url

    async def stop(self):
        server, self.server = self.server, None
        if server:
            await server.__aexit__()

    async def close(self):
        await asyncio.gather(*(window.close() for window in self.browser.contexts))
        await self.stop()

    async def send(self, sender, type, **fields):
        answer = await self.server.venue.submit(sender, [parse_command({"type": type, **fields})])
        assert not [event for event in answer.events if event.type == "rejected"]
        return answer.events

    async def read(self, look):
        return await self.server.venue.read(look)

    async def advance(self, **span):
        await self.server.venue.advance(timedelta(**span))

    async def request(self, series=CALL, account="ranch", **fields):
        """An RFQ, accepted."""
        await self.send(account, "submit_rfq", id=series, series=series, quantity=20, **fields)
        await self.send("official", "accept_rfq", account=account, id=series)

    async def open_series(self, series=CALL):
        await self.request(series)
        await self.advance(minutes=5)

    async def trade(self, id="v", buyer="ranch", seller="mm1", series=CALL):
        deal = {"series": series, "buyer": buyer, "seller": seller, "quantity": 20, "price": "2.5"}
        await self.send("official", "record_trade", id=id, **deal)

    async def page(self):
        """In a window of its own, because a tab behind another draws only once a second."""
        page = await self.browser.new_page(**WINDOW)
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        page.on("dialog", lambda dialog: self.errors.append(f"a script ran: {dialog.message}"))
        page.on("console", self._logged)
        page.on("request", self._requested)
        return page

    async def console(self, account, page=None):
        page = page or await self.page()
        await page.goto(f"{self.url}/#token={token(account)}")
        await expect(connection(page)).to_have_text("Live")
        return page

    def _logged(self, message):
        """The browser logs each failed request. A 404, or a breach of policy, is an error."""
        is_network = message.text.startswith(("Failed to load resource", "WebSocket connection"))
        if message.type == "error" and (not is_network or "status of 404" in message.text):
            self.errors.append(f"{message.text} {message.location['url']}")

    def _requested(self, request):
        if not request.url.removeprefix("blob:").startswith(self.url):
            self.errors.append(f"asked another host: {request.url}")
