"""A venue served on loopback, and the browser windows that are signed in to it."""

import asyncio
from contextlib import asynccontextmanager
from datetime import datetime, timedelta

from playwright.async_api import expect

from flexengine.client import Client, MarketMaker
from flexengine.contracts.times import CHICAGO
from flexengine.core.codec import parse_command
from flexengine.server import Server
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import hash_token
from tests.console.steps import connection

CALL = "LEG27-20270120-231.25-C-E"
CALL_NAME = "LEG27 20Jan27 231.25 Call Eur"
PUT = "LEG27-20270127-228.5-P-E"
PUT_NAME = "LEG27 27Jan27 228.5 Put Eur"
STANDARD = "LEG27-20270205-230-C-A"
STANDARD_NAME = "LEG27 5Feb27 230 Call Am"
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
LAPTOP = {"width": 1366, "height": 768}
TABLET = {"width": 820, "height": 1180}
TIMEOUT_MS = 30_000
WINDOW = {
    "viewport": LAPTOP,
    # It is already tomorrow there, which shows that the browser's zone has no effect.
    "timezone_id": "Asia/Tokyo",
    "reduced_motion": "reduce",
}

expect.set_options(timeout=TIMEOUT_MS)


def token(account):
    return f"token-{account.encode().hex()}"


def settings(accounts=ACCOUNTS, **fields):
    keyed = {
        name: {**each, "token_sha256": hash_token(token(name))} for name, each in accounts.items()
    }
    return VenueSettings.model_validate(
        {"seed": 1, "acceptance": "official", "accounts": keyed, **fields}
    )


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

    async def configure(self, **fields):
        await self.server.reconfigure(settings(**fields))

    async def request(self, series=CALL, account="ranch", quantity=20, **fields):
        """Submits an RFQ, whose id is its series, and has it accepted."""
        await self.send(
            account, "submit_rfq", id=series, series=series, quantity=quantity, **fields
        )
        await self.send("official", "accept_rfq", account=account, id=series)

    async def open_series(self, series=CALL):
        await self.request(series)
        await self.advance(minutes=5)

    async def order(self, account, side, quantity, price, series=CALL):
        id = f"{side} {quantity} at {price}"
        fields = {"series": series, "side": side, "quantity": quantity, "price": price}
        await self.send(account, "place_order", id=id, **fields)

    async def trade(self, id="v", buyer="ranch", seller="mm1", series=CALL, price="2.5"):
        """Records a voice trade of 20."""
        deal = {"series": series, "buyer": buyer, "seller": seller, "quantity": 20, "price": price}
        await self.send("official", "record_trade", id=id, **deal)

    async def positions(self, account):
        held = await self.read(lambda view: view.positions())
        return {each.symbol: each.quantity for each in held if each.account == account}

    @asynccontextmanager
    async def market_maker(self, account, **options):
        """The reference bot answers RFQs as this account, until the block ends."""
        async with Client(self.url, token(account), strategies=True) as client:
            bot = asyncio.create_task(MarketMaker(**options).run(client))
            try:
                yield
            finally:
                bot.cancel()
                await asyncio.wait([bot])

    async def page(self):
        """In a window of its own, because a tab behind another draws only once a second."""
        page = await self.browser.new_page(**WINDOW)
        page.set_default_timeout(TIMEOUT_MS)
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
        """A missing file, or a breach of policy, is an error. Another failed request is not."""
        is_network = message.text.startswith(("Failed to load resource", "WebSocket connection"))
        is_missing_file = "status of 404" in message.text and "/v1/" not in message.location["url"]
        if message.type == "error" and (is_missing_file or not is_network):
            self.errors.append(f"{message.text} {message.location['url']}")

    def _requested(self, request):
        if not request.url.removeprefix("blob:").startswith("http://127.0.0.1:"):
            self.errors.append(f"asked another host: {request.url}")
