"""The client with no `async`, for scripts and notebooks."""

import asyncio
import threading
from collections.abc import (
    AsyncIterator,
    Awaitable,
    Callable,
    Coroutine,
    Iterator,
    Mapping,
    Sequence,
)
from contextlib import suppress
from datetime import datetime
from functools import wraps
from time import monotonic
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

from flexengine.client.client import Client
from flexengine.client.command_methods import SyncCommandMethods
from flexengine.client.errors import ClientError
from flexengine.client.event_queue import Update
from flexengine.client.local_state import not_connected
from flexengine.core.events import Event
from flexengine.core.setup import Role
from flexengine.core.views import BookView, OrderView, PositionView, ProductView

_T = TypeVar("_T")
_P = ParamSpec("_P")


def _blocking(
    method: Callable[Concatenate[Client, _P], Coroutine[Any, Any, _T]],
) -> Callable[Concatenate["SyncClient", _P], _T]:
    """One of Client's coroutines as a plain method, with the same parameters."""

    @wraps(method)
    def call(self: "SyncClient", /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        return self._run(lambda: method(self._client, *args, **kwargs))

    return call


def _reading(
    method: Callable[Concatenate[Client, _P], _T],
) -> Callable[Concatenate["SyncClient", _P], _T]:
    """One of Client's reads of local state, made between two frames."""

    @wraps(method)
    def call(self: "SyncClient", /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        return self._read(lambda: method(self._client, *args, **kwargs))

    return call


class SyncClient(SyncCommandMethods):
    """`Client` with no `async`. Use it as `with SyncClient(url, token) as client`.

    It has the same options and methods. Its connection lives on a thread of its own, so it stays
    current between calls, and it works where an event loop is already running, as in Jupyter.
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
        self._client = Client(
            url,
            token,
            strategies=strategies,
            cancel_on_disconnect=cancel_on_disconnect,
            reconnect_seconds=reconnect_seconds,
            silence_seconds=silence_seconds,
            backlog=backlog,
        )
        self._thread: _LoopThread | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self.connect()

    def __exit__(self, *_: object) -> None:
        self.close()

    def connect(self) -> Self:
        """Connects without a `with` block, as in a notebook. Call `close` when done."""
        if self._thread is not None or self._closed:
            raise ClientError("a client connects once; make a new one")
        self._thread = _LoopThread()
        try:
            self._run(self._client.connect)
        except BaseException:
            self._thread.stop()
            self._thread = None
            raise
        return self

    def close(self) -> None:
        """Ends `events` and `updates`. The last local state can still be read."""
        thread = self._thread
        if thread is not None and not self._closed:
            self._closed = True
            try:
                thread.run(self._client.close)
            finally:
                thread.stop()
                self._thread = None

    def events(self, *, timeout: float | None = None) -> Iterator[Event]:
        """Each event since the client connected, once and in order, through any reconnection.

        It stops waiting for more after `timeout` seconds. With 0, it gives those that have come.
        """
        return self._iterate(self._client.events, timeout)

    def updates(self, *, timeout: float | None = None) -> Iterator[Update]:
        """The same events in batches, with the books that changed, and at each heartbeat."""
        return self._iterate(self._client.updates, timeout)

    send = _blocking(Client.send)
    send_all = _blocking(Client.send_all)
    sync = _blocking(Client.sync)
    dry_run = _blocking(Client.dry_run)
    fetch_accounts = _blocking(Client.fetch_accounts)
    fetch_events = _blocking(Client.fetch_events)
    fetch_expiries = _blocking(Client.fetch_expiries)
    fetch_history = _blocking(Client.fetch_history)
    fetch_limits = _blocking(Client.fetch_limits)
    fetch_listings = _blocking(Client.fetch_listings)
    fetch_notices = _blocking(Client.fetch_notices)
    fetch_order = _blocking(Client.fetch_order)
    fetch_report = _blocking(Client.fetch_report)
    fetch_rfqs = _blocking(Client.fetch_rfqs)
    fetch_series = _blocking(Client.fetch_series)
    fetch_smile = _blocking(Client.fetch_smile)
    fetch_strategy = _blocking(Client.fetch_strategy)
    fetch_value = _blocking(Client.fetch_value)
    fetch_valued_positions = _blocking(Client.fetch_valued_positions)
    fetch_voice_reports = _blocking(Client.fetch_voice_reports)

    book = _reading(Client.book)
    future = _reading(Client.future)
    new_id = _reading(Client.new_id)
    position = _reading(Client.position)
    product = _reading(Client.product)

    @property
    def account(self) -> str:
        """The name of the account whose token the client has."""
        return self._client.account

    @property
    def role(self) -> Role:
        return self._client.role

    @property
    def now(self) -> datetime:
        """The venue's time."""
        return self._client.now

    @property
    def connected(self) -> bool:
        """False while the client reconnects, when its local state may be out of date."""
        return self._client.connected

    @property
    def url(self) -> str:
        """The address in use."""
        return self._client.url

    @property
    def strategies(self) -> bool:
        """Whether this client sees and trades strategies."""
        return self._client.strategies

    @property
    def products(self) -> Mapping[str, ProductView]:
        """A copy of each product's terms, session and futures, by its code."""
        return self._read(lambda: dict(self._client.products))

    @property
    def books(self) -> Mapping[str, BookView]:
        """A copy of the books that are open or in an interval, by symbol."""
        return self._read(lambda: dict(self._client.books))

    @property
    def orders(self) -> list[OrderView]:
        """The live orders and quote sides that this account may see, oldest first."""
        return self._read(lambda: self._client.orders)

    @property
    def positions(self) -> list[PositionView]:
        """The positions that this account may see, in series and in futures."""
        return self._read(lambda: self._client.positions)

    def _run(self, start: Callable[[], Awaitable[_T]]) -> _T:
        thread = self._thread
        if self._closed:
            raise ClientError("the client is closed")
        if thread is None:
            raise not_connected()
        return thread.run(start)

    def _read(self, look: Callable[[], _T]) -> _T:
        async def read() -> _T:
            return look()

        thread = self._thread
        return look() if thread is None else thread.run(read)

    def _iterate(
        self, source: Callable[[], AsyncIterator[_T]], timeout: float | None
    ) -> Iterator[_T]:
        deadline = None if timeout is None else monotonic() + timeout

        async def take() -> _T | None:
            with suppress(TimeoutError):
                async with asyncio.timeout(None if deadline is None else deadline - monotonic()):
                    return await anext(source(), None)
            return None

        while not self._closed and (taken := self._run(take)) is not None:
            yield taken


class _LoopThread:
    """An event loop on a daemon thread, so a program that forgets to close can still exit."""

    def __init__(self) -> None:
        self._loop = asyncio.new_event_loop()
        self._stopping = asyncio.Event()
        self._thread = threading.Thread(target=self._serve, name="flexengine-client", daemon=True)
        self._thread.start()

    def run(self, start: Callable[[], Awaitable[_T]]) -> _T:
        async def call() -> _T:
            return await start()

        future = asyncio.run_coroutine_threadsafe(call(), self._loop)
        try:
            return future.result()
        finally:
            # After Ctrl-C, a command that is still waiting must not be sent later.
            future.cancel()

    def stop(self) -> None:
        self._loop.call_soon_threadsafe(self._stopping.set)
        self._thread.join()

    def _serve(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._stopping.wait())
