"""QuickFIX's acceptance cases against the session layer, field for field and in order."""

import pytest

from tests.fix.cases import CASES, assert_matches, completed, steps
from tests.fix.peer import Acceptor


@pytest.mark.parametrize("path", CASES)
def test_case(path):
    acceptor = Acceptor("ISLD", "TW44", reset_on_logon=True)
    wires, unread = {}, {}
    for action, name, text in steps(path):
        if text == "CONNECT":
            wires[name], unread[name] = acceptor.connect(), []
            continue
        wire = wires[name]
        unread[name] += wire.read()
        if action == "i":
            wire.hang_up()
        elif action == "I":
            wire.write(completed(text, acceptor.now))
        else:
            for _ in range(100):
                if not unread[name] and not wire.closed:
                    unread[name] += wire.wait(0.1)
            if action == "e":
                assert (unread[name], wire.closed) == ([], True)
            else:
                assert_matches(unread[name].pop(0), text)
