"""The asyncio client: one account's connection to a venue."""

import asyncio
import os
import secrets
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress
from itertools import count
from typing import Self

from flexengine.client.address import DEFAULT_URL, check_token, http_urls
from flexengine.client.command_methods import CommandMethods
from flexengine.client.connection import Connection
from flexengine.client.errors import ClientError, Refused
from flexengine.client.event_queue import EventQueue, Update
from flexengine.client.fetch_methods import FetchMethods
from flexengine.client.frames import Frame
from flexengine.client.http import HttpClient, Parameters
from flexengine.client.local_state import LocalState, Replica, not_connected
from flexengine.contracts.strategies import is_strategy
from flexengine.core.codec import encode
from flexengine.core.commands import Command, MassQuote
from flexengine.core.events import Event, Rejected
from flexengine.inputs.problems import InputError
from flexengine.venue.settings import MAX_COMMANDS


class Client(CommandMethods, FetchMethods, LocalState):
    """One account's connection to a venue. Use it as `async with Client(url, token) as client`.

    `url` is one address or several, such as a leader's and a standby's. The defaults come from
    FLEXENGINE_URL and FLEXENGINE_TOKEN. With `strategies`, the client sees and trades strategies,
    whose symbols then appear wherever a series does. `cancel_on_disconnect` sets that protection
    for the account, and None leaves it as it is. A connection that is lost, or silent for
    `silence_seconds`, is tried again for `reconnect_seconds` (None: for ever), and commands wait
    meanwhile. At most `backlog` unread events are kept.
    """

    def __init__(
        self,
        url: str | Sequence[str] | None = None,
        token: str | None = None,
        *,
        strategies: bool = False,
        cancel_on_disconnect: bool | None = None,
        reconnect_seconds: float | None = 60,
        silence_seconds: float = 10,
        backlog: int = 100_000,
    ) -> None:
        token = os.environ.get("FLEXENGINE_TOKEN", "") if token is None else token
        if not token.strip():
            raise InputError("no token: pass one to the client, or set FLEXENGINE_TOKEN")
        if not silence_seconds > 0:
            raise InputError("silence_seconds: should be greater than 0")
        self._http = HttpClient(check_token(token), silence_seconds)
        self._connection = Connection(
            http_urls(url or os.environ.get("FLEXENGINE_URL") or DEFAULT_URL),
            self._http,
            self._apply_frame,
            strategies=strategies,
            reconnect_seconds=reconnect_seconds,
            silence_seconds=silence_seconds,
        )
        self._queue = EventQueue(backlog)
        self._strategies = strategies
        self._cancel_on_disconnect = cancel_on_disconnect
        self._task: asyncio.Task[None] | None = None
        self._id_prefix = secrets.token_hex(6)
        self._ids = count(1)

    async def __aenter__(self) -> Self:
        return await self.connect()

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def connect(self) -> Self:
        """Connects without a `with` block, as in a notebook. Call `close` when done."""
        if self._task is not None:
            raise ClientError("a client connects once; make a new one")
        try:
            await self._connection.open()
            self._task = asyncio.create_task(self._run())
            if self._cancel_on_disconnect is not None:
                await self.set_cancel_on_disconnect(enabled=self._cancel_on_disconnect)
        except BaseException:
            await self.close()
            raise
        return self

    async def close(self) -> None:
        """Ends `events` and `updates`. A command that still awaits its answer raises."""
        if self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])
            self._connection.outbox.end(ClientError("the client is closed"))
            self._queue.end(None)
        await self._connection.close()
        await self._http.close()

    @property
    def connected(self) -> bool:
        """False while the client reconnects, when its local state may be out of date."""
        return self._connection.connected

    @property
    def url(self) -> str:
        """The address in use."""
        return self._connection.url

    @property
    def strategies(self) -> bool:
        """Whether this client sees and trades strategies."""
        return self._strategies

    def new_id(self) -> str:
        """A name for an order, quote or RFQ that no run of any client has used."""
        return f"{self._id_prefix}-{next(self._ids)}"

    async def send(self, command: Command) -> list[Event]:
        """The command's events, once they are durable and show in `orders` and `positions`.

        It runs once, however often the connection breaks. Raises Refused if a rule forbids it.
        """
        (answer,) = await self.send_all([command])
        if answer and isinstance(answer[0], Rejected):
            raise Refused(answer[0])
        return answer

    async def send_all(self, commands: Sequence[Command]) -> list[list[Event]]:
        """Each command's events, in one round trip. A refusal is a `Rejected`, not raised."""
        if len(commands) > MAX_COMMANDS:
            raise InputError(f"at most {MAX_COMMANDS:,} commands may be sent at once")
        self._check_started()
        return await self._connection.outbox.send([self._encode(each) for each in commands])

    async def sync(self) -> None:
        """Returns once the client holds all that the venue had done, and the latest books."""
        self._check_started()
        await self._connection.outbox.send([])

    async def events(self) -> AsyncIterator[Event]:
        """Each event since the client connected, once and in order, through any reconnection."""
        self._check_started()
        while event := await self._queue.take_event():
            yield event

    async def updates(self) -> AsyncIterator[Update]:
        """The same events in batches, with the books that changed, and at each heartbeat."""
        self._check_started()
        while update := await self._queue.take_update():
            yield update

    def _check_started(self) -> None:
        if self._task is None:
            raise not_connected()

    def _encode(self, command: Command) -> bytes:
        """The command's JSON, with a `request_id` that makes it safe to send again."""
        if not self._strategies and _names_a_strategy(command):
            raise InputError("to trade a strategy, make the client with strategies=True")
        encoded = encode(command)
        if command.request_id:
            return encoded
        # A copy of the command would be validated again. Quotes in users' text are escaped.
        named = b'"request_id":"%b"' % self.new_id().encode()
        return encoded.replace(b'"request_id":null', named, 1)

    async def _request(self, path: str, params: Parameters, body: bytes | None = None) -> bytes:
        """Asks the venue in use, and asks again if the stream moves to another meanwhile."""
        while True:
            url = self.url
            request = asyncio.create_task(
                self._http.request(
                    "POST" if body else "GET", url, path, params=params, content=body
                )
            )
            moved = asyncio.create_task(self._connection.wait_for_another_url(url))
            try:
                await asyncio.wait([request, moved], return_when=asyncio.FIRST_COMPLETED)
                if request.done():
                    return request.result().content
            finally:
                request.cancel()
                moved.cancel()

    async def _run(self) -> None:
        try:
            await self._connection.run()
        except Exception as error:
            # Whoever awaits an answer or an event raises it.
            self._connection.outbox.end(error)
            self._queue.end(error)
            await self._connection.close()

    async def _apply_frame(self, frame: Frame, events: list[Event]) -> None:
        if frame.type == "snapshot":
            self._replica = self._replica or Replica()
            self._queue.put([], self._replica.load(frame))
        elif self._replica is not None:
            self._replica.apply(frame, events)
            try:
                if self._replica.products_stale and self.connected:
                    # After a failure they stay stale, and the next frame tries again.
                    with suppress(ClientError):
                        self._replica.set_products(await self._fetch_products())
            finally:
                self._queue.put(events, frame.books)


def _names_a_strategy(command: Command) -> bool:
    if isinstance(command, MassQuote):
        return is_strategy("".join([quote.series for quote in command.quotes]))
    return is_strategy(getattr(command, "series", None) or "")
