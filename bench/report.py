"""The figures as a table: on the terminal, and in docs/performance.md."""

import os
import platform
import sqlite3
import sys
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from bench.measure import Figure
from bench.plot import latency_plot

_COLUMNS = ("Row", "Measure", "Result", "Target", "Core", "Detail")
_BEGIN = "<!-- The benchmarks write from here -->\n"
_END = "<!-- to here. -->\n"
_PLOT = "latency.svg"


def hardware() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{_processor()}, {os.cpu_count()} logical cores, {memory:.0f} GiB; {platform.system()}, "
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}"
    )


def show(figures: list[Figure]) -> None:
    table = Table(*_COLUMNS, box=box.SIMPLE_HEAD, pad_edge=False, caption=Text(hardware()))
    for figure in figures:
        table.add_row(*(Text(cell.replace("`", "")) for cell in _cells(figure)))
    Console(width=None if sys.stdout.isatty() else 220).print(table)


def publish(figures: list[Figure], order: list[str], docs: Path) -> None:
    """Rows that were not run keep their figures, unless those are from other hardware."""
    page = docs / "performance.md"
    head, _, rest = page.read_text(encoding="utf-8").partition(_BEGIN)
    old, _, tail = rest.partition(_END)
    machine = f"Measured on: {hardware()}."
    rows = {
        row: [_line(_cells(each)) for each in figures if each.row == row]
        or [line for line in old.splitlines() if line.startswith(f"| {row} |") and machine in old]
        for row in order
    }
    lines = [machine, "", _line(_COLUMNS), _line(("---",) * len(_COLUMNS))]
    lines += [line for row in rows.values() for line in row]
    for figure in figures:
        if figure.lines:
            (docs / _PLOT).write_text(latency_plot(figure.lines), encoding="utf-8")
    if rows["curve"]:
        lines += ["", f"![Latency against load, for the venue and the floor]({_PLOT})"]
    page.write_text(head + _BEGIN + "\n".join(lines) + "\n" + _END + tail, encoding="utf-8")


def _cells(figure: Figure) -> tuple[str, ...]:
    value = f"{figure.value:,.0f}" if figure.value >= 100 else f"{figure.value:.2f}"
    result = value + figure.unit
    return figure.row, figure.label, result, _target(figure), figure.core, figure.detail


def _target(figure: Figure) -> str:
    if figure.at_least is not None:
        target, met = f"≥ {figure.at_least:g}", figure.value >= figure.at_least
    elif figure.at_most is not None:
        target, met = f"≤ {figure.at_most:g}", figure.value <= figure.at_most
    else:
        return ""
    return f"{target}{figure.unit}, {'met' if met else 'missed'}"


def _line(cells: tuple[str, ...]) -> str:
    return f"| {' | '.join(cells)} |"


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
