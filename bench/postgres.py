"""The venue on a throw-away PostgreSQL on the same machine, with no replica."""

import signal
import statistics
import time
from typing import Any

import uvloop

from bench.load import apply, slices
from bench.market import SERIES, trader
from bench.measure import Effort, Figure, Unavailable, require
from bench.served import compare, trial
from bench.servers import venue
from tests.support.postgres import Cluster, find_binaries

_TAKEOVERS = 3


def postgres(effort: Effort) -> list[Figure]:
    with _cluster() as cluster, venue("--journal", cluster.new_url()) as ours, venue() as sqlite:
        ours.open()
        sqlite.open()
        trials = trial(effort, (ours, SERIES)), trial(effort, (sqlite, SERIES))
        ratio, detail = compare(effort, *trials)
    label = "Durable answers on PostgreSQL, beside SQLite"
    return [Figure("postgres_vs_sqlite", label, ratio, "×", detail)]


def takeover(effort: Effort) -> list[Figure]:
    figures = []
    with _cluster() as cluster:
        for fate, cause in (("killed", signal.SIGKILL), ("frozen", signal.SIGSTOP)):
            runs = range(min(effort.rounds, _TAKEOVERS))
            seconds = [_take_over(cluster.new_url(), cause, effort) for _ in runs]
            label = f"From the leader being {fate} after full load to the standby's first answer"
            median, detail = statistics.median(seconds), f"the longest took {max(seconds):.2f} s"
            figures.append(Figure(f"takeover_{fate}", label, median, " s", detail, at_most=5))
    return figures


def _take_over(url: str, cause: signal.Signals, effort: Effort) -> float:
    with venue("--journal", url) as leader, venue("--journal", url, status=503) as standby:
        leader.open()
        for load in slices(effort.size(50_000, least=2_000), 1):
            uvloop.run(apply((leader, load)))
        trades = leader.call("official", "/v1/trades").json()["trades"]
        start = time.perf_counter()
        leader.process.send_signal(cause)
        standby.wait_for(200)
        standby.send(trader(0), [{"type": "cancel_all"}])
        seconds = time.perf_counter() - start
        kept = standby.call("official", "/v1/trades").json()["trades"]
    require(bool(trades) and kept == trades, "the standby's trades differ from the leader's")
    return seconds


def _cluster() -> Any:
    if find_binaries() is None:
        raise Unavailable("PostgreSQL is not installed")
    return Cluster()
