"""Writes command_methods.pyi, for editors. Run it as `python -m tests.client.command_stub`."""

import inspect
import textwrap
import typing
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from types import NoneType, UnionType

from flexengine.client import command_methods
from flexengine.core.codec import COMMANDS

PATH = Path(__file__).parents[2] / "flexengine" / "client" / "command_methods.pyi"

HEAD = """\
# Written from the commands by `python -m tests.client.command_stub`. Do not edit it.
# ruff: noqa: E501
# fmt: off

import datetime as dt
from collections.abc import Coroutine, Sequence
from decimal import Decimal
from typing import Any, Generic, Literal, TypeVar

from flexengine.core import commands
from flexengine.core.events import Event

_Answer = TypeVar("_Answer")

class CommandMethods(_Methods[Coroutine[Any, Any, list[Event]]]): ...
class SyncCommandMethods(_Methods[list[Event]]): ...

class _Methods(Generic[_Answer]):
"""
# What each field accepts, which is more than the type that it is stored as.
ACCEPTED = {
    Decimal: "Decimal | str | int",
    date: "dt.date | str",
    datetime: "dt.datetime | str",
    NoneType: "None",
}


def stub():
    return HEAD + "\n".join(map(_method, COMMANDS))


def _method(name):
    method = getattr(command_methods.CommandMethods, name)
    _, *parameters = inspect.signature(method).parameters.values()
    lines = [f"def {name}(", "    self,", "    *,"]
    for each in parameters:
        default = "" if each.default is each.empty else f" = {_source(each.default)}"
        lines.append(f"    {each.name}: {_type(each.annotation)}{default},")
    docstring = inspect.getdoc(method)
    closing = '\n"""' if "\n" in docstring else '"""'
    lines += [") -> _Answer:", textwrap.indent(f'"""{docstring}{closing}', "    ")]
    return textwrap.indent("\n".join(lines), "    ") + "\n"


def _type(annotation):
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin in (typing.Union, UnionType):
        return " | ".join(map(_type, arguments))
    if origin is typing.Literal:
        return f"Literal[{', '.join(map(_source, arguments))}]"
    if origin in (tuple, list, Sequence):
        return f"Sequence[{_type(arguments[0])}]"
    if annotation.__module__ == "flexengine.core.commands":
        return f"commands.{annotation.__name__}"
    return ACCEPTED.get(annotation, annotation.__name__)


def _source(value):
    return repr(value).replace("'", '"')


if __name__ == "__main__":
    PATH.write_text(stub(), encoding="utf-8")
