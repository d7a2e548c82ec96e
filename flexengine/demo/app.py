"""Sets the demo up: the served venue, its accounts, and a real connection for each participant."""

import asyncio
from collections.abc import AsyncIterator, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import date, datetime
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from flexengine.client import Client, MarketMaker
from flexengine.contracts.schedule import Schedule
from flexengine.contracts.times import CHICAGO, at
from flexengine.core.setup import Role
from flexengine.demo.scheduler import EARLY, Scheduler, trading_day
from flexengine.server import Server
from flexengine.venue.settings import AccountFix, AccountSettings, VenueSettings
from flexengine.venue.tokens import hash_token, new_token

# These three are left for people.
OFFICIAL = "official"
CLEARING = "clearing"
TRADER = "visitor"
TRADER_COMP_ID = "VISITOR"

# Neither hedges. If one did, a trade in any other series would move its response to the visitor.
_MAKERS = {
    "mm1": MarketMaker(size=30, spread=0.07, max_position=500),
    "mm2": MarketMaker(size=20, spread=0.05, skew=2),
}
_CUSTOMERS = ("ranch", "feedlot", "packer", "builder")
_ROLES: dict[str, Role] = {
    OFFICIAL: "official",
    "deputy": "official",
    CLEARING: "clearing",
    "prices": "clearing",
}


class Demo(NamedTuple):
    server: Server
    url: str
    tokens: dict[str, str]
    # An official's, which sees every event.
    watcher: Client
    scheduler: Scheduler
    makers: dict[Client, MarketMaker]

    async def run_until(self, foreground: Coroutine[Any, Any, None]) -> None:
        """Until `foreground` returns, or anything fails."""
        parts = [foreground, self.scheduler.run(), self.server.venue.wait_stopped()]
        parts += [maker.run(client) for client, maker in self.makers.items()]
        tasks = [asyncio.create_task(part) for part in parts]
        try:
            done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
        for task in done:
            task.result()


@asynccontextmanager
async def start_demo(
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    fix_port: int | None = None,
    day: date | None = None,
    speed: float,
    seed: int | None = None,
) -> AsyncIterator[Demo]:
    """It starts on the first trading day from `day`, or from today, and leaves no file behind."""
    tokens = {name: new_token() for name in (*_ROLES, TRADER, *_MAKERS, *_CUSTOMERS)}
    settings = _settings(tokens, seed)
    setup = settings.venue_setup()
    schedules = [Schedule(product, setup.calendar) for product in setup.products]
    start = at(trading_day(schedules, day or datetime.now(CHICAGO).date()), EARLY)
    async with AsyncExitStack() as stack:
        data = Path(stack.enter_context(TemporaryDirectory(prefix="flexengine-demo-")))
        server = await stack.enter_async_context(
            Server(
                settings,
                data=data,
                host=host,
                port=port,
                fix_port=fix_port,
                start=start,
                speed=speed,
            )
        )
        # "Any address" can be listened on, but not connected to.
        url = server.url.replace("//0.0.0.0", "//127.0.0.1").replace("//[::]", "//[::1]")

        async def connect(name: str, **options: Any) -> Client:
            client = Client(url, tokens[name], strategies=True, reconnect_seconds=None, **options)
            return await stack.enter_async_context(client)

        deputy = await connect("deputy")
        scheduler = Scheduler(
            server.venue,
            schedules,
            Random(seed),
            deputy=deputy,
            clearing=await connect("prices", backlog=0),
            customers=[await connect(name, backlog=0) for name in _CUSTOMERS],
            visitor=TRADER,
        )
        makers = {
            await connect(name, cancel_on_disconnect=True): maker for name, maker in _MAKERS.items()
        }
        yield Demo(server, url, tokens, deputy, scheduler, makers)


def _settings(tokens: dict[str, str], seed: int | None) -> VenueSettings:
    accounts = {
        name: AccountSettings(
            role=_ROLES.get(name, "trader"),
            token_sha256=hash_token(token),
            fix=AccountFix(comp_id=TRADER_COMP_ID) if name == TRADER else None,
        )
        for name, token in tokens.items()
    }
    return VenueSettings(acceptance="official", safeguards=True, seed=seed, accounts=accounts)
