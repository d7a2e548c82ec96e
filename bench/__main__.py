"""`python -m bench [ROW ...]`"""

import argparse

from bench.measure import Effort
from bench.rows import ROWS, run_apart

parser = argparse.ArgumentParser()
parser.add_argument("rows", nargs="*")
parser.add_argument("--scale", type=float, default=1)
parser.add_argument("--rounds", type=int, default=5)
parser.add_argument("--quick", action="store_true")
options = parser.parse_args()
effort = Effort(0.15, 3) if options.quick else Effort(options.scale, options.rounds)
for row in options.rows or ROWS:
    for figure in run_apart(row, effort):
        print(f"{figure.key} {figure.value:.2f}{figure.unit} [{figure.core}] {figure.detail}")
