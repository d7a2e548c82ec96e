"""Commands and events to and from JSON."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar, Union

import msgspec
from pydantic import BaseModel, TypeAdapter, ValidationError

from flexengine.core import commands, events
from flexengine.core.commands import Command, VenueCommand
from flexengine.core.decoding import FastDecoder
from flexengine.core.events import Event, Repeated
from flexengine.inputs.problems import InputError, Problem, explain, shorten, suggest

_T = TypeVar("_T")


def _leaves(module: object, base: type[_T]) -> Iterator[type[_T]]:
    classes = [c for c in vars(module).values() if isinstance(c, type) and issubclass(c, base)]
    return (c for c in classes if not any(c in other.__bases__ for other in classes))


ALL_COMMANDS: dict[str, type[Command]] = {
    str(cls.__dataclass_fields__["type"].default): cls for cls in _leaves(commands, Command)
}
# Those that an account may send.
COMMANDS = {name: cls for name, cls in ALL_COMMANDS.items() if not issubclass(cls, VenueCommand)}
EVENTS: dict[str, type[Event]] = {
    str(cls.__struct_config__.tag): cls for cls in _leaves(events, Event) if cls is not Repeated
}
AnyEvent: Any = Union[tuple(EVENTS.values())]  # noqa: UP007


def _encode_model(value: object) -> object:
    if isinstance(value, BaseModel):
        return msgspec.Raw(value.model_dump_json())
    raise NotImplementedError(type(value))


# Encodes commands, events, views, and any list or mapping of them.
encode = msgspec.json.Encoder(enc_hook=_encode_model).encode
decode_events = msgspec.json.Decoder(list[AnyEvent]).decode
_decode_exactly = msgspec.json.Decoder(float_hook=Decimal).decode


def decode_json(data: bytes | str) -> Any:
    """Plain data, in which a number with a point is a Decimal."""
    try:
        return _decode_exactly(data)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"not valid JSON: {shorten(str(error))}") from None


def decode_commands(json: bytes | str | msgspec.Raw) -> list[Command] | None:
    """One command or a list, several times faster than `decode_json` and `parse_command`.

    It takes only well-formed orders, amendments, cancels and quotes. For anything else it gives
    None, and those two then give the commands or the error.
    """
    return _busiest().decode(json)


@cache
def _busiest() -> FastDecoder:
    names = "place_order", "amend_order", "cancel_order", "place_quote", "mass_quote"
    return FastDecoder({name: COMMANDS[name] for name in names})


@cache
def _validator(name: str) -> Any:
    adapter = TypeAdapter(ALL_COMMANDS[name])
    adapter.rebuild()
    return adapter.validator.validate_python


def parse_command(
    data: object, known: dict[str, type[Command]] = COMMANDS, *, from_text: bool = False
) -> Command:
    """Raises InputError, naming the field. `from_text` takes "10" for 10, as files write it."""
    if not isinstance(data, dict):
        raise InputError('a command is an object, such as {"type": "cancel_all"}')
    name = data.get("type")
    cls = known.get(name) if isinstance(name, str) else None
    if cls is None:
        cause = "this field is required" if name is None else "unknown command"
        hint = suggest(name if isinstance(name, str) else "", known)
        raise InputError(Problem(("type",), f"{cause}; {hint}"))
    try:
        command: Command = _validator(name)(data, strict=False if from_text else None)
    except ValidationError as error:
        raise InputError(*explain(error, cls)) from None
    return command
