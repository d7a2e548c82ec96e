"""The core, through `Engine.handle`, beside liquibook, the release and itself."""

from functools import partial

from bench import release
from bench.measure import Effort, Figure, interleave, median_ratio, per_second
from bench.peers import time_liquibook, time_liquibook_premade, time_liquibook_requotes
from bench.quoting import MAKERS, SERIES, Quoting
from bench.trials import orders_trial, requotes_trial, time_core, time_requotes
from bench.worker import in_worker
from bench.workloads import amend_mix, design_mix
from flexengine.contracts.times import CHICAGO

COMMANDS = 150_000
SWEEPS = 8
# A round of orders is short, and a shared machine's speed drifts from one to the next.
_MORE_ROUNDS = 3
# It is worth about what the workload pays, so that no order needs confirming.
_DEEP_CALL = "LEG27-20270203-180.25-C-E"


def core(effort: Effort) -> list[Figure]:
    workload = design_mix(count := effort.size(COMMANDS))
    timers = time_core, partial(time_core, zone=CHICAGO), time_liquibook, time_liquibook_premade
    trials = (partial(timer, workload) for timer in timers)
    ours, zoned, theirs, best = interleave(_MORE_ROUNDS * effort.rounds, *trials)
    return [
        Figure(
            "core_vs_liquibook",
            "Orders, cancellations and trades, beside liquibook",
            median_ratio(theirs, ours),
            "×",
            f"{_rates(count, ours, theirs)}; {_premade(best, ours)}",
            at_least=0.9,
        ),
        Figure(
            "zoneinfo_vs_liquibook",
            "The same with `ZoneInfo` times",
            median_ratio(theirs, zoned),
            "×",
            _rates(count, zoned, theirs),
            at_least=0.9,
        ),
    ]


def amend(effort: Effort) -> list[Figure]:
    workload = amend_mix(count := effort.size(COMMANDS))
    timers = time_core, time_liquibook, time_liquibook_premade
    trials = (partial(timer, workload) for timer in timers)
    ours, theirs, best = interleave(_MORE_ROUNDS * effort.rounds, *trials)
    label, ratio = "82% amendments, beside liquibook", median_ratio(theirs, ours)
    detail = f"{_rates(count, ours, theirs)}; {_premade(best, ours)}"
    return [Figure("amend_vs_liquibook", label, ratio, "×", detail, at_least=1)]


def requote(effort: Effort) -> list[Figure]:
    quoting, count = Quoting(), effort.size(SWEEPS, least=2)
    sweeps = list(quoting.sweeps(count + 1))
    ours, theirs = interleave(
        effort.rounds,
        partial(time_requotes, quoting, sweeps, in_place=True),
        partial(time_liquibook_requotes, sweeps),
    )
    label = "Re-quotes with `in_place`, beside liquibook given the same changes"
    detail = f"{_rates(count * MAKERS * SERIES * 2, ours, theirs)}, in quote sides"
    ratio = median_ratio(theirs, ours)
    return [Figure("requote_vs_liquibook", label, ratio, "×", detail, at_least=1)]


def core_release(effort: Effort) -> list[Figure]:
    orders, sweeps = effort.size(COMMANDS), effort.size(SWEEPS // 2, least=2)
    with (
        in_worker(None, orders_trial, orders) as now,
        in_worker(release.environment(), orders_trial, orders) as before,
    ):
        ours, theirs = interleave(_MORE_ROUNDS * effort.rounds, now, before)
    label, detail = "Outright orders, beside the release", _rates(orders, ours, theirs)
    ratio = median_ratio(theirs, ours)
    figures = [Figure("orders_vs_release", label, ratio, "×", detail, at_least=0.95)]
    with (
        in_worker(None, requotes_trial, sweeps, False) as replacing,
        in_worker(None, requotes_trial, sweeps, True) as in_place,
        in_worker(release.environment(), requotes_trial, sweeps, False) as before,
    ):
        *both, theirs = interleave(effort.rounds, replacing, in_place, before)
    names = {"requote": "Re-quotes", "in_place": "Re-quotes with `in_place`"}
    for (key, name), ours in zip(names.items(), both, strict=True):
        detail = f"{_rates(sweeps * MAKERS * SERIES * 2, ours, theirs)}, in quote sides"
        label, ratio = f"{name}, beside the release", median_ratio(theirs, ours)
        figures.append(Figure(f"core_{key}_vs_release", label, ratio, "×", detail))
    return figures


def safeguards(effort: Effort) -> list[Figure]:
    workload = design_mix(count := effort.size(COMMANDS // 2))
    trials = (
        partial(time_core, workload, series=_DEEP_CALL, safeguards=on) for on in (True, False)
    )
    on, off = interleave(_MORE_ROUNDS * effort.rounds, *trials)
    label = "Cost of orders with safeguards on, beside off"
    ratio, detail = median_ratio(on, off), _rates(count, on, off)
    return [Figure("safeguards_cost", label, ratio, "×", detail, at_most=1.05)]


def _rates(count: int, ours: list[float], theirs: list[float]) -> str:
    return f"{per_second(count, ours)} against {per_second(count, theirs)}"


def _premade(best: list[float], ours: list[float]) -> str:
    return f"{median_ratio(best, ours):.2f}× if its orders are made beforehand"
