"""The one rate limiter: a token bucket for each account."""

import time

from flexengine.venue.errors import RateLimited

__all__ = ["RateLimiter"]


class RateLimiter:
    """Limits how often each account does one kind of thing. A second's worth may come at once.

    The rate is given with each charge, because new settings may change it at any time.
    """

    def __init__(self, rule: str) -> None:
        """`rule` is the refusal's message, with `{rate}` where the rate goes."""
        self._rule = rule
        # The monotonic time at which each account's bucket is full again.
        self._full_at: dict[str, float] = {}

    def charge(self, account: str, rate: int, cost: int = 1, *, overdraw: bool = False) -> None:
        """Takes `cost` tokens from a bucket that gains `rate` a second, or raises RateLimited.

        A cost above the rate passes when the bucket is full. With `overdraw`, any cost passes
        while one token is left. In both cases the account waits until the debt is paid.
        """
        now = time.monotonic()
        owed_seconds = max(self._full_at.get(account, now) - now, 0.0)
        needed = 1 if overdraw else min(cost, rate)
        wait = owed_seconds - (rate - needed) / rate
        if wait > 0:
            raise RateLimited(self._rule.format(rate=f"{rate:,}"), wait)
        self._full_at[account] = now + owed_seconds + cost / rate

    def block(self, account: str, seconds: float) -> None:
        """Empties the account's bucket, which starts to fill again after this long."""
        self._full_at[account] = time.monotonic() + 1 + seconds
