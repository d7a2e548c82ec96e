"""Runs a trial in a process of its own, round after round, so that it can be the release's.

A trial's module must therefore import on the release too.
"""

import importlib
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bench.measure import require

Trial = Callable[[], float]


@contextmanager
def in_worker(
    environment: dict[str, str] | None, prepare: Callable[..., Trial], *arguments: object
) -> Iterator[Trial]:
    """`prepare(*arguments)` is called in the worker, and gives what each round then calls."""
    command = [sys.executable, "-m", "bench.worker", prepare.__module__, prepare.__name__]
    with subprocess.Popen(
        [*command, json.dumps(arguments)],
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as worker:
        assert worker.stdin is not None
        assert worker.stdout is not None
        asking, answers = worker.stdin, worker.stdout

        def trial() -> float:
            print(file=asking, flush=True)
            answer = answers.readline()
            require(bool(answer), "a worker failed, for the reason above")
            return float(answer)

        require(answers.readline() == "ready\n", "a worker failed, for the reason above")
        yield trial


def _serve(module: str, name: str, arguments: str) -> None:
    # Two virtual cores can differ in speed for a minute at a time, so all workers use the same one.
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    answers, sys.stdout = sys.stdout, sys.stderr
    trial = getattr(importlib.import_module(module), name)(*json.loads(arguments))
    print("ready", file=answers, flush=True)
    for _ in sys.stdin:
        print(trial(), file=answers, flush=True)


if __name__ == "__main__":
    _serve(*sys.argv[1:])
