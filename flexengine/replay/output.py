"""A run, as a timeline for people or as JSON lines for programs."""

import dataclasses
from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from flexengine.core.codec import encode
from flexengine.core.commands import Command
from flexengine.core.events import ClearingFinished, Event, SessionChanged
from flexengine.inputs.problems import printable
from flexengine.replay.descriptions import describe, time_of_day
from flexengine.replay.runner import Result, StepResult

__all__ = ["timeline"]

_ROUTINE = (SessionChanged, ClearingFinished)


class Entry(NamedTuple):
    """A line of a timeline: a command, or something that happened."""

    time: datetime
    text: str
    is_command: bool = False


def timeline(result: Result) -> Iterator[str]:
    """Lines of plain text: each command, what came of it, and each failure where it arose."""
    scenario = result.scenario
    rules = f" (rules {', '.join(scenario.rules)})" if scenario.rules else ""
    yield printable(f"{scenario.source}: {scenario.name}{rules}")
    products = products_in(result)
    day: date | None = None
    for each in result.steps:
        for moment, text, is_command in entries(each, products):
            if moment.date() != day:
                day = moment.date()
                yield f"  {day:%A} {day}"
            yield f"    {time_of_day(moment):<8}  {'' if is_command else '    '}{text}"
        for failure in each.failures:
            yield from f"FAILED {failure}".split("\n")


def event_lines(result: Result, *, with_file: bool = False) -> Iterator[bytes]:
    file = b',"file":' + encode(result.scenario.source) if with_file else b""
    for each in result.steps:
        for event in each.events:
            yield b'%b,"step":%d%b}\n' % (encode(event)[:-1], each.step.number, file)


def entries(result: StepResult, products: set[str]) -> Iterator[Entry]:
    """`products` are those whose opens and closes are worth a line."""
    step = result.step
    for event in result.due:
        # Five products open and close every day, which would bury the story.
        if (
            not isinstance(event, _ROUTINE)
            or event.type in step.expect
            or (event.product in products and event.time.date() == step.at.date())
        ):
            yield Entry(event.time, describe(event))
    if step.command is not None:
        sender = step.by or "the venue"
        yield Entry(step.at, printable(f"{sender}: {_command(step.command)}"), is_command=True)
    for event in result.answer:
        yield Entry(event.time, describe(event))
    if result.repeated:
        yield Entry(step.at, "A retry: it gets the first answer, and nothing changes")


def products_in(result: Result) -> set[str]:
    return {_product(event) for event in result.events if not isinstance(event, _ROUTINE)}


def _product(event: Event) -> str:
    symbol: str = getattr(event, "series", "") or getattr(event, "future", "")
    # The first future in the symbol: a strategy's comes after a colon.
    return symbol.partition("-")[0].rpartition(":")[2][:-3] or getattr(event, "product", "")


def _command(command: Command) -> str:
    given = [
        (field.name, value)
        for field in dataclasses.fields(command)
        if (value := getattr(command, field.name)) != field.default and field.name != "setup"
    ]
    return " ".join([command.type, *(f"{name}={_value(value)}" for name, value in given)])


def _value(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{len(value)}]"
    return time_of_day(value) if isinstance(value, datetime) else str(value)
