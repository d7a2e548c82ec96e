"""The FIX session layer: logon, sequence numbers, heartbeats and resends. It has no I/O."""

from flexengine.fix.stored import SentMessage as Sent  # noqa: F401
from flexengine.fix.stored import SequenceNumbers as Numbers  # noqa: F401
