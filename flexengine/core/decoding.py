"""The fast path from JSON to commands, for the few kinds that are nearly all the traffic.

Each command class gets a msgspec twin, generated from its fields, so there is one definition.
msgspec checks the shape. Prices, symbols and quantities recur, so each distinct value goes through
its pydantic validator once and is then looked up. Errors are left for pydantic to explain.
"""

import dataclasses
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import msgspec
from pydantic import StringConstraints, TypeAdapter
from pydantic.fields import FieldInfo

from flexengine.core.commands import Command

_VALUES_KEPT = 16_384

_Convert = Callable[[Any], Any]


class FastDecoder:
    """Decodes the given commands to exactly what pydantic would, or declines."""

    def __init__(self, commands: dict[str, type[Command]]) -> None:
        self._builders = dict(_twin(cls, tag) for tag, cls in commands.items())
        one: Any = Union[tuple(self._builders)]  # noqa: UP007
        # A price that is written as a number keeps its digits.
        self._decode = msgspec.json.Decoder(one | list[one], float_hook=str).decode

    def decode(self, json: bytes | str | msgspec.Raw) -> list[Command] | None:
        builders = self._builders
        try:
            twins = self._decode(json)
            if type(twins) is not list:
                return [builders[type(twins)](twins)]
            return [builders[type(twin)](twin) for twin in twins]
        except (ValueError, TypeError, ArithmeticError, RecursionError, msgspec.MsgspecError):
            return None


class _Validated(dict[Any, Any]):
    """What a field's validator makes of each value. A look-up is twice as quick as `lru_cache`."""

    def __init__(self, hint: Any, kept: type) -> None:
        """Only values of one type are kept, or `true` would be found as 1."""
        self._kept = kept
        self._validate = TypeAdapter(hint).validator.validate_python

    def __missing__(self, value: Any) -> Any:
        made = self._validate(value)
        if len(self) >= _VALUES_KEPT:
            self.clear()
        if type(value) is self._kept:
            self[value] = made
        return made


def _twin(cls: Any, tag: str | None = None) -> tuple[type, _Convert]:
    """A Struct with the same fields, and a function that makes a `cls` from one."""
    hints = get_type_hints(cls, include_extras=True)
    fields: list[Any] = []
    names: dict[str, Any] = {"cls": cls, "unfrozen": _unfrozen(cls)}
    lines = ["def build(twin):", "made = unfrozen()"]
    for field in dataclasses.fields(cls):
        name = field.name
        if tag and name == "type":
            lines.append(f"made.type = {tag!r}")
            continue
        hint, is_optional = _without_none(hints[name])
        shape, names[name] = _shape(hint)
        shape = shape | None if is_optional else shape
        is_required = field.default is dataclasses.MISSING
        fields.append((name, shape) if is_required else (name, shape, field.default))
        value = f"twin.{name}"
        if names[name] is not None:
            value = f"{name}({value})" if callable(names[name]) else f"{name}[{value}]"
            value = f"None if twin.{name} is None else {value}" if is_optional else value
        lines.append(f"made.{name} = {value}")
    lines.append("made.__class__ = cls")
    if hasattr(cls, "__post_init__"):
        lines.append("made.__post_init__()")
    # Written out field by field, as `dataclasses` writes `__init__`: a loop takes thrice as long.
    exec("\n    ".join([*lines, "return made"]), names)
    options: dict[str, Any] = {"kw_only": True, "forbid_unknown_fields": True, "gc": False}
    return msgspec.defstruct(cls.__name__, fields, tag=tag, **options), names["build"]


def _unfrozen(cls: type) -> type:
    """A class with the same slots that can be assigned to, which is quicker than getting round."""
    plain = {name: getattr(object, name) for name in ("__init__", "__setattr__", "__delattr__")}
    return type(cls.__name__, (cls,), {"__slots__": (), **plain})


def _without_none(hint: Any) -> tuple[Any, bool]:
    parts = get_args(hint)
    return (parts[0], True) if parts[1:] == (type(None),) else (hint, False)


def _shape(hint: Any) -> tuple[Any, _Convert | _Validated | None]:
    """The type that msgspec checks, and what turns such a value into the field's, if anything."""
    base, *rules = get_args(hint) if get_origin(hint) is Annotated else (hint,)
    if base is bool or get_origin(base) is Literal:
        return base, None
    if base is str and len(rules) == 1 and (length := _length(rules[0])):
        return Annotated[str, length], None
    if get_origin(base) is tuple:
        row, build = _twin(get_args(base)[0])
        (rule,) = rules
        rows = Annotated[list[row], _length(rule)]  # type: ignore[valid-type]
        return rows, lambda twins: tuple(map(build, twins))
    return (Any, _Validated(hint, str)) if base is Decimal else (base, _Validated(hint, base))


def _length(rule: Any) -> msgspec.Meta | None:
    """The same rule for msgspec, if it says nothing but how long a value may be."""
    if isinstance(rule, FieldInfo):
        limits = {k: v for each in rule.metadata for k, v in dataclasses.asdict(each).items()}
    elif isinstance(rule, StringConstraints):
        limits = {k: v for k, v in dataclasses.asdict(rule).items() if v is not None}
    else:
        return None
    return msgspec.Meta(**limits) if limits.keys() <= {"min_length", "max_length"} else None
