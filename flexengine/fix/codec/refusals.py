"""Saying no to an application message, in the words that every gateway uses."""

from flexengine.core.events import Rejected
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.fields import label

OTHER = 99

_UNKNOWN_SERIES = (
    "invalid_series",
    "unknown_series",
    "unknown_underlying",
    "invalid_strike",
    "invalid_expiry",
    "invalid_strategy",
)
# OrdRejReason, QuoteRejectReason and QuoteRequestRejectReason agree on these.
SHARED_CODES = dict.fromkeys(_UNKNOWN_SERIES, 1) | {
    "market_closed": 2,
    "halted": 2,
    "series_not_open": 2,
    "position_limit": 3,
}


class Refused(Exception):
    """A request that is turned down. FIX has few codes for why, so `text` starts with ours."""

    def __init__(self, reason: str, message: str, rule: str | None = None) -> None:
        self.reason, self.message = reason, message
        self.text = f"{reason}: {message}" + (f" (rule {rule})" if rule else "")
        if reason == "needs_confirmation":
            self.text += f", which in FIX is {label('Confirm')} set to Y"
        super().__init__(self.text)

    @staticmethod
    def by(event: Rejected) -> "Refused":
        return Refused(event.reason, event.message, event.rule)

    @property
    def is_about_series(self) -> bool:
        return self.reason in _UNKNOWN_SERIES


def require(fields: Fields, name: str) -> str:
    """A field that FIX makes optional, and that this request cannot do without."""
    value: str | None = fields.get(name)
    if value is None:
        raise Refused("invalid", f"{label(name)} is required")
    return value


def unsupported(name: str, instead: str) -> Refused:
    return Refused("unsupported", f"{label(name)} {instead}")


def forbid(fields: Fields, names: frozenset[str]) -> None:
    """To pass over one of these instructions would be to do what the sender did not ask."""
    if names.isdisjoint(fields):
        return
    for name in sorted(names.intersection(fields)):
        if fields[name]:
            raise unsupported(name, "is not supported; leave it out")
