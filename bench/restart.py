"""From starting `flexengine serve` on a long journal until it trades."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

import uvloop

from bench.load import apply, slices
from bench.market import business_days
from bench.measure import Effort, Figure, require
from bench.servers import Server, venue

DAY_COMMANDS = 1_000_000

_LONG_DAYS = 10
_RESTARTS = 3


class _Restarts(NamedTuple):
    commands: int
    killed: float
    stopped: float

    def figure(self, key: str) -> Figure:
        label = f"Restart after `kill -9`, with {self.commands:,} commands in the journal"
        return Figure(
            key, label, self.killed, " s", f"{self.stopped:.2f} s after a clean stop", at_most=5
        )


def restart(effort: Effort) -> list[Figure]:
    return [_trade(effort, 1)[0].figure("restart_seconds")]


def restart_long(effort: Effort) -> list[Figure]:
    first, last = _trade(effort, _LONG_DAYS)
    label = f"That restart, beside one with {first.commands:,} commands"
    detail = f"{last.killed:.2f} s against {first.killed:.2f} s"
    growth = Figure("restart_growth", label, last.killed / first.killed, "×", detail, at_most=2)
    return [last.figure("restart_long_seconds"), growth]


def _trade(effort: Effort, days: int) -> list[_Restarts]:
    """The restarts at the busiest moment of the first day and of the last."""
    commands = effort.size(DAY_COMMANDS, least=2_000)
    loads = list(slices(commands, 1))
    found = []
    with venue() as server:
        for number, day in enumerate(business_days(days), 1):
            server.go_to(day)
            server.open()
            for load in loads:
                today = {
                    a: [f.replace(b"@", b"%d" % number) for f in own] for a, own in load.items()
                }
                answers = uvloop.run(apply((server, today)))
            answers.check_traded()
            if number in (1, days):
                seconds = (_restart(server, end) for end in (server.kill, server.stop))
                found.append(_Restarts(commands * number, *seconds))
    return found


def _restart(server: Server, end: Callable[[], None]) -> float:
    def positions() -> object:
        return server.call("official", "/v1/positions").json()["positions"]

    before, seconds = positions(), []
    for _ in range(_RESTARTS):
        end()
        start = time.perf_counter()
        server.start()
        server.wait_for(200)
        seconds.append(time.perf_counter() - start)
        require(positions() == before, "the positions differ after a restart")
    return statistics.median(seconds)
