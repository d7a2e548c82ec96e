"""Starts and stops the parts of a served venue, in order."""

import asyncio
import ssl
from collections.abc import Sequence
from contextlib import AsyncExitStack
from datetime import datetime
from pathlib import Path
from typing import Self

from prometheus_client import Gauge, ProcessCollector

from flexengine.api.app import serving
from flexengine.api.context import ApiContext
from flexengine.api.transport.listener import Listener
from flexengine.core.setup import Setup
from flexengine.fix.acceptor import FixAcceptor
from flexengine.inputs.problems import InputError
from flexengine.journal import journal_at
from flexengine.logs import get_logger
from flexengine.server.addresses import (
    common_port,
    explaining_bind_errors,
    resolve,
    warn_if_exposed,
)
from flexengine.venue.clocks import SandboxClock
from flexengine.venue.settings import Throttle, VenueSettings
from flexengine.venue.tokens import Tokens
from flexengine.venue.venue import Venue

__all__ = ["Server"]

_log = get_logger(__name__)


class Server:
    """A venue and its gateways. `async with` enters once the venue trades or stands by.

    The journal is in the folder `data`, or at the URL `journal`. With `start`, the clock is a
    sandbox's. A port of 0 takes any that is free. `folder` is where product files are.
    `durable=False` is for a simulation whose data folder is thrown away: it skips every fsync.
    Whatever stops it from starting is an InputError. It installs no signal handler.
    """

    def __init__(
        self,
        settings: VenueSettings,
        *,
        data: Path | None = None,
        journal: str | None = None,
        host: str = "127.0.0.1",
        port: int = 0,
        fix_port: int | None = None,
        start: datetime | None = None,
        speed: float = 1,
        paused: bool = False,
        folder: Path = Path(),
        products: Sequence[str] = (),
        tls: ssl.SSLContext | None = None,
        durable: bool = True,
    ) -> None:
        place = journal or data
        if place is None:
            raise InputError("give a data folder, or a journal's URL")
        self.port = port
        self.fix_port = fix_port
        self._host = host
        self._folder = folder
        self._products = products
        self._tls = tls
        self.tokens = Tokens(settings.accounts)
        self.journal = journal_at(place, durable=durable)
        self.venue = Venue(
            self.journal,
            self._setup(settings),
            clock=None if start is None else SandboxClock(start, speed=speed, paused=paused),
            secret_seed=settings.seed is None,
            throttle=_throttle(settings),
        )
        self._api = ApiContext(self.venue, self.tokens, settings)
        self._listener = Listener(serving(self._api), lambda: self.settings.limits)
        self._fix = FixAcceptor(self.venue, settings, self.tokens)
        self._running = AsyncExitStack()
        registry = self.venue.metrics.registry
        ProcessCollector(registry=registry)
        connections = Gauge("flexengine_api_connections", "HTTP and WebSocket", registry=registry)
        connections.set_function(lambda: self._listener.connections)

    @property
    def settings(self) -> VenueSettings:
        return self._api.settings

    @property
    def url(self) -> str:
        host = f"[{self._host}]" if ":" in self._host else self._host
        return f"{'https' if self._tls else 'http'}://{host}:{self.port}"

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            with explaining_bind_errors(self._host, self.port):
                hosts = await resolve(self._host)
                port = common_port(hosts, self.port)
                self.port = await self._listener.start(hosts, port, self._tls)
            # The port outlasts the venue, to deliver its last answers.
            stack.push_async_callback(self._listener.stop)
            stack.push_async_callback(self.venue.close)
            await self.venue.start()
            if self.fix_port is not None:
                with explaining_bind_errors(self._host, self.fix_port):
                    await self._fix.start(hosts, common_port(hosts, self.fix_port), ssl=self._tls)
                self.fix_port = self._fix.port
                stack.push_async_callback(self._fix.stop)
            stack.callback(asyncio.create_task(self._api.best_prices.record()).cancel)
            self._running = stack.pop_all()
        warn_if_exposed(hosts[0], has_tls=self._tls is not None)
        self._warn_if_safeguards_are_off()
        _log.info("serving", url=self.url, fix_port=self.fix_port, ready=self.venue.ready)
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._running.aclose()

    async def reconfigure(self, settings: VenueSettings) -> None:
        """Raises InputError if the engine refuses. Changes to tokens are made even then."""
        setup = self._setup(settings)
        try:
            await self.venue.configure(setup, throttle=_throttle(settings))
        except InputError:
            self._adopt(_with_access_of(settings, self.settings))
            raise
        had_safeguards = self.settings.safeguards
        self._adopt(settings)
        if had_safeguards:
            self._warn_if_safeguards_are_off()

    def _warn_if_safeguards_are_off(self) -> None:
        if not (self.settings.safeguards or self.venue.clock.sandbox):
            advice = "a mistyped price can trade; add `safeguards = true` to the venue file"
            _log.warning("safeguards_off", advice=advice)

    def _setup(self, settings: VenueSettings) -> Setup:
        return settings.venue_setup(folder=self._folder, products=self._products)

    def _adopt(self, settings: VenueSettings) -> None:
        self._api.settings = settings
        self.tokens.replace(settings.accounts)
        self._fix.reconfigure(settings)


def _throttle(settings: VenueSettings) -> Throttle:
    limits = settings.limits
    return Throttle(
        commands_per_second=limits.commands_per_second, max_unread_bytes=limits.backlog_bytes
    )


def _with_access_of(new: VenueSettings, old: VenueSettings) -> VenueSettings:
    """A revocation must not wait for some other part of the file to be put right."""
    accounts = {}
    for name, account in old.accounts.items():
        entry = new.accounts.get(name)
        access = {"token_sha256": entry and entry.token_sha256, "fix": entry and entry.fix}
        accounts[name] = account.model_copy(update=access)
    return old.model_copy(update={"accounts": accounts})
