"""Reads a scenario's steps."""

import dataclasses
import typing
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from flexengine.contracts.strategies import instrument_symbol
from flexengine.contracts.symbols import future_symbol
from flexengine.core.codec import ALL_COMMANDS, COMMANDS, EVENTS, parse_command
from flexengine.core.commands import Command, Configure
from flexengine.core.setup import VENUE, Setup
from flexengine.inputs.problems import InputError, Location, Problem, explain, suggest
from flexengine.replay.models import Market, StateChecks, partial
from flexengine.replay.scenario import Fields, Step
from flexengine.replay.values import Context, parse_day, parse_moment, resolve

MAX_NAME = 64
# The engine lives through every day, so a mistyped year would look like a hang.
MAX_STEP_YEARS = 5

_Model = TypeVar("_Model", bound=BaseModel)
_STATE = frozenset(StateChecks.model_fields)
_KEYS = frozenset({"at", "by", "expect", *_STATE, *ALL_COMMANDS})
_ACCOUNT_FIELDS = ("account", "counterparty", "buyer", "seller")
_Reader = Callable[[Any, Context], object]
_BY_NAME: dict[str, _Reader] = {
    "series": lambda value, context: resolve(value, context.symbols, instrument_symbol),
    "future": lambda value, context: resolve(value, context.symbols, future_symbol),
}
_BY_TYPE: dict[object, _Reader] = {
    datetime: lambda value, context: parse_moment(value, context.now),
    date: lambda value, _: parse_day(value),
}


def placed(error: ValueError, *location: str | int) -> InputError:
    """The same problems, found under `location`."""
    problems = error.problems if isinstance(error, InputError) else [Problem((), str(error))]
    return InputError(*(Problem(location + p.location, p.message) for p in problems))


@contextmanager
def under(*location: str | int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise placed(error, *location) from None


def validate(model: type[_Model], data: object, context: Context | None = None) -> _Model:
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        raise InputError(*explain(error, model)) from None


def names_in(steps: list[Any]) -> list[str]:
    """Every account that the steps name, in order of appearance."""
    names = []
    for step in steps:
        for key, value in step.items() if isinstance(step, dict) else ():
            if key == "by":
                names.append(value)
            elif key in COMMANDS and isinstance(value, dict):
                names += [value[field] for field in _ACCOUNT_FIELDS if field in value]
    return list(dict.fromkeys(name for name in names if _is_name(name)))


def _is_name(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value) <= MAX_NAME


class StepReader:
    """Reads steps in order, since a time alone is on the day of the step before."""

    def __init__(
        self, symbols: Mapping[str, str], start: datetime, reconfigure: Callable[[Market], Setup]
    ) -> None:
        self._context = Context(symbols, start)
        self._reconfigure = reconfigure

    @property
    def _now(self) -> datetime:
        return self._context.now

    def read(self, number: int, data: object) -> Step:
        if not isinstance(data, dict):
            raise InputError("should be a mapping, with `at`, or `by` and a command")
        if not _KEYS.issuperset(data):
            raise InputError(*(_stray_key(key) for key in data if key not in _KEYS))
        if "at" in data:
            with under("at"):
                self._move_to(parse_moment(data["at"], self._now))
        names = [key for key in data if key in ALL_COMMANDS]
        if len(names) > 1:
            cause = f"a step has one command, and this has {names[0]} already; is a '-' missing?"
            raise InputError(Problem((names[1],), cause))
        by = _sender(data, names[0] if names else None)
        command = self._command(names[0], data[names[0]]) if names else None
        expect = self._expect(data["expect"]) if "expect" in data else {}
        return Step(number, self._now, by, command, expect, self._state(data))

    def _move_to(self, moment: datetime) -> None:
        if moment < self._now:
            raise ValueError(
                f"the clock cannot go back from {self._now.replace(tzinfo=None)}; "
                "write an afternoon as 13:05, and give the date of a later day"
            )
        if (moment - self._now).days > 366 * MAX_STEP_YEARS:
            raise ValueError(
                f"{moment.date()} is more than {MAX_STEP_YEARS} years after {self._now.date()}; "
                "if that is meant, put a step between them"
            )
        self._context = Context(self._context.symbols, moment)

    def _command(self, name: str, body: object) -> Command:
        try:
            fields = {} if body is None else body
            if not isinstance(fields, dict):
                raise ValueError("should be a mapping of fields")
            if name == "configure":
                return Configure(setup=self._reconfigure(validate(Market, fields)))
            valid = _field_names(name)
            if not valid.issuperset(fields):
                raise InputError(*(_stray_field(key, valid) for key in fields if key not in valid))
            fields = self._spelled_out(fields, ()) | {"type": name}
            return parse_command(fields, ALL_COMMANDS, from_text=True)
        except ValueError as error:
            raise placed(error, name) from None

    def _spelled_out(self, fields: Fields, location: Location) -> Fields:
        """Replaces short names and times of day, in the rows of a mass quote or an import too."""
        full = dict(fields)
        for key, value in fields.items():
            if key in _readers() and value is not None:
                try:
                    full[key] = _readers()[key](value, self._context)
                except ValueError as error:
                    raise placed(error, *location, key) from None
            elif type(value) is list:
                full[key] = [
                    self._spelled_out(row, (*location, key, index)) if type(row) is dict else row
                    for index, row in enumerate(value)
                ]
        return full

    def _expect(self, data: object) -> dict[str, list[Fields]]:
        if not isinstance(data, dict):
            raise InputError(Problem(("expect",), "should map event types to their events"))
        expect = {}
        for name, given in data.items():
            with under("expect", name):
                expect[name] = self._events(name, given)
        return expect

    def _events(self, name: str, given: object) -> list[Fields]:
        if name not in EVENTS:
            raise ValueError(f"unknown event type; {suggest(name, EVENTS)}")
        if isinstance(given, dict):
            return [_given(validate(partial(EVENTS[name]), given, self._context))]
        if not isinstance(given, list):
            raise ValueError("should be an event's fields, a list of them, or [] for none")
        events = []
        for index, each in enumerate(given):
            with under(index):
                events.append(_given(validate(partial(EVENTS[name]), each, self._context)))
        return events

    def _state(self, data: Fields) -> Fields:
        if _STATE.isdisjoint(data):
            return {}
        checks = {key: value for key, value in data.items() if key in _STATE}
        state: Fields = _given(validate(StateChecks, checks, self._context))
        return state


@cache
def _readers() -> dict[str, _Reader]:
    """By field name, from the commands' own classes, so that a new command needs nothing here."""
    readers = dict(_BY_NAME)
    for command in ALL_COMMANDS.values():
        for name, kind in _field_types(command):
            if kind in _BY_TYPE:
                readers[name] = _BY_TYPE[kind]
    return readers


def _field_types(annotation: Any, name: str = "") -> Iterator[tuple[str, type]]:
    """Each class that a field may hold, through optionals, constraints and rows."""
    if isinstance(annotation, type) and dataclasses.is_dataclass(annotation):
        for field in dataclasses.fields(annotation):
            yield from _field_types(field.type, field.name)
    elif isinstance(annotation, type):
        yield name, annotation
    for argument in typing.get_args(annotation):
        yield from _field_types(argument, name)


@cache
def _field_names(command: str) -> frozenset[str]:
    return frozenset(each.name for each in dataclasses.fields(ALL_COMMANDS[command])) - {"type"}


def _stray_key(key: str) -> Problem:
    if key in EVENTS:
        return Problem((key,), "this is an event type; indent it under `expect`")
    return Problem((key,), f"unknown field or command; {suggest(key, _KEYS)}")


def _stray_field(key: str, valid: frozenset[str]) -> Problem:
    """Inside braces, YAML makes a key of whatever follows a comma."""
    if key == "type":
        hint = "the command is its own type"
    elif key.isdigit():
        hint = "write a number with a decimal point, and no commas"
    elif key.partition(":")[0] in valid:
        hint = "put a space after the colon"
    else:
        hint = suggest(key, valid)
    return Problem((key,), f"unknown field; {hint}")


def _sender(data: Fields, command: str | None) -> str:
    if command in COMMANDS:
        if "by" not in data:
            raise InputError(Problem(("by",), f"this field is required: who sends {command}?"))
        if not _is_name(data["by"]):
            cause = f"should be an account's name, of 1 to {MAX_NAME} characters"
            raise InputError(Problem(("by",), cause))
        return str(data["by"])
    if "by" in data:
        cause = f"the venue itself sends {command}" if command else "this step has no command"
        raise InputError(Problem(("by",), f"{cause}, so it has no sender"))
    return VENUE


def _given(value: Any) -> Any:
    """Plain data, with only the fields that the file gave."""
    if isinstance(value, BaseModel):
        given = value.model_fields_set
        return {name: _given(each) for name, each in vars(value).items() if name in given}
    if isinstance(value, dict):
        return {key: _given(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_given(each) for each in value]
    return value
