"""A served venue: the journal, the sequencer, HTTP, WebSocket and FIX, assembled in one process.

`reloading` applies changes to the venue file, and `tls` a renewed certificate, while it trades.
"""

from flexengine.server.server import Server

__all__ = ["Server"]
