"""What every request and stream shares: the venue, who may use it, and how much."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime

from prometheus_client import Counter

from flexengine.api.errors import ApiError, unauthorized
from flexengine.api.quotes import QuoteHistory
from flexengine.core.codec import COMMANDS
from flexengine.core.setup import Role
from flexengine.core.views import View
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import Tokens
from flexengine.venue.venue import Venue


class Clock(View, kw_only=True):
    """`speed` is the venue's seconds to each real one."""

    now: datetime
    sandbox: bool
    speed: float
    paused: bool


class Me(View, kw_only=True):
    """`commands` are those that the role may send."""

    account: str
    role: Role
    commands: list[str]


class Gateway:
    def __init__(self, venue: Venue, tokens: Tokens, settings: VenueSettings) -> None:
        self.venue = venue
        self.tokens = tokens
        # Replaced when the venue file changes.
        self.settings = settings
        self.quotes = QuoteHistory(venue)
        # For each account's open streams, the call that sends one a heartbeat.
        self.streams: defaultdict[str, set[Callable[[], None]]] = defaultdict(set)
        # An account reads the journal once at a time, so that it cannot crowd out the others.
        self.history_turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self.errors = Counter(
            "flexengine_api_errors",
            "Errors sent over HTTP and WebSocket",
            ["error"],
            registry=venue.metrics.registry,
        )
        self._reads_paid_until: dict[str, float] = {}

    def sign_in(self, token: str) -> str:
        account = self.tokens.account(token)
        if account is None:
            raise unauthorized()
        return account

    def check_ready(self) -> None:
        if not self.venue.ready:
            message = "this venue is not trading: it is a standby, starting or stopping"
            raise ApiError("unavailable", message)

    def count_read(self, account: str) -> None:
        """Each read pays for its share of a second, and a second's worth may be owed."""
        rate, now = self.settings.limits.reads_per_second, time.monotonic()
        owed = max(self._reads_paid_until.get(account, now) - now, 0) + 1 / rate
        if owed > 1:
            message = f"an account may make {rate:,} reads a second"
            raise ApiError("rate_limited", message, retry_after=owed - 1)
        self._reads_paid_until[account] = now + owed

    def me(self, account: str) -> Me:
        role = self.settings.accounts[account].role
        commands = [name for name, command in COMMANDS.items() if role in command.roles]
        return Me(account=account, role=role, commands=commands)

    def clock(self) -> Clock:
        clock = self.venue.clock
        return Clock(now=clock.now(), sandbox=clock.sandbox, speed=clock.speed, paused=clock.paused)

    def announce_clock(self) -> None:
        for heartbeats in self.streams.values():
            for send in heartbeats:
                send()
