"""A JSON schema's type and default, in a few words. Text between backticks is code."""

import json

from flexengine.api.reference.describe import Schema

_FORMATS = {"decimal": "decimal", "date": "date", "date-time": "time", "time": "time of day"}
_TYPES = {"string": "text", "boolean": "true or false", "object": "table"}
_MOST_CHOICES = 8


def type_in_words(schema: Schema) -> str:
    if "$ref" in schema:
        return f"`{schema['$ref'].rpartition('/')[2]}`"
    if "discriminator" in schema:
        return "events"
    if choices := schema.get("anyOf"):
        return " or ".join(type_in_words(each) for each in choices if each.get("type") != "null")
    if values := [schema["const"]] if "const" in schema else schema.get("enum"):
        return "text" if len(values) > _MOST_CHOICES else one_of([f"`{each}`" for each in values])
    kind = schema.get("type", "text")
    if kind == "array":
        items = schema.get("items", {})
        return "pairs" if items.get("type") == "array" else f"list of {type_in_words(items)}"
    # A price comes in as a string or a number.
    if isinstance(kind, list):
        return "decimal"
    return _FORMATS.get(schema.get("format", "")) or _TYPES.get(kind) or str(kind)


def default_in_words(schema: Schema, *, required: bool) -> str:
    default = schema.get("default")
    if required:
        return "required"
    return "none" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"


def one_of(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
