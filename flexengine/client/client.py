"""The client: one account's connection to a venue."""

import asyncio
import dataclasses
import os
import secrets
from collections.abc import AsyncIterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import count
from typing import Self

from flexengine.client.address import DEFAULT_URL, check_token, http_urls
from flexengine.client.errors import ClientError, Refused
from flexengine.client.feed import Feed, Update
from flexengine.client.frames import Frame
from flexengine.client.link import Link
from flexengine.client.picture import Picture, spelled
from flexengine.client.reader import Reader
from flexengine.client.senders import Senders
from flexengine.core import views
from flexengine.core.codec import encode
from flexengine.core.commands import Command, ImportSettlements, SubmitRfq
from flexengine.core.events import Event, Rejected
from flexengine.inputs.problems import InputError
from flexengine.venue.settings import MAX_COMMANDS


class Client(Senders, Picture):
    """Use it as `async with Client(url, token) as client`.

    `url` is one address or several, such as a leader's and a standby's. The defaults come from
    FLEXENGINE_URL and FLEXENGINE_TOKEN. `cancel_on_disconnect` sets that protection for the
    account, and None leaves it as it is. A connection that is lost, or silent for
    `silence_seconds`, is tried again for `reconnect_seconds` (None: for ever), and commands wait
    meanwhile. At most `backlog` unread events are kept.
    """

    def __init__(
        self,
        url: str | Sequence[str] | None = None,
        token: str | None = None,
        *,
        cancel_on_disconnect: bool | None = None,
        reconnect_seconds: float | None = 60,
        silence_seconds: float = 10,
        backlog: int = 100_000,
    ) -> None:
        super().__init__()
        token = os.environ.get("FLEXENGINE_TOKEN", "") if token is None else token
        if not token.strip():
            raise InputError("no token: pass one to Client, or set FLEXENGINE_TOKEN")
        self._link = Link(
            http_urls(url or os.environ.get("FLEXENGINE_URL") or DEFAULT_URL),
            check_token(token),
            self._take_in,
            reconnect_seconds=reconnect_seconds,
            silence_seconds=silence_seconds,
        )
        self._reader = Reader(self._link, silence_seconds)
        self._feed = Feed(backlog)
        self._cancel_on_disconnect = cancel_on_disconnect
        self._task: asyncio.Task[None] | None = None
        self._id_prefix = secrets.token_hex(6)
        self._ids = count(1)

    async def __aenter__(self) -> Self:
        if self._task is not None:
            raise ClientError("a client connects once; make a new one")
        try:
            await self._link.open()
            self._task = asyncio.create_task(self._run())
            if self._cancel_on_disconnect is not None:
                await self.set_cancel_on_disconnect(enabled=self._cancel_on_disconnect)
        except BaseException:
            await self.close()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        """Ends `events` and `updates`. A command that still awaits its answer raises."""
        if self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])
            self._link.outbox.end(ClientError("the client is closed"))
            self._feed.end(None)
        await self._link.close()
        await self._reader.close()

    @property
    def connected(self) -> bool:
        """False while it reconnects, when what it holds may be out of date."""
        return self._link.connected

    @property
    def url(self) -> str:
        return self._link.url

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
        named = [
            each if each.request_id else dataclasses.replace(each, request_id=self.new_id())
            for each in commands
        ]
        return await self._link.outbox.send(named)

    async def sync(self) -> None:
        """Returns once the client holds all that the venue had done, the latest books too."""
        self._check_started()
        await self._link.outbox.send([])

    async def events(self) -> AsyncIterator[Event]:
        """Each event since the client connected, once and in order, through any reconnection."""
        self._check_started()
        while event := await self._feed.take_event():
            yield event

    async def updates(self) -> AsyncIterator[Update]:
        """The same events in batches, with the books that changed, and at each heartbeat."""
        self._check_started()
        while update := await self._feed.take_update():
            yield update

    async def fetch_series(self, series: str) -> views.SeriesView:
        return await self._reader.one(views.SeriesView, f"series/{spelled(series)}")

    async def fetch_listings(self, product: str) -> list[views.ListingView]:
        return await self._reader.many(list[views.ListingView], "listings", product=product)

    async def fetch_expiries(self, future: str) -> list[date]:
        """The days on which a new flexible series may expire."""
        return await self._reader.many(list[date], "expiries", future=future)

    async def fetch_rfqs(self) -> list[views.RfqView]:
        return await self._reader.many(list[views.RfqView], "rfqs")

    async def fetch_limits(self) -> list[views.LimitView]:
        return await self._reader.many(list[views.LimitView], "limits")

    async def fetch_accounts(self) -> list[views.AccountView]:
        return await self._reader.many(list[views.AccountView], "accounts")

    async def dry_run(self, command: SubmitRfq | ImportSettlements) -> views.Preview:
        """What the command would do if it were sent now."""
        return await self._reader.one(views.Preview, "dry-run", body=encode(command))

    def _check_started(self) -> None:
        if self._task is None:
            raise ClientError("the client is not connected; use `async with Client(...) as client`")

    async def _run(self) -> None:
        try:
            await self._link.run()
        except Exception as error:
            # Whoever awaits an answer or an event raises it.
            self._link.outbox.end(error)
            self._feed.end(error)
            await self._link.close()

    async def _take_in(self, frame: Frame) -> None:
        if frame.type == "snapshot":
            self._feed.put([], self._start_from(frame))
            return
        news = frame.all_events()
        self._follow(frame, news)
        if self._products_stale and self.connected:
            # After a failure they stay stale, and the next frame tries again.
            with suppress(ClientError):
                self._set_products(await self._reader.many(list[views.ProductView], "products"))
        self._feed.put(news, frame.books)
