"""What goes into one commit of the journal, and how a gateway takes part in it."""

from datetime import datetime
from itertools import chain
from typing import Protocol

from flexengine.core.events import Event
from flexengine.journal.records import Record, as_array
from flexengine.journal.store import Changes
from flexengine.venue.publishing.routing import EventGroup, join_arrays
from flexengine.venue.sequencing.submission import Answer, Submission

__all__ = ["Answer", "Batch", "CommitListener"]

# In commands and events.
_FULL = 10_000
# Far below the largest value that either store takes.
_FULL_BYTES = 16 * 1024 * 1024


class Batch:
    """All that went into the engine and came out of it between two commits.

    Only the runner adds steps. A gateway may add rows to `changes` until the batch is written.
    """

    def __init__(self, seq: int, time: datetime) -> None:
        # Where the engine stood after the last step.
        self.seq = seq
        self.time = time
        # In the full view and in order, those of timers too.
        self.groups: list[EventGroup] = []
        # Those whose last command is in this batch.
        self.submissions: list[Submission] = []
        self.changes = Changes()
        self.commands = 0
        self.size = 0
        self.reconfigures = False
        self._steps: list[bytes] = []
        self._step_bytes = 0

    @property
    def has_steps(self) -> bool:
        return bool(self._steps)

    @property
    def is_full(self) -> bool:
        """It then waits for the journal, and the accounts' queues fill."""
        return self.size >= _FULL or self._step_bytes >= _FULL_BYTES

    @property
    def events(self) -> list[Event]:
        if len(self.groups) == 1:
            return self.groups[0].events
        return list(chain.from_iterable([group.events for group in self.groups]))

    @property
    def steps_json(self) -> bytes:
        return as_array(self._steps)

    def add(self, step: bytes, commands: int, group: EventGroup, time: datetime) -> None:
        self._steps.append(step)
        self._step_bytes += len(step)
        self.commands += commands
        self.size += commands + len(group.events)
        self.time = time
        if group.events:
            self.groups.append(group)
            self.seq = group.events[-1].seq

    def record_after(self, head: Record) -> Record:
        events = join_arrays([group.json for group in self.groups])
        return head.followed_by(self.seq, self.time, self.steps_json, events)


class CommitListener(Protocol):
    """A gateway whose own state must commit with the commands, as FIX's sequence numbers do."""

    def observe(self, events: list[Event]) -> None:
        """The engine has just made these, in the full view. They are not durable: send nothing."""

    def before_commit(self, batch: Batch) -> None:
        """Add rows to `batch.changes`. What is observed from here on is in the next batch."""

    def after_commit(self, batch: Batch) -> None:
        """The batch is durable. Each is committed before the next is sealed."""

    def interrupted(self) -> None:
        """Trading has ended. Drop connections, and whatever was waiting for a commit."""
