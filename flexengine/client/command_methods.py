"""A method for each command, made from the command's own fields so that the two never differ.

Editors and type checkers read command_methods.pyi, which a test keeps current.
"""

import dataclasses
import inspect
from collections.abc import Callable
from typing import Any, get_type_hints

from pydantic import ValidationError

from flexengine.core.codec import COMMANDS
from flexengine.core.commands import Command
from flexengine.core.events import Event
from flexengine.inputs.problems import InputError, explain

_Method = Callable[..., Any]


class CommandMethods:
    """The part of `Client` that has a coroutine for each command. Each calls `send`."""


class SyncCommandMethods:
    """The part of `SyncClient` that has a method for each command. Each calls `send`."""


def _build(kind: type[Command], args: tuple[object, ...], fields: dict[str, Any]) -> Command:
    if args:
        raise TypeError(f"give the fields of {kind.__name__} by name, as in quantity=10")
    try:
        return kind(**fields)
    except ValidationError as error:
        raise InputError(*explain(error, kind)) from None


def _coroutine(kind: type[Command]) -> _Method:
    async def method(self: Any, /, *args: object, **fields: Any) -> Any:
        return await self.send(_build(kind, args, fields))

    return method


def _function(kind: type[Command]) -> _Method:
    def method(self: Any, /, *args: object, **fields: Any) -> Any:
        return self.send(_build(kind, args, fields))

    return method


def _signature(kind: type[Command]) -> inspect.Signature:
    """The command's own fields come first, and those that every command has come last."""
    shared = ("account", "request_id")
    fields = [field for field in dataclasses.fields(kind) if field.name != "type"]
    fields.sort(key=lambda field: field.name in shared and field.default is None)
    # Without pydantic's validators, which would fill `help()`.
    types = get_type_hints(kind)
    parameters = [
        inspect.Parameter(
            field.name,
            inspect.Parameter.KEYWORD_ONLY,
            default=inspect.Parameter.empty
            if field.default is dataclasses.MISSING
            else field.default,
            annotation=types[field.name],
        )
        for field in fields
    ]
    itself = inspect.Parameter("self", inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return inspect.Signature([itself, *parameters], return_annotation=list[Event])


def _add_methods(name: str, kind: type[Command]) -> None:
    signature = _signature(kind)
    annotations = {each.name: each.annotation for each in signature.parameters.values()}
    del annotations["self"]
    for owner, make in ((CommandMethods, _coroutine), (SyncCommandMethods, _function)):
        method: Any = make(kind)
        method.__name__, method.__qualname__ = name, f"{owner.__name__}.{name}"
        method.__doc__, method.__signature__ = kind.__doc__, signature
        method.__annotations__ = annotations | {"return": signature.return_annotation}
        setattr(owner, name, method)


for _name, _kind in COMMANDS.items():
    _add_methods(_name, _kind)
