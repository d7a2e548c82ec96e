"""Durable answers a second over WebSocket: ten clients, with 50 commands to a frame."""

import statistics
from collections.abc import Callable, Iterator

import uvloop

from bench.load import Frames, apply, slices
from bench.market import SERIES
from bench.measure import Effort, Figure, interleave, median_ratio
from bench.servers import Server, floor, venue

COMMANDS = 100_000
HOGS = "HEG27-20270203-85.25-C-E"


def served(effort: Effort) -> list[Figure]:
    with venue() as ours, floor() as bare:
        ours.open()
        trials = trial(effort, (ours, SERIES)), trial(effort, (bare, SERIES), trades=False)
        ratio, detail = compare(effort, *trials)
    label = "Durable answers over WebSocket, beside the floor"
    return [Figure("served_vs_floor", label, ratio, "×", detail, at_least=0.35)]


def groups(effort: Effort) -> list[Figure]:
    with venue() as both, venue("--products", "LE") as cattle, venue("--products", "HE") as hogs:
        both.open(SERIES, HOGS)
        cattle.open(SERIES)
        hogs.open(HOGS)
        half = effort._replace(scale=effort.scale / 2)
        apart = trial(half, (cattle, SERIES), (hogs, HOGS))
        ratio, detail = compare(effort, apart, trial(half, (both, SERIES), (both, HOGS)))
    label = "Two product groups in two processes, beside one process"
    return [Figure("two_processes_vs_one", label, ratio, "×", detail)]


def trial(effort: Effort, *markets: tuple[Server, str], trades: bool = True) -> Callable[[], float]:
    """Builds each book. Each call then sends the next slice to all, and gives the rate."""
    commands = effort.size(COMMANDS, least=2_000)
    loads: list[tuple[Server, Iterator[Frames]]] = [
        (server, slices(commands, effort.rounds, series=series)) for server, series in markets
    ]

    def send_next(*, check: bool = trades) -> float:
        answers = uvloop.run(apply(*[(server, next(frames)) for server, frames in loads]))
        if check:
            answers.check_traded()
        return answers.rate

    send_next(check=False)
    return send_next


def compare(
    effort: Effort, first: Callable[[], float], second: Callable[[], float]
) -> tuple[float, str]:
    rates = interleave(effort.rounds, first, second)
    detail = " against ".join(f"{statistics.median(each):,.0f}/s" for each in rates)
    return median_ratio(*rates), detail
