"""Every row, and how one is run: in a process of its own, so that none disturbs the next."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import msgspec

from bench.measure import Effort, Figure

CHECKOUT = Path(__file__).parent.parent

# Each is a function of that name in the module given.
ROWS = {
    "core": "core",
    "amend": "core",
    "interpreted": "core",
    "growth": "growth",
    "opening": "opening",
    "memory": "memory",
    "replay": "commandline",
    "usage": "commandline",
}
QUICK_ROWS = ["core", "amend", "interpreted"]


def run_here(row: str, effort: Effort) -> list[Figure]:
    from flexengine.core.engine import is_compiled

    figures: list[Figure] = getattr(importlib.import_module(f"bench.{ROWS[row]}"), row)(effort)
    for figure in figures:
        figure.core = "compiled" if is_compiled() else "interpreted"
    return figures


def run_apart(row: str, effort: Effort) -> list[Figure]:
    """Raises CalledProcessError if the row fails; it has then said why."""
    environment = dict(os.environ)
    if row == "interpreted":
        environment["PYTHONPATH"] = str(CHECKOUT)
    command = [sys.executable, "-m", "bench.rows", row, str(effort.scale), str(effort.rounds)]
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True)
    return msgspec.json.decode(done.stdout.splitlines()[-1], type=list[Figure])


if __name__ == "__main__":
    name, scale, rounds = sys.argv[1:]
    print(msgspec.json.encode(run_here(name, Effort(float(scale), int(rounds)))).decode())
