"""The OpenAPI document, made from the definitions that validate commands and encode events."""

from typing import Any

import msgspec
from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import TypeAdapter

from flexengine import __version__
from flexengine.api.reference.describe import describe
from flexengine.api.routes.operations import ClockChange
from flexengine.api.routes.responses import SCHEMAS, described
from flexengine.core.codec import COMMANDS

_REFERENCE = SCHEMAS + "{name}"
_SUMMARY = (
    "An RFQ venue for flexible options. The WebSocket at /v1/stream takes the same commands, "
    "and sends the same events and views."
)


def document(app: FastAPI) -> dict[str, Any]:
    made = get_openapi(title="flexengine", version=__version__, summary=_SUMMARY, routes=app.routes)
    _, outputs = msgspec.json.schema_components(described.values(), ref_template=_REFERENCE)
    for side in ("bids", "asks"):
        # Not every tool reads JSON Schema's tuples. The description gives the order.
        level = outputs["BookView"]["properties"][side]["items"]
        level["items"] = {"anyOf": level.pop("prefixItems")}
    schemas = made["components"].setdefault("schemas", {})
    for more in (_commands(), outputs):
        assert not more.keys() & schemas.keys(), "two schemas have one name"
        schemas |= more
    schemas["ClockChange"] = ClockChange.model_json_schema()
    _add_time_formats(outputs)
    describe(made)
    return made


def _add_time_formats(schemas: dict[str, Any]) -> None:
    """msgspec gives a time no format unless it knows that the time has an offset, as ours do."""
    types = list(msgspec.inspect.multi_type_info(list(described.values())))
    seen = set()
    while types:
        each = types.pop()
        if isinstance(each, msgspec.inspect.StructType) and each.cls not in seen:
            seen.add(each.cls)
            for field in each.fields:
                choices = getattr(field.type, "types", [field.type])
                types += choices
                if isinstance(choices[0], msgspec.inspect.DateTimeType):
                    schema = schemas[each.cls.__name__]["properties"][field.name]
                    schema.get("anyOf", [schema])[0]["format"] = "date-time"
        elif isinstance(each, msgspec.inspect.ListType):
            types += getattr(each.item_type, "types", [each.item_type])


def _commands() -> dict[str, Any]:
    adapters = [(name, "validation", TypeAdapter(cls)) for name, cls in COMMANDS.items()]
    _, found = TypeAdapter.json_schemas(adapters, ref_template=SCHEMAS + "{model}")  # type: ignore[arg-type]
    schemas: dict[str, Any] = found["$defs"]
    references = {name: SCHEMAS + cls.__name__ for name, cls in COMMANDS.items()}
    for cls in COMMANDS.values():
        # Only a constructor may leave it out.
        schema = schemas[cls.__name__]
        schema["required"] = ["type", *schema.get("required", [])]
        del schema["properties"]["type"]["default"]
    schemas["Command"] = {
        "description": "Any command.",
        "oneOf": [{"$ref": each} for each in references.values()],
        "discriminator": {"propertyName": "type", "mapping": references},
    }
    return schemas
