"""What every request and stream shares: the venue, who may use it, and how much."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from datetime import datetime

from prometheus_client import Counter

from flexengine.api.best_prices import BestPriceHistory
from flexengine.api.errors import ApiError, unauthorized
from flexengine.api.statements import StatementCache
from flexengine.core.codec import COMMANDS
from flexengine.core.setup import Role
from flexengine.core.views import View
from flexengine.venue.rate_limit import RateLimiter
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import Tokens
from flexengine.venue.venue import Venue


class ClockState(View, kw_only=True):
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


class ApiContext:
    """One venue, and the state that the API keeps for it between requests."""

    def __init__(self, venue: Venue, tokens: Tokens, settings: VenueSettings) -> None:
        self.venue = venue
        self.tokens = tokens
        # Replaced when the venue file changes.
        self.settings = settings
        self.best_prices = BestPriceHistory(venue)
        self.statements = StatementCache(venue)
        # For each account's open streams, the call that sends one a heartbeat.
        self.streams: defaultdict[str, set[Callable[[], None]]] = defaultdict(set)
        # An account reads the journal once at a time, so that it cannot crowd out the others.
        self.history_turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self.proxy_warnings = RateLimiter("{rate} a second")
        self.errors = Counter(
            "flexengine_api_errors",
            "Errors sent over HTTP and WebSocket",
            ["error"],
            registry=venue.metrics.registry,
        )
        self._reads = RateLimiter("an account may make {rate} reads a second")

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
        self._reads.charge(account, self.settings.limits.reads_per_second)

    def check_history(self, history: str | None, after: int) -> None:
        """A reader that resumes must have seen these same events, and not a lost journal's."""
        if history is not None and after and not self.venue.lineage.holds(history, after):
            message = (
                f"the events that you saw up to seq {after} are not this venue's: it was restored "
                "from a backup, or is another venue; start again from a snapshot"
            )
            raise ApiError("another_history", message)

    def me(self, account: str) -> Me:
        role = self.settings.accounts[account].role
        commands = [name for name, command in COMMANDS.items() if role in command.roles]
        return Me(account=account, role=role, commands=commands)

    def clock(self) -> ClockState:
        clock = self.venue.clock
        return ClockState(
            now=clock.now(), sandbox=clock.sandbox, speed=clock.speed, paused=clock.paused
        )

    def announce_clock(self) -> None:
        for heartbeats in self.streams.values():
            for send in heartbeats:
                send()
