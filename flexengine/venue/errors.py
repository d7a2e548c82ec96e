"""How the venue says no for a cause that is not a rule. Each has a `reason` for the wire."""

__all__ = ["CommandFailed", "Dropped", "RateLimited", "Unavailable", "VenueError"]


class VenueError(Exception):
    reason = "venue_error"


class Unavailable(VenueError):
    """The venue is not trading. A command already sent may have been carried out: retry it."""

    reason = "unavailable"


class RateLimited(VenueError):
    """The account has sent too much. None of these commands was carried out."""

    reason = "rate_limited"

    def __init__(self, message: str, retry_after_seconds: float) -> None:
        super().__init__(message)
        self.retry_after_seconds = retry_after_seconds


class CommandFailed(VenueError):
    """The engine met a fault of its own. The message says if any command was carried out."""

    reason = "command_failed"


class Dropped(VenueError):
    """A subscription has ended: `slow_reader`, `account_changed`, `unavailable` or `closed`."""

    def __init__(self, reason: str, message: str) -> None:
        super().__init__(message)
        self.reason = reason
