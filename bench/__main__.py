"""Runs the benchmarks and prints their table. docs/performance.md gives the method."""

import argparse
import json
import sys
import time

from bench import report
from bench.measure import CHECKOUT, Effort, Figure
from bench.rows import LONG_ROWS, QUICK_ROWS, ROWS, run_apart
from flexengine.inputs.problems import suggest

_FULL = Effort(scale=1, rounds=5)
_QUICK = Effort(scale=0.15, rounds=3)


def main() -> int:
    options = _options()
    figures: list[Figure] = []
    failed = []
    for number, row in enumerate(options.rows, 1):
        print(f"[{number}/{len(options.rows)}] {row}", file=sys.stderr, flush=True)
        began = time.monotonic()
        found = run_apart(row, Effort(options.scale, options.rounds))
        print(f"    {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)
        figures += found or []
        failed += [row] * (found is None)
    report.show(figures)
    if options.publish:
        report.publish(figures, list(ROWS), CHECKOUT / "docs")
    if failed:
        print(f"Failed, for the reasons above: {', '.join(failed)}", file=sys.stderr, flush=True)
    if options.json:
        values = {figure.key: round(figure.value, 4) for figure in figures}
        cores = {figure.row: figure.core for figure in figures}
        print(json.dumps({**values, "cores": cores, "hardware": report.hardware()}))
    return 1 if failed else 0


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m bench", description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"any of: {', '.join(ROWS)}")
    add("--quick", action="store_true", help=f"small sizes, and only {', '.join(QUICK_ROWS)}")
    add("--long", action="store_true", help="also the restart after 10 million commands")
    add("--scale", type=float, help="multiplies every size (default 1)")
    add("--rounds", type=int, help=f"of each comparison (default {_FULL.rounds})")
    add("--json", action="store_true", help="end with the figures as a line of JSON")
    add("--publish", action="store_true", help="write the figures into docs/performance.md")
    options = parser.parse_intermixed_args()
    parser.set_defaults(**(_QUICK if options.quick else _FULL)._asdict())
    options = parser.parse_intermixed_args()
    for row in options.rows:
        if row not in ROWS:
            parser.error(f"unknown row '{row}'; {suggest(row, ROWS)}")
    if not (0 < options.scale <= 10 and options.rounds > 0):
        parser.error("--scale should be above 0 and at most 10, and --rounds at least 1")
    if options.publish and (options.scale, options.rounds) != _FULL:
        parser.error(
            "--publish takes only figures of the full size, so leave out the other options"
        )
    usual = QUICK_ROWS if options.quick else [row for row in ROWS if row not in LONG_ROWS]
    options.rows = list(dict.fromkeys([*(options.rows or usual), *LONG_ROWS * options.long]))
    return options


if __name__ == "__main__":
    sys.exit(main())
