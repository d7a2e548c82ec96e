"""The public Python names, each under the path by which a program imports it."""

import inspect
import re
import typing
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import flexengine
from flexengine.core.codec import COMMANDS, EVENTS
from flexengine.core.commands import Command
from flexengine.core.events import Event
from tests.release.surface.facts import BOTH, GIVEN, GOT, Member
from tests.release.surface.spelling import either, fields, is_record, spell, value

# These modules' `__all__`.
_EXPORTING = ("backtest", "client", "testing", "replay", "core.engine")
# Every class of these, with the direction in which its fields travel.
_VOCABULARY = {"core.commands": GIVEN, "core.events": BOTH, "core.views": GOT}
_NAMED = {
    "core.codec": "ALL_COMMANDS COMMANDS EVENTS decode_events decode_json encode parse_command",
    "core.commands": "CorrectionReason Side TimeInForce",
    "core.events": "SessionState Source WindowState",
    "core.queries": "Queries",
    "core.setup": "AccountSetup",
    "core.views": "Outcome Phase",
    "inputs.problems": "Problem",
    "settings": "MarketSettings",
}
_NOT_PUBLIC = {
    *("ClearingCommand", "OfficialCommand", "TraderCommand", "VenueCommand", "Record", "View"),
    *("Engine.__init__", "Engine.prepare_snapshot", "InputError.__init__", "Refused.__init__"),
    *("Queries.__init__", "Queries.intervals_running", "Queries.schedule"),
    *("MarketSettings.load_products", "Step.expect", "Step.state"),
}
_MADE_BY_PROGRAMS = ("AccountSetup", "MarketMaker", "MarketSettings")
_UNPACKED = ("Update", "Valuation")
_PROTOCOL = ("__init__", "__aenter__", "__aexit__")


def python_surface():
    public = dict(_public_names())
    classes = {each for each in public.values() if isinstance(each, type)}
    surface = {"flexengine.__version__": [_constant(flexengine.__version__)]}
    for (module, name), thing in public.items():
        path = f"flexengine.{module}.{name}"
        if isinstance(thing, type):
            surface |= _class(path, thing, _VOCABULARY.get(module, GOT), classes)
        elif inspect.isfunction(thing):
            surface[f"{path}()"] = list(_signature(thing))
        elif typing.get_origin(thing) is typing.Literal:
            surface[path] = [Member("values", _VOCABULARY[module], spell(thing))]
        else:
            surface[path] = [_constant(thing)]
    return surface


def _public_names():
    named = {module: names.split() for module, names in _NAMED.items()}
    for module in _EXPORTING:
        named[module] = _module(module).__all__
    for module in _VOCABULARY:
        named[module] += [
            name
            for name, each in vars(_module(module)).items()
            if is_record(each) and each.__module__.startswith(f"flexengine.{module}")
        ]
    for module, names in named.items():
        for name in names:
            if name not in _NOT_PUBLIC and hasattr(_module(module), name):
                yield (module, name), _as_written(getattr(_module(module), name))


def _as_written(thing):
    """A class of the core may be exported by one module and compiled in another."""
    if isinstance(thing, type) and thing.__module__.startswith("flexengine.core."):
        return getattr(_module(thing.__module__.removeprefix("flexengine.")), thing.__name__)
    return thing


@cache
def _module(name):
    """A compiled module has no signatures, so its source is run in its place."""
    module = import_module(f"flexengine.{name}")
    if module.__file__.endswith(".py"):
        return module
    # mypyc's `__file__` does not always name the right folder.
    source = Path(flexengine.__file__).parent.joinpath(*name.split(".")).with_suffix(".py")
    spec = spec_from_file_location(module.__name__, source)
    interpreted = module_from_spec(spec)
    spec.loader.exec_module(interpreted)
    return interpreted


def _constant(thing):
    if inspect.ismodule(thing):
        return Member(f"is {thing.__name__}")
    return Member("is callable" if callable(thing) else f"is a {type(thing).__name__}")


def _class(path, cls, arrow, classes):
    members = [
        Member(f"derives from {base.__name__}")
        for base in cls.__mro__[1:]
        if base in classes or base in (Exception, ValueError)
    ]
    members += _fields(cls, GIVEN if cls.__name__ in _MADE_BY_PROGRAMS else arrow)
    surface = {path: members}
    ours = [base for base in cls.__mro__ if base.__module__.startswith("flexengine")]
    for name in {name for base in ours for name in vars(base)}:
        thing = inspect.getattr_static(cls, name)
        function = getattr(thing, "__func__", thing)
        is_named = name[0] != "_" or (name in _PROTOCOL and not is_record(cls))
        if not is_named or f"{cls.__name__}.{name}" in _NOT_PUBLIC:
            continue
        if isinstance(thing, property) and not issubclass(cls, Event):
            members.append(Member(name, GOT, spell(typing.get_type_hints(thing.fget)["return"])))
        elif inspect.iscoroutinefunction(function) and name in COMMANDS:
            members.append(Member(f"{name}() sends {COMMANDS[name].__name__}"))
        elif inspect.isfunction(function):
            surface[f"{path}.{name}()"] = list(_signature(function))
    return surface


def _fields(cls, arrow):
    if not is_record(cls):
        yield from _attributes(cls)
        return
    for name, annotation, default in fields(cls):
        if f"{cls.__name__}.{name}" not in _NOT_PUBLIC:
            yield Member(name, arrow, spell(annotation), None if arrow == GOT else value(default))
    if cls.__name__ in _UNPACKED:
        yield Member(f"unpacks as {', '.join(cls._fields)}")
    if issubclass(cls, Command) and cls in COMMANDS.values():
        yield from (Member(f"may be sent by the role {role}") for role in cls.roles)
    if issubclass(cls, Event):
        tags = [value(tag) for tag, event in EVENTS.items() if event is cls]
        yield Member("type", GOT, either(tags) or "str")


def _attributes(cls):
    declared = {name: spell(each) for name, each in typing.get_type_hints(cls).items()}
    source = inspect.getsource(cls.__init__) if "__init__" in vars(cls) else ""
    for name in {*declared, *re.findall(r"\bself\.(\w+) =", source)}:
        if name[0] != "_":
            yield Member(name, GOT, declared[name]) if name in declared else Member(name)


def _signature(function):
    hints = typing.get_type_hints(function, include_extras=True)
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, each in enumerate(parameters, 1):
        label = {
            each.KEYWORD_ONLY: each.name,
            each.POSITIONAL_ONLY: f"#{place}",
            each.POSITIONAL_OR_KEYWORD: f"#{place} {each.name}",
            each.VAR_POSITIONAL: "*",
            each.VAR_KEYWORD: "**",
        }[each.kind]
        yield Member(label, GIVEN, spell(hints[each.name]), _default(each, label))
    is_awaited = inspect.iscoroutinefunction(function)
    yield Member("result, awaited" if is_awaited else "result", GOT, spell(hints["return"]))


def _default(parameter, label):
    if parameter.default is COMMANDS:
        return "COMMANDS"
    return value(() if label.startswith("*") else parameter.default)
