"""Every row, and how one is run: in a process of its own, so that none disturbs the next."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import msgspec

from bench.measure import Effort, Figure, Unavailable, WrongResult

# Many systems keep /tmp in memory, where a durable write would cost nothing.
_ON_DISK = Path("/var/tmp")

# Each is a function of that name in the module given.
ROWS = {
    "core": "core",
    "amend": "core",
    "requote": "core",
    "core_release": "core",
    "safeguards": "core",
    "makers": "makers",
    "client": "makers",
    "soak": "makers",
    "served": "served",
    "websocket": "latency",
    "fix": "latency",
    "curve": "latency",
    "growth": "growth",
    "opening": "opening",
    "allocation": "opening",
    "fairness": "waits",
    "joining": "waits",
    "valuation": "waits",
    "search": "makers",
    "subscribers": "stress",
    "intervals": "stress",
    "snapshot": "stress",
    "memory": "memory",
    "remembered": "memory",
    "restart": "restart",
    "restart_long": "restart",
    "postgres": "postgres",
    "takeover": "postgres",
    "groups": "served",
    "console": "console",
    "replay": "commandline",
    "backtest": "commandline",
    "usage": "commandline",
}
QUICK_ROWS = ("core", "amend", "requote", "served")
LONG_ROWS = ("restart_long",)


def run_apart(row: str, effort: Effort) -> list[Figure] | None:
    """None if the row failed. It has then said why."""
    environment = dict(os.environ)
    if _ON_DISK.is_dir():
        environment.setdefault("TMPDIR", str(_ON_DISK))
    command = [sys.executable, "-m", "bench.rows", row, str(effort.scale), str(effort.rounds)]
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE)
    if done.returncode:
        return None
    return msgspec.json.decode(done.stdout.splitlines()[-1], type=list[Figure])


def _run_here(row: str, effort: Effort) -> list[Figure]:
    from flexengine.core.engine import is_compiled

    figures: list[Figure] = getattr(importlib.import_module(f"bench.{ROWS[row]}"), row)(effort)
    for figure in figures:
        figure.row, figure.core = row, "compiled" if is_compiled() else "interpreted"
    return figures


if __name__ == "__main__":
    name, scale, rounds = sys.argv[1:]
    try:
        found = _run_here(name, Effort(float(scale), int(rounds)))
    except (WrongResult, ModuleNotFoundError) as error:
        sys.exit(f"{name}: {error}")
    except Unavailable as error:
        print(f"{name} is left out: {error}", file=sys.stderr)
        found = []
    print(msgspec.json.encode(found).decode())
