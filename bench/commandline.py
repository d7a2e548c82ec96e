"""Whole commands, from the start of the process to its end."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.market import SERIES, TICK, trader
from bench.measure import Effort, Figure, require
from bench.workloads import Step, design_mix

YEAR_DAYS = 252

_HEAD = f"""\
name: A busy day
date: 2027-01-12
settlements: {{LEG27: 230}}
symbols: {{call: {SERIES}}}
steps:
  - {{at: "09:00", by: t0, submit_rfq: {{id: rfq, series: call, quantity: 10}}}}
  - {{at: "09:05"}}
"""


def usage(effort: Effort) -> list[Figure]:
    seconds = _seconds(2 * effort.rounds + 1, "--help")
    return [Figure("help_seconds", "`flexengine --help`", seconds, " s", at_most=0.3)]


def replay(effort: Effort) -> list[Figure]:
    workload = design_mix(effort.size(20_000))
    steps = workload.opening + workload.steps
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "day.yaml")
        path.write_text(_HEAD + "".join(map(_line, steps)), encoding="utf-8")
        seconds = _seconds(effort.rounds, "replay", "--quiet", str(path))
    label = "`flexengine replay` of one long scenario"
    detail = f"{len(steps):,} steps in {seconds:.1f} s, with start-up and reading the YAML"
    return [Figure("replay_rate", label, len(steps) / seconds, " steps/s", detail)]


def backtest(effort: Effort) -> list[Figure]:
    days = effort.size(YEAR_DAYS, least=5)
    command = [sys.executable, "-m", "flexengine", "backtest", "--days", str(days), "--json"]
    start = time.perf_counter()
    printed = subprocess.run(command, check=True, capture_output=True).stdout
    seconds = time.perf_counter() - start
    trades = json.loads(printed.splitlines()[-1])["trades"]
    require(trades > 0, "the bot never traded")
    label = f"`flexengine backtest` of the reference bot over {days} trading days"
    return [Figure("backtest_seconds", label, seconds, " s", f"{trades:,} trades", at_most=120)]


def _line(step: Step) -> str:
    command = f"cancel_order: {{id: o{step.order}}}"
    if step.action == "place":
        terms = f"quantity: {step.quantity}, price: {step.ticks * TICK}"
        side = "buy" if step.buys else "sell"
        command = f"place_order: {{id: o{step.order}, series: call, side: {side}, {terms}}}"
    return f"  - {{by: {trader(step.account)}, {command}}}\n"


def _seconds(runs: int, *arguments: str) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        command = [sys.executable, "-m", "flexengine", *arguments]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return statistics.median(times)
