"""The FIX 4.4 gateway. Each layer imports only those below it.

acceptor    the listening port
gateway     ties sessions to the journal's commits, for one term as leader
connection  one socket
registry    every session, and the events that each is told about
store       the sessions' rows in the journal
inbound/    requests become commands and queries
outbound/   events become execution reports, announcements and market data
session/    logon, sequence numbers, heartbeats, resends and the daily reset
codec/      bytes to messages and back
stored      the records that the journal keeps
"""

from flexengine.fix.acceptor import FixAcceptor

__all__ = ["FixAcceptor"]
