"""The forked process that writes a large snapshot."""

import os
import signal
import sys
import time
from pathlib import Path

import pytest

from flexengine.venue.sequencing import snapshots

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


async def test_a_signal_to_the_whole_group_does_not_reach_it():
    def signalled():
        os.kill(os.getpid(), signal.SIGINT)
        os.kill(os.getpid(), signal.SIGTERM)
        return b"state"

    assert await snapshots._Child(signalled).output() == b"state"


async def test_it_is_the_first_to_go_if_memory_runs_out():
    child = snapshots._Child(Path("/proc/self/oom_score_adj").read_bytes)
    assert await child.output() == b"1000\n"


async def test_one_that_hangs_is_ended(monkeypatch):
    monkeypatch.setattr(snapshots, "CHILD_SECONDS", 1)
    with pytest.raises(OSError, match="ended early"):
        await snapshots._Child(lambda: time.sleep(20) or b"late").output()
