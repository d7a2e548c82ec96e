"""The JSON Schema of scenario files, for editors, from the models that read them."""

import json
from typing import Any

from pydantic import Field, create_model

from flexengine.contracts.product import Data
from flexengine.core.codec import ALL_COMMANDS, COMMANDS, EVENTS
from flexengine.core.setup import Name
from flexengine.replay.models import (
    Header,
    Market,
    SettlementSource,
    StateChecks,
    WrittenMoment,
    partial,
)

_DIALECT = "https://json-schema.org/draft/2020-12/schema"
# A title repeats the name. Formats and patterns would refuse 08:45, and a symbol's short name.
_DROPPED = ("title", "format", "pattern", "default")


def schema_text() -> str:
    """One definition to a line, so that a change is easy to see."""
    schema = _schema()
    sections = {name: schema.pop(name) for name in ("properties", "$defs")}
    parts = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in schema.items()]
    for name, entries in sections.items():
        lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        parts.append(f' "{name}": {{\n' + ",\n".join(lines) + "\n }")
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _schema() -> dict[str, Any]:
    prices: Any = Header.model_fields["settlements"]
    sections: dict[str, Any] = {
        "settlements": (
            prices.annotation | SettlementSource | str,
            Field(None, description=prices.description),
        ),
        "steps": (list[_step_model()], ...),  # type: ignore[misc]
    }
    scenario = create_model("Scenario", __base__=Header, __doc__=Header.__doc__, **sections)
    schema = scenario.model_json_schema()
    for command in ALL_COMMANDS.values():
        schema["$defs"].get(command.__name__, {"properties": {}})["properties"].pop("type", None)
    schema["$defs"]["Step"]["dependentRequired"] = {name: ["by"] for name in COMMANDS}
    return {"$schema": _DIALECT} | dict(_for_yaml(schema))


def _step_model() -> type[Data]:
    expected: dict[str, Any] = {name: partial(event) for name, event in EVENTS.items()}
    events: dict[str, Any] = {
        name: (model | list[model], None)  # type: ignore[valid-type]
        for name, model in expected.items()
    }
    fields: dict[str, Any] = {
        "at": (WrittenMoment, Field(None, description="08:45, 2027-01-13 08:45:00.250 or +5m.")),
        "by": (Name, Field(None, description="The account that sends the command.")),
        **{name: (command | None, None) for name, command in ALL_COMMANDS.items()},
        "configure": (Market, None),
        "expect": (
            create_model("Expect", __base__=Data, **events),
            Field(None, description="Every event of each type named, in order."),
        ),
    }
    return create_model("Step", __base__=StateChecks, **fields)


def _for_yaml(node: Any) -> Any:
    """An editor reads `id: 1` as a number, where the loader takes it as text."""
    if isinstance(node, list):
        return [_for_yaml(each) for each in node]
    if not isinstance(node, dict):
        return node
    schema = {
        key: {name: _for_yaml(each) for name, each in value.items()}
        if key in ("properties", "$defs", "dependentRequired")
        else _for_yaml(value)
        for key, value in node.items()
        if key not in _DROPPED
    }
    if schema.get("type") == "string" and "enum" not in schema:
        schema["type"] = ["string", "number"]
    return schema
