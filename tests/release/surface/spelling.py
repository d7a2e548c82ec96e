"""Types and defaults in our own words, which no version of Python or of a library changes."""

import dataclasses
import datetime as dt
import inspect
import types
import typing
from decimal import Decimal
from pathlib import PurePath

import msgspec
from pydantic import BaseModel

from tests.release.surface.facts import Member

NO_DEFAULT = inspect.Parameter.empty

_LOWER = ("ge", "min_length", "min")
_UPPER = ("le", "max_length", "max")


def spell(annotation, name_of=lambda cls: cls.__name__):
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated and arguments[0] is msgspec.Raw:
        # JSON that is passed on undecoded, annotated with what it holds.
        return spell(arguments[1], name_of)
    if origin is typing.Annotated:
        low, high = (_bound(arguments[1:], names) for names in (_LOWER, _UPPER))
        choices = spell(arguments[0], name_of).split(" | ")
        return either(each if each == "None" else bounded(each, low, high) for each in choices)
    if origin in (typing.Union, types.UnionType):
        return either(part for each in arguments for part in spell(each, name_of).split(" | "))
    if origin is typing.Literal:
        return either(map(value, arguments))
    if isinstance(annotation, list):
        return f"[{', '.join(spell(each, name_of) for each in annotation)}]"
    if origin is not None:
        return f"{origin.__name__}{spell(list(arguments), name_of).replace(' | ', '|')}"
    if annotation in (None, types.NoneType, ...):
        return "..." if annotation is ... else "None"
    return name_of(annotation)


def either(choices):
    return " | ".join(sorted(set(choices)))


def bounded(kind, low, high):
    ends = ["" if end is None else f"{Decimal(str(end)).normalize():f}" for end in (low, high)]
    return f"{kind}[{'..'.join(ends)}]" if any(ends) else kind


def value(default):
    if default is NO_DEFAULT:
        return None
    if isinstance(default, Decimal | dt.date | dt.time | PurePath):
        return repr(str(default))
    if isinstance(default, BaseModel):
        return "{}"
    if isinstance(default, tuple | list | set | frozenset):
        return f"[{', '.join(sorted(map(value, default)))}]"
    assert isinstance(default, str | int | float | dict | types.NoneType), default
    return repr(default)


def is_record(cls):
    return isinstance(cls, type) and (
        issubclass(cls, BaseModel | msgspec.Struct)
        or dataclasses.is_dataclass(cls)
        or hasattr(cls, "_fields")
    )


def fields(cls):
    """The name, annotation and default of each field of any kind of record, in order."""
    if issubclass(cls, BaseModel):
        cls.model_rebuild()
        return [
            (name, typing.Annotated[field.annotation, field], _pydantic_default(field))
            for name, field in cls.model_fields.items()
        ]
    hints = typing.get_type_hints(cls, include_extras=True)
    if issubclass(cls, tuple):
        return [
            (name, hints[name], cls._field_defaults.get(name, NO_DEFAULT)) for name in cls._fields
        ]
    is_struct = issubclass(cls, msgspec.Struct)
    found = msgspec.structs.fields(cls) if is_struct else dataclasses.fields(cls)
    return [(each.name, hints[each.name], _default(each)) for each in found if each.name[0] != "_"]


def tables(title, model, arrow, *, stop_at=()):
    """A heading for each table, by its path, so that the classes behind them are not public."""
    surface = {}

    def visit(heading, cls):
        surface[heading] = members = []
        in_order = getattr(getattr(cls, "__struct_config__", None), "array_like", False)
        for place, (name, annotation, default) in enumerate(fields(cls), 1):

            def name_of(inner, name=name):
                if not is_record(inner) or inner in stop_at:
                    return inner.__name__
                visit(f"{heading}{': ' if heading == title else '.'}{name}", inner)
                return "table"

            label = f"{name} #{place}" if in_order else name
            members.append(Member(label, arrow, spell(annotation, name_of), value(default)))

    visit(title, model)
    return surface


def _bound(metadata, names):
    for each in metadata:
        for holder in [each, *getattr(each, "metadata", ())]:
            for name in names:
                if isinstance(found := getattr(holder, name, None), int | float | Decimal):
                    return found
    return None


def _pydantic_default(field):
    if field.default_factory:
        return field.default_factory()
    return NO_DEFAULT if field.is_required() else field.default


def _default(field):
    missing = (dataclasses.MISSING, msgspec.NODEFAULT)
    if field.default_factory not in missing:
        return field.default_factory()
    return NO_DEFAULT if any(field.default is each for each in missing) else field.default
