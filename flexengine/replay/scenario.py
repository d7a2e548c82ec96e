"""A scenario that has been read and found well formed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from flexengine.core.commands import Command
from flexengine.core.engine import Engine
from flexengine.replay.document import Document

__all__ = ["Scenario", "Step"]

# Fields by name. A check compares only those given.
Fields = dict[str, Any]


class Step(NamedTuple):
    """`number` counts from 1. `by` is empty for the venue's own commands, and with no command."""

    number: int
    at: datetime
    by: str
    command: Command | None
    expect: dict[str, list[Fields]]
    state: Fields


@dataclass(frozen=True, kw_only=True)
class Scenario:
    name: str
    source: str
    rules: tuple[str, ...]
    symbols: dict[str, str]
    steps: list[Step] = field(repr=False)
    _start: Callable[[], Engine] = field(repr=False)
    _document: Document = field(repr=False)
