import pytest

from tests.fix.peer import LOGON, Acceptor, kinds


@pytest.fixture
def acceptor():
    return Acceptor()


@pytest.fixture
def wire(acceptor):
    """A connection that has logged on. Each side has sent its message 1."""
    wire = acceptor.connect()
    assert kinds(wire.send("Logon", 1, LOGON)) == [("A", 1)]
    return wire
