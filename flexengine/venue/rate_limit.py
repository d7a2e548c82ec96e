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
        # The tokens missing from each account's bucket, and the monotonic time of that count.
        self._spent: dict[str, tuple[float, float]] = {}

    def charge(self, account: str, rate: int, cost: int = 1, *, overdraw: bool = False) -> None:
        """Takes `cost` tokens from a bucket that gains `rate` a second, or raises RateLimited.

        A cost above the rate passes when the bucket is full. With `overdraw`, any cost passes
        while one token is left. In both cases the account waits until the debt is paid.
        """
        now = time.monotonic()
        spent, counted_at = self._spent.get(account, (0.0, now))
        spent = max(spent - (now - counted_at) * rate, 0.0)
        short = spent + (1 if overdraw else min(cost, rate)) - rate
        if short > 0:
            raise RateLimited(self._rule.format(rate=f"{rate:,}"), short / rate)
        self._spent[account] = spent + cost, now

    def block(self, account: str, rate: int, seconds: float) -> None:
        """Empties the account's bucket, which starts to fill again after this long."""
        self._spent[account] = rate * (1 + seconds), time.monotonic()
