import signal
from threading import Timer

import pytest

pytest.importorskip("uvloop")

from bench.probes import FixProbe, WebSocketProbe
from bench.servers import floor


@pytest.mark.parametrize("kind", [WebSocketProbe, FixProbe])
def test_a_stall_counts_against_every_command_that_it_delays(kind):
    class Stalling(kind):
        def sign_in(self):
            super().sign_in()
            server.process.send_signal(signal.SIGSTOP)

        def _exchange(self, *arguments):
            Timer(0.3, server.process.send_signal, [signal.SIGCONT]).start()
            return super()._exchange(*arguments)

    with floor() as server:
        latencies = Stalling(server).latencies(100, 0.2)
    assert len(latencies) == 20
    # A client that waited for each answer would see one slow command, and 19 quick ones.
    assert min(latencies) > 0.1
