"""The FIX 4.4 gateway.

`wire`, `messages`, `session` and `link` are the protocol, with no I/O. `application` turns messages
into commands and `office` turns events into messages. `gateway` ties both to the journal's commits.
"""

from flexengine.fix.acceptor import FixAcceptor

__all__ = ["FixAcceptor"]
