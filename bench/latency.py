"""How long one command waits for its durable answer, beside the floor."""

import math
from functools import partial
from itertools import chain

from bench.measure import Effort, Figure, interleave, median_ratio
from bench.probes import FixProbe, WebSocketProbe
from bench.servers import Server, floor, venue

RATE = 1_000
SECONDS = 2
CURVE_RATES = (500, 1_000, 2_000, 4_000, 8_000)

_BOUNDS = {"p50": 1.5, "p99": 3, "p99.9": None}


def websocket(effort: Effort) -> list[Figure]:
    return _beside_floor("WebSocket", WebSocketProbe, effort)


def fix(effort: Effort) -> list[Figure]:
    return _beside_floor("FIX", FixProbe, effort)


def curve(effort: Effort) -> list[Figure]:
    lines: dict[str, list[tuple[int, float]]] = {}
    with venue() as ours, floor() as bare:
        ours.open()
        for rate in CURVE_RATES:
            trials = (partial(_probe, WebSocketProbe, s, rate, effort) for s in (ours, bare))
            for name, runs in zip(("venue", "floor"), interleave(2, *trials), strict=True):
                for rank in ("p50", "p99"):
                    point = rate, _milliseconds(list(chain(*runs)), rank)
                    lines.setdefault(f"{name} {rank}", []).append(point)
    rate, value = lines["venue p99"][-1]
    bare_value = lines["floor p99"][-1][1]
    label = f"WebSocket latency at {rate:,} commands/s, p99, beside the floor"
    ratio, detail = value / bare_value, f"{value:.2f} ms against {bare_value:.2f} ms"
    return [Figure("loaded_p99_vs_floor", label, ratio, "×", detail, at_most=3, lines=lines)]


def _beside_floor(
    name: str, probe: type[WebSocketProbe | FixProbe], effort: Effort
) -> list[Figure]:
    with venue(fix=probe is FixProbe) as ours, floor() as bare:
        ours.open()
        trials = [partial(_probe, probe, server, RATE, effort) for server in (ours, bare)]
        for server in (ours, bare):
            probe(server).latencies(RATE, 0.1)
        runs = interleave(effort.rounds, *trials)
    figures = []
    for rank, bound in _BOUNDS.items():
        pooled = [_milliseconds(list(chain(*side)), rank) for side in runs]
        by_round = [[_milliseconds(run, rank) for run in side] for side in runs]
        # One round has too few commands for the far tail.
        ratio = pooled[0] / pooled[1] if bound is None else median_ratio(*by_round)
        key = f"{name.lower()}_{rank.replace('.', '')}_vs_floor"
        label = f"{name} latency at {RATE:,} commands/s, {rank}, beside the floor"
        detail = " against ".join(f"{each:.2f} ms" for each in pooled)
        figures.append(Figure(key, label, ratio, "×", detail, at_most=bound))
    return figures


def _probe(
    probe: type[WebSocketProbe | FixProbe], to: Server, rate: int, effort: Effort
) -> list[float]:
    return probe(to).latencies(rate, max(SECONDS * effort.scale, 0.1))


def _milliseconds(latencies: list[float], rank: str) -> float:
    place = math.ceil(len(latencies) * float(rank.removeprefix("p")) / 100)
    return sorted(latencies)[place - 1] * 1e3
