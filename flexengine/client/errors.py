"""What a client raises. A malformed command or address is an InputError, as everywhere."""

from flexengine.core.events import Rejected
from flexengine.inputs.problems import InputError


class NotFound(InputError):
    """The venue has nothing of that name."""


class ClientError(Exception):
    """The text is fit to show to whoever runs the program."""


class Refused(ClientError):
    """A rule forbids the command, and nothing has changed. The client goes on."""

    def __init__(self, event: Rejected) -> None:
        super().__init__(event)
        self.event = event
        self.reason = event.reason
        self.message = event.message
        self.rule = event.rule
        self.field = event.field

    def __str__(self) -> str:
        rule = f", rule {self.rule}" if self.rule else ""
        return f"{self.event.command} refused ({self.reason}{rule}): {self.message}"


class Unauthorized(ClientError):
    """The token is unknown, or has been revoked."""


class Unavailable(ClientError):
    """No venue answers. A command that was waiting for its answer may or may not have run."""


class Unreachable(Unavailable):
    """No connection could be made to the venue, so the request was not sent."""


class HistoryChanged(ClientError):
    """The venue lacks events that this client has seen, as when it is restored from a backup.

    The client ends. A new one starts from the venue's present orders and positions.
    """


class FellBehind(ClientError):
    """Unread events were dropped. Books, orders and positions are right all the same."""
