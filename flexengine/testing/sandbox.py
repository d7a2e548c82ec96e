"""A served venue for a test. Each await on it returns once every client and bot has caught up."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping, Sequence
from contextlib import AsyncExitStack, suppress
from contextvars import ContextVar
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from pydantic import TypeAdapter, ValidationError

from flexengine.client import Client, ClientError, Refused
from flexengine.core.commands import Command, Moment
from flexengine.core.events import Event
from flexengine.files.settlements import read_settlements
from flexengine.inputs.problems import InputError, Problem, explain
from flexengine.inputs.text import read_bytes
from flexengine.server import Server
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import hash_token, new_token

Bot = Callable[[Client], Coroutine[Any, Any, object]]

_START = "2027-01-12 08:45"
_SETTLEMENTS = {"LEG27": 230, "HEG27": 85, "LBSH27": 550}
_READY_MADE = {"official": {"role": "official"}, "clearing": {"role": "clearing"}}
# Bots that are still answering each other after this many rounds always will be.
_MAX_ROUNDS = 1_000

_in_bot = ContextVar("in_bot", default=False)


class _TestClient(Client):
    """When a test sends a command, it waits for all that follows from it. A bot does not."""

    sandbox: "Sandbox"

    async def send_all(self, commands: Sequence[Command]) -> list[list[Event]]:
        answers = await super().send_all(commands)
        await self.sandbox.sync()
        return answers

    async def close(self) -> None:
        was_connected = self.connected
        await super().close()
        if was_connected:
            await self.sandbox._forget(self)

    async def caught_up(self, bot: asyncio.Task[object]) -> None:
        """Returns once the bot is waiting for an event, or has ended."""
        idle = asyncio.create_task(self._queue.idle.wait())
        try:
            await asyncio.wait([idle, bot], return_when=asyncio.FIRST_COMPLETED)
        finally:
            idle.cancel()


class Sandbox:
    """`async with Sandbox() as venue`, or the `venue` fixture, whose marker takes these options.

    `settlements` are the previous business day's prices by future, or the path of a settlement
    file. `settings` are those of a venue file. Paths start from `folder`. A bot may take
    `timeout_seconds` to catch up.
    """

    official: Client
    clearing: Client

    def __init__(
        self,
        *,
        start: str | datetime = _START,
        settlements: Mapping[str, Decimal | str | int] | str | Path | None = None,
        folder: Path | str = Path(),
        timeout_seconds: float = 30,
        **settings: Any,
    ) -> None:
        try:
            self._start: datetime = TypeAdapter(Moment).validate_python(start)
        except ValidationError as error:
            raise InputError(Problem(("start",), explain(error, None)[0].message)) from None
        if not isinstance(settlements, Mapping | str | Path | None):
            message = "should be prices by future, or the path of a settlement file"
            raise InputError(Problem(("settlements",), message))
        if not isinstance(settings.get("accounts", {}), Mapping):
            raise InputError(Problem(("accounts",), "should be a mapping from names to fields"))
        self._settlements = _SETTLEMENTS if settlements is None else settlements
        self._folder = Path(folder)
        self._timeout_seconds = timeout_seconds
        self._accounts: dict[str, Any] = _READY_MADE | dict(settings.pop("accounts", {}))
        self._tokens = {name: new_token() for name in self._accounts}
        self._options = {"seed": 1} | settings
        self._stack = AsyncExitStack()
        self._clients: list[_TestClient] = []
        self._bots: dict[asyncio.Task[object], _TestClient] = {}

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            data = Path(stack.enter_context(TemporaryDirectory(prefix="flexengine-test-")))
            self._server = await stack.enter_async_context(
                Server(
                    self._settings(),
                    data=data,
                    folder=self._folder,
                    port=0,
                    start=self._start,
                    paused=True,
                )
            )
            stack.push_async_callback(self._stop_clients)
            self.official = await self.connect("official")
            self.clearing = await self.connect("clearing")
            await self._load_settlements()
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._stack.aclose()

    @property
    def url(self) -> str:
        return self._server.url

    @property
    def now(self) -> datetime:
        return self._server.venue.now()

    async def token(self, account: str) -> str:
        """For a connection of your own making. A new name becomes a trader."""
        if account not in self._accounts:
            self._accounts[account], self._tokens[account] = {}, new_token()
            await self._server.reconfigure(self._settings())
        return self._tokens[account]

    async def connect(self, account: str, **options: Any) -> Client:
        """A new name becomes a trader. The options are those of `Client`."""
        return await self._connect(account, options)

    async def start_bot(self, account: str, bot: Bot, **options: Any) -> Client:
        """Runs `bot(client)` until the test ends. What it raises, the test's next await raises."""
        client = await self._connect(account, options)

        async def run() -> object:
            _in_bot.set(True)
            return await bot(client)

        self._bots[asyncio.create_task(run())] = client
        await self.sync()
        return client

    async def advance(
        self, *, days: float = 0, hours: float = 0, minutes: float = 0, seconds: float = 0
    ) -> None:
        """Moves the clock. It stops at each timer on the way, for the bots to respond."""
        venue = self._server.venue
        until = self.now + timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        await self.sync()
        while True:
            stop = min(until, await venue.next_due())
            await venue.advance(stop - self.now)
            await self.sync()
            if stop == until:
                return

    async def sync(self) -> None:
        """Returns once every client holds all that was published, and every bot is waiting."""
        if _in_bot.get():
            return
        venue, quiet = self._server.venue, 0
        for _ in range(_MAX_ROUNDS):
            seq = venue.seq
            await asyncio.gather(*map(_sync, self._clients))
            await self._wait_for_bots()
            await venue.commit()
            quiet = quiet + 1 if seq == venue.seq else 0
            # A second quiet round catches a command that a bot left to a task of its own.
            if quiet == 2:
                return
        raise AssertionError(f"the bots are still sending commands after {_MAX_ROUNDS:,} rounds")

    async def _wait_for_bots(self) -> None:
        for bot, client in list(self._bots.items()):
            try:
                await asyncio.wait_for(client.caught_up(bot), self._timeout_seconds)
            except TimeoutError:
                raise AssertionError(
                    f"{client.account}'s bot has not come back to read its events "
                    f"in {self._timeout_seconds:g} seconds"
                ) from None
            if bot.done() and bot in self._bots:
                del self._bots[bot]
                bot.result()

    async def _connect(self, account: str, options: dict[str, Any]) -> _TestClient:
        client = _TestClient(self.url, await self.token(account), **options)
        client.sandbox = self
        self._clients.append(await client.__aenter__())
        return client

    async def _forget(self, client: _TestClient) -> None:
        if client in self._clients:
            self._clients.remove(client)
            await self.sync()

    async def _stop_clients(self) -> None:
        clients, bots, self._clients, self._bots = self._clients, self._bots, [], {}
        for bot in bots:
            bot.cancel()
        outcomes = await asyncio.gather(*bots, return_exceptions=True)
        await asyncio.gather(*(client.close() for client in clients))
        for outcome in outcomes:
            if isinstance(outcome, Exception):
                raise outcome

    def _settings(self) -> VenueSettings:
        accounts = {
            name: {**fields, "token_sha256": hash_token(self._tokens[name])}
            for name, fields in self._accounts.items()
        }
        try:
            return VenueSettings.model_validate(self._options | {"accounts": accounts})
        except ValidationError as error:
            raise InputError(*explain(error, VenueSettings)) from None

    async def _load_settlements(self) -> None:
        if not isinstance(self._settlements, Mapping):
            await self._import_file(self._folder / self._settlements)
            return
        for future, price in self._settlements.items():
            product = self.clearing.product(future).product
            day = self._server.venue.engine.view.schedule(product).days.add(self.now.date(), -1)
            await self.clearing.set_settlement(future=future, price=price, date=day)

    async def _import_file(self, path: Path) -> None:
        """A table with no dates is taken to be the previous business day's."""
        engine, today = self._server.venue.engine, self.now.date()
        days = engine.view.schedule(engine.setup.products[0].code).days
        file = read_settlements(
            read_bytes(path), engine.setup, today=today, name=path.name, undated=days.add(today, -1)
        )
        try:
            await self.clearing.send(file.command)
        except Refused as refusal:
            raise InputError(file.locate(refusal.event)) from None


async def _sync(client: Client) -> None:
    # One that has ended has nothing to catch up with, and says why when it is next used.
    with suppress(ClientError):
        await client.sync()
