"""The engine's time and its numbered events, which every layer that emits one shares."""

from datetime import datetime
from hashlib import blake2b
from typing import TYPE_CHECKING

from flexengine.core.events import Event
from flexengine.core.setup import Setup

if TYPE_CHECKING:
    from mypy_extensions import i64


class EventLog:
    """The settings, the time, and the events of the command or timer in progress."""

    def __init__(self, setup: Setup, now: datetime) -> None:
        self.setup = setup
        # A copy, since every order reads it.
        self.safeguards = setup.safeguards
        self.now = now
        self.today = now.date()
        self.seq: i64 = 0
        self.events: list[Event] = []

    def next_seq(self) -> int:
        self.seq += 1
        return self.seq

    def emit(self, event: Event) -> None:
        self.events.append(event)

    def random_draw(self, *names: str) -> int:
        """A random number that depends on the seed and these names alone, never on arrival."""
        text = "\0".join([str(self.setup.seed), *names])
        digest = blake2b(text.encode(errors="replace"), digest_size=16).digest()
        return int.from_bytes(digest, "big")
