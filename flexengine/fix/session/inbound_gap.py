"""A gap in the peer's numbers: the messages that came early, and when to ask for the rest."""

from flexengine.fix.codec.decoding import Message

# Beyond this, early messages are dropped: the open-ended resend brings them again.
MAX_EARLY_BYTES = 1 << 20
RESEND_WAIT_SECONDS = 10

_LEAST_BYTES = 64


class InboundGap:
    """Keeps the messages that are ahead of their turn, by sequence number."""

    def __init__(self) -> None:
        # None stands for a message that has been acted on already, and need only be counted.
        self.early: dict[int, Message | None] = {}
        self._sizes: dict[int, int] = {}
        self._total_bytes = 0
        self._ends_at = 0
        self._moved_at = 0.0

    def keep(self, seq: int, message: Message | None, size_bytes: int) -> None:
        size_bytes = max(size_bytes, _LEAST_BYTES)
        if seq not in self.early and self._total_bytes + size_bytes <= MAX_EARLY_BYTES:
            self.early[seq], self._sizes[seq] = message, size_bytes
            self._total_bytes += size_bytes

    def should_ask(self, next_in: int, seq: int, now: float) -> bool:
        """We ask once for each gap, and again only if the resend has stalled."""
        if next_in < self._ends_at and now < self._moved_at + RESEND_WAIT_SECONDS:
            return False
        self._ends_at, self._moved_at = seq, now
        return True

    def move(self, old_next_in: int, next_in: int, now: float) -> None:
        """Forgets the messages whose turn has passed."""
        self._moved_at = now
        if self.early:
            passed = range(old_next_in, next_in)
            # A SequenceReset may skip billions of numbers.
            for seq in passed if len(passed) <= len(self.early) else list(self.early):
                if seq < next_in and seq in self.early:
                    del self.early[seq]
                    self._total_bytes -= self._sizes.pop(seq)
