"""Writes recorded commands as a scenario that expects what was recorded."""

import dataclasses
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

import msgspec
import yaml

from flexengine.contracts.times import in_chicago
from flexengine.core.codec import decode_json, encode
from flexengine.core.commands import Command, VenueCommand
from flexengine.core.events import Event
from flexengine.core.setup import Setup
from flexengine.replay.scenario import Fields

__all__ = ["Record", "scenario_lines"]

# The time, the sender, the command (None when only the clock moved), and all their events.
Record = tuple[datetime, str, Command | None, Sequence[Event]]

_Dumper: Any = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_DELIVERY = ("account", "series", "quantity")
# The events that a written scenario expects, and the fields of each that it checks.
EXPECTED_FIELDS = {
    "rejected": ("reason",),
    "trade": ("trade", "series", "price", "quantity", "buyer", "seller"),
    "strategy_trade": ("series", "price", "quantity", "buyer", "seller"),
    "trade_busted": ("trade",),
    "exercised": _DELIVERY,
    "assigned": _DELIVERY,
    "expired": _DELIVERY,
}


def scenario_lines(
    name: str,
    setup: Setup,
    start: datetime,
    records: Iterable[Record],
    *,
    snapshot: bytes | None = None,
) -> Iterator[str]:
    """Pieces of the file, each ending in a newline. The setup, and so the seed, is in it.

    `setup` and `start` began the engine; or it carries on from `snapshot`, taken at `start`.
    """
    now = in_chicago(start)
    yield _dump({"name": name, "date": str(now.date())}, flow=False)
    if snapshot is None:
        yield _dump({"start": now.isoformat(), "setup": decode_json(encode(setup))})
    else:
        yield _dump({"snapshot": snapshot.decode()}, flow=False)
    heading = "steps:\n"
    for moment, sender, command, events in records:
        if command is None and not events:
            continue
        # The engine's clock never goes back, though the host's may.
        now = max(now, in_chicago(moment))
        yield heading + _dump(
            [_step(now, sender, command, events)], flow=None if command else False
        )
        heading = ""
    if heading:
        yield "steps: []\n"


def _step(now: datetime, sender: str, command: Command | None, events: Sequence[Event]) -> Fields:
    step: Fields = {"at": now.isoformat()}
    if command is not None:
        if not isinstance(command, VenueCommand):
            step["by"] = sender
        fields = decode_json(encode(command))
        defaults = {field.name: field.default for field in dataclasses.fields(command)}
        step[command.type] = {k: v for k, v in fields.items() if v != defaults[k]}
    expect: dict[str, list[Fields]] = {}
    for event in events:
        if names := EXPECTED_FIELDS.get(event.type):
            expected = {name: getattr(event, name) for name in names}
            expect.setdefault(event.type, []).append(msgspec.to_builtins(expected))
    return step | {"expect": expect} if expect else step


def _dump(data: object, flow: bool | None = None) -> str:
    text: str = yaml.dump(
        data, Dumper=_Dumper, default_flow_style=flow, sort_keys=False, width=1_000_000
    )
    return text
