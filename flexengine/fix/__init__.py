"""The FIX 4.4 gateway.

From `wire` up to `link` is the protocol, with no I/O. `application` turns messages into commands,
and `office` turns events into messages. `gateway` ties both to the journal's commits.
"""

from flexengine.fix.acceptor import FixAcceptor

__all__ = ["FixAcceptor"]
