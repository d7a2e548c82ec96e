"""Accounts read one thing at a time, so that no flood of queries holds up trading."""

import asyncio
import time
from collections import defaultdict
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager
from typing import TypeVar

from flexengine.core.engine import Engine

# After a look at the state, its account rests this many times as long: encoding is still to come.
_REST_RATIO = 9
# So much rest may be owed before it has to be taken.
_CREDIT_SECONDS = 0.5

_T = TypeVar("_T")
_Look = Callable[[Engine], _T]


class ReadTurns:
    """Makes each account wait behind its own reads, and rest after a costly one."""

    def __init__(self) -> None:
        self._turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._rested_at: defaultdict[str, float] = defaultdict(float)

    @asynccontextmanager
    async def turn(self, account: str, look: _Look[_T]) -> AsyncIterator[_Look[_T]]:
        """Waits for the account's turn, and gives the look back with its time counted."""

        def timed(engine: Engine) -> _T:
            # This thread's own time, so that a busy host is not held against the account.
            began = time.thread_time()
            try:
                return look(engine)
            finally:
                rest = (time.thread_time() - began) * _REST_RATIO
                self._rested_at[account] = max(self._rested_at[account], time.monotonic()) + rest

        async with self._turns[account]:
            rest = self._rested_at[account] - time.monotonic() - _CREDIT_SECONDS
            if rest > 0:
                await asyncio.sleep(rest)
            yield timed

    async def pages(
        self, account: str, pages: AsyncGenerator[_T, None]
    ) -> AsyncGenerator[_T, None]:
        """A page needs no rest: it is small, and a stream must be able to catch up."""
        async with aclosing(pages):
            while True:
                async with self._turns[account]:
                    page = await anext(pages, None)
                if page is None:
                    return
                yield page
