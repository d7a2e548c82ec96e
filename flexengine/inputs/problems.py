"""Turns pydantic's errors into sentences that name the field and the nearest valid name."""

import dataclasses
import difflib
import typing
from collections.abc import Iterable
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from flexengine.inputs.synonyms import rewordings

Location = tuple[str | int, ...]

_UNKNOWN_FIELD = ("extra_forbidden", "unexpected_keyword_argument")
_NOT_A_MAPPING = ("model_type", "dataclass_type", "dict_type", "model_attributes_type")
_SHOWN_CHARACTERS = 60
_SHOWN_PROBLEMS = 20
_SHOWN_NAMES = 60


class Problem(NamedTuple):
    location: Location
    message: str

    @property
    def field(self) -> str:
        return ".".join(shorten(str(part)) for part in self.location)

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.location else self.message


class InputError(ValueError):
    """Something from outside is malformed. The text is fit to show to whoever wrote it."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = [Problem((), p) if isinstance(p, str) else p for p in problems]
        super().__init__("\n".join(map(str, self.problems)))


def printable(text: str) -> str:
    """Escapes whatever a terminal would obey instead of showing."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def shorten(text: str) -> str:
    """Bounds a user's text, and makes it safe to print, before a message quotes it."""
    shown = printable(text[:_SHOWN_CHARACTERS])
    return shown + "…" if len(text) > _SHOWN_CHARACTERS else shown


def suggest(name: str, valid: Iterable[str]) -> str:
    """The nearest valid name, by meaning or else by spelling, or all of them when none is near."""
    names = {option.lower(): option for option in sorted(valid)}
    wanted = name[:_SHOWN_CHARACTERS].lower()
    nearest = [each for each in rewordings(wanted) if each in names]
    nearest = nearest or difflib.get_close_matches(wanted, names, n=1, cutoff=0.55)
    if nearest:
        return f"did you mean '{shorten(names[nearest[0]])}'?"
    shown = ", ".join(map(shorten, list(names.values())[:_SHOWN_NAMES]))
    more = ", …" if len(names) > _SHOWN_NAMES else ""
    return f"valid: {shown}{more}" if names else "none is defined"


def explain(error: ValidationError, model: object) -> list[Problem]:
    """The first problems in `error`, which validating `model` raised."""
    problems: list[Problem] = []
    for detail in error.errors(include_url=False, include_input=False)[:_SHOWN_PROBLEMS]:
        location = tuple(part for part in detail["loc"] if part != "[key]")
        if detail["type"] == "too_short" and _any_under(problems, location):
            # pydantic counts only the items that were valid.
            continue
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            problems += [Problem(location + each.location, each.message) for each in cause.problems]
            continue
        if detail["type"] in _UNKNOWN_FIELD:
            valid = _fields(_type_at(model, location[:-1]))
            message = f"unknown field; {suggest(str(location[-1]), valid)}"
        elif detail["type"] == "missing":
            message = "this field is required"
        elif detail["type"] in _NOT_A_MAPPING:
            message = "should be a mapping of fields"
        elif detail["type"] in ("tuple_type", "list_type"):
            message = "should be a list"
        else:
            message = detail["msg"].removeprefix("Value error, ").removeprefix("Input ")
        problems.append(Problem(location, message))
    return problems


def _any_under(problems: list[Problem], location: Location) -> bool:
    return any(problem.location[: len(location)] == location for problem in problems)


def _fields(annotation: object) -> dict[str, object]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return {f.alias or name: f.annotation for name, f in annotation.model_fields.items()}
    if isinstance(annotation, type) and dataclasses.is_dataclass(annotation):
        return {field.name: field.type for field in dataclasses.fields(annotation)}
    return {}


def _type_at(annotation: object, location: Location) -> object:
    """Follows a location through models, optionals and containers."""
    if fields := _fields(annotation):
        return _type_at(fields.get(str(location[0])), location[1:]) if location else annotation
    is_container = typing.get_origin(annotation) in (dict, list, tuple)
    for argument in typing.get_args(annotation):
        if found := _type_at(argument, location[1:] if is_container else location):
            return found
    return None
