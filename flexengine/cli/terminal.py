"""Prints events, tables and JSON for the commands that trade from a terminal."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from flexengine.client import Combination
    from flexengine.core.events import Event

# The columns that are not numbers.
_TEXT_COLUMNS = ("account", "id", "series", "symbol", "side", "phase", "state")


def print_event(event: "Event", terms: "Combination | None" = None) -> None:
    """With `terms`, an event about that strategy is said as its user asked for it."""
    from flexengine.replay import describe

    typer.echo(f"{event.time:%H:%M:%S}  {describe(terms.own_event(event) if terms else event)}")


def print_line(text: str) -> None:
    """For a line that may hold a user's text."""
    from flexengine.inputs.problems import printable

    typer.echo(printable(text))


def print_json(value: object) -> None:
    from flexengine.core.codec import encode

    typer.echo(encode(value))


def print_table(columns: Iterable[str], rows: Sequence[Sequence[object]], if_empty: str) -> None:
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    from flexengine.inputs.problems import printable

    headings = (
        Column(
            name.replace("_", " ").capitalize(),
            justify="left" if name in _TEXT_COLUMNS else "right",
        )
        for name in columns
    )
    table = Table(*headings, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*(Text("" if cell is None else printable(str(cell))) for cell in row))
    # So wide that no symbol is ever cut short: people copy them.
    Console(width=2_500).print(table if rows else if_empty)


def dollars(amount: Decimal) -> str:
    return f"${amount.copy_abs():,.2f}"
