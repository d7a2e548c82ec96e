"""Puts what each object, field and parameter means into the OpenAPI document."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from flexengine.core.codec import COMMANDS, EVENTS

Schema = dict[str, Any]

COMMAND_PARTS = ("Quote", "SettlementRow", "OptionRow")
EVENT_PARTS = ("Signalled",)


@cache
def meanings(name: str) -> dict[str, dict[str, str]]:
    path = Path(__file__).with_name("meanings") / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def meanings_for(file: str, name: str) -> dict[str, str]:
    """An object's own meanings, then those of the object that it is `like`, then common ones."""
    tables = meanings(file)
    own = tables.get(name, {})
    return tables["common"] | tables.get(own.get("like", ""), {}) | own


def file_of(name: str) -> str:
    if name in COMMAND_PARTS or any(kind.__name__ == name for kind in COMMANDS.values()):
        return "commands"
    if name in EVENT_PARTS or any(kind.__name__ == name for kind in EVENTS.values()):
        return "events"
    return "answers"


def list_key(name: str, schema: Schema) -> str | None:
    """The key of the list, if this is only a list beside its `seq`."""
    keys = list(schema.get("properties", ()))
    return keys[0] if name.endswith("List") and keys[1:] == ["seq"] else None


def describe(document: Schema) -> None:
    """Whatever has no meaning is left without a description, and a test then fails."""
    for name, schema in document["components"]["schemas"].items():
        known = meanings_for(file_of(name), name)
        if key := list_key(name, schema):
            known |= {"about": "A list, and the last event that it reflects.", key: "The list."}
        _set_description(schema, known.get("about"))
        for field, each in schema.get("properties", {}).items():
            _set_description(each, known.get(field))
    for methods in document["paths"].values():
        for operation in methods.values():
            known = meanings_for("parameters", operation["operationId"])
            for parameter in operation.get("parameters", ()):
                _set_description(parameter, known.get(parameter["name"]))


def _set_description(target: Schema, meaning: str | None) -> None:
    if meaning:
        target["description"] = meaning
