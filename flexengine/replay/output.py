"""A run, as a timeline for people or as JSON lines for programs."""

import dataclasses
from collections.abc import Iterator
from datetime import date, datetime

from flexengine.core.codec import encode
from flexengine.core.commands import Command
from flexengine.core.events import ClearingFinished, Event, SessionChanged
from flexengine.inputs.problems import printable
from flexengine.replay.descriptions import describe, time_of_day
from flexengine.replay.runner import Result, StepResult

__all__ = ["timeline"]

_ROUTINE = (SessionChanged, ClearingFinished)


def timeline(result: Result) -> Iterator[str]:
    """Lines of plain text: each command, what came of it, and each failure where it arose."""
    scenario = result.scenario
    rules = f" (rules {', '.join(scenario.rules)})" if scenario.rules else ""
    yield printable(f"{scenario.source}: {scenario.name}{rules}")
    products = _products(result)
    day: date | None = None
    for each in result.steps:
        for moment, text in _entries(each, products):
            if moment.date() != day:
                day = moment.date()
                yield f"  {day:%A} {day}"
            yield f"    {time_of_day(moment):<8}  {text}"
        for failure in each.failures:
            yield from f"FAILED {failure}".split("\n")


def event_lines(result: Result, *, with_file: bool = False) -> Iterator[bytes]:
    file = b',"file":' + encode(result.scenario.source) if with_file else b""
    for each in result.steps:
        for event in each.events:
            yield b'%b,"step":%d%b}\n' % (encode(event)[:-1], each.step.number, file)


def _entries(result: StepResult, products: set[str]) -> Iterator[tuple[datetime, str]]:
    step = result.step
    for event in result.due:
        # Five products open and close every day, which would bury the story.
        if (
            not isinstance(event, _ROUTINE)
            or event.type in step.expect
            or (event.product in products and event.time.date() == step.at.date())
        ):
            yield event.time, f"    {describe(event)}"
    if step.command is not None:
        yield step.at, printable(f"{step.by or 'the venue'}: {_command(step.command)}")
    for event in result.answer:
        yield event.time, f"    {describe(event)}"
    if result.repeated:
        yield step.at, "    A retry: it gets the first answer, and nothing changes"


def _products(result: Result) -> set[str]:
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
