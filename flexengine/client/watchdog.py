"""Notices a connection that has gone silent, and a standby that has taken over meanwhile."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from time import monotonic

from flexengine.client.http import HttpClient

_TICK_SECONDS = 0.25
# An idle venue sends a heartbeat each second, so a longer silence makes us look for a new leader.
_SUSPECT_SECONDS = 1.5
_PROBE_SECONDS = 1.0


class LeaderChanged(Exception):
    """The venue in use is silent, and the one at `url` is ready to trade."""

    def __init__(self, url: str) -> None:
        super().__init__(f"it is silent, and {url} has taken over")
        self.url = url


class Watchdog:
    """Interrupts a block that hears nothing. The block sets `heard` whenever a frame arrives."""

    def __init__(self, http: HttpClient, silence_seconds: float) -> None:
        self.heard = False
        self._http = http
        self._silence_seconds = silence_seconds

    @asynccontextmanager
    async def watching(self, urls: Sequence[str]) -> AsyncIterator[None]:
        """The block talks to the first address. It is ended by TimeoutError or LeaderChanged."""
        leader = None

        async def interrupt(scope: asyncio.Timeout) -> None:
            nonlocal leader
            leader = await self._wait_for_silence(urls)
            scope.reschedule(0)

        try:
            async with asyncio.timeout(None) as timeout:
                task = asyncio.create_task(interrupt(timeout))
                try:
                    yield
                finally:
                    task.cancel()
        except TimeoutError:
            if leader is None:
                raise
        if leader is not None and timeout.expired():
            raise LeaderChanged(leader)

    async def _wait_for_silence(self, urls: Sequence[str]) -> str | None:
        """Returns the new leader's address, or None once the silence has lasted too long.

        It adds up its own waits and does not read a clock, so the time for which the program
        blocks the event loop, or stands in a debugger, is not held against the venue.
        """
        tick = min(_TICK_SECONDS, self._silence_seconds / 4)
        silent_for, probe_at = 0.0, _SUSPECT_SECONDS
        while silent_for < self._silence_seconds:
            self.heard = False
            await asyncio.sleep(tick)
            silent_for += tick
            leader = None
            if len(urls) > 1 and silent_for >= probe_at and not self.heard:
                began = monotonic()
                leader = await self._http.find_leader(urls, _PROBE_SECONDS)
                silent_for += min(monotonic() - began, _PROBE_SECONDS)
            if self.heard:
                silent_for, probe_at = 0.0, _SUSPECT_SECONDS
            elif leader == urls[0]:
                probe_at = silent_for + _SUSPECT_SECONDS
            elif leader is not None:
                return leader
        return None
