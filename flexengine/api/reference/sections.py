"""The reference as sections of tables, ready to be written as HTML or as Markdown."""

from collections.abc import Iterator
from typing import NamedTuple

from flexengine.api.errors import MEANINGS, STATUS
from flexengine.api.reference.describe import (
    COMMAND_PARTS,
    EVENT_PARTS,
    Schema,
    file_of,
    list_key,
    meanings,
    meanings_for,
)
from flexengine.api.reference.schema_words import default_in_words, one_of, type_in_words
from flexengine.contracts.product import Product
from flexengine.core.codec import COMMANDS, EVENTS
from flexengine.venue.publishing.audience import ALERTS, MARKET_EVENTS
from flexengine.venue.settings import VenueSettings

Row = tuple[str, ...]

_INPUT = ("Field", "Type", "Default", "Meaning")
_OUTPUT = ("Field", "Type", "Meaning")
_SETTING = ("Key", "Type", "Default", "Meaning")


class Entry(NamedTuple):
    """One table, with its heading. `is_code` says that the heading is a name in the API."""

    name: str
    about: str
    columns: Row
    rows: list[Row]
    is_code: bool = True


class Section(NamedTuple):
    title: str
    about: str
    entries: list[Entry]


def routes(document: Schema, stream_options: Schema) -> Section:
    schemas = document["components"]["schemas"]
    entries = [
        _route(f"{method.upper()} {path}", operation, schemas)
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    ]
    known = meanings_for("parameters", "stream")
    options = {
        name: each | {"description": known.get(name, "")}
        for name, each in stream_options["properties"].items()
    }
    stream = (
        'The WebSocket. It takes frames such as `{"ref": 7, "commands": [...]}`, and sends a '
        "`snapshot` and then `events`, `answer`, `error` and `heartbeat` frames."
    )
    entries.append(Entry("GET /v1/stream", stream, _INPUT, _input_rows({"properties": options})))
    about = (
        "Send `Authorization: Bearer TOKEN` with every route but `/healthz`. Each shows only what "
        "the account may see. With `strategies=true`, any of them shows strategy symbols too."
    )
    return Section("Routes", about, entries)


def _route(name: str, operation: Schema, schemas: Schema) -> Entry:
    rows: list[Row] = [
        (
            f"`{each['name']}`",
            type_in_words(each["schema"]),
            default_in_words(each["schema"], required=each["required"]),
            each.get("description", ""),
        )
        for each in operation.get("parameters", ())
        if each["name"] != "strategies"
    ]
    about = operation["description"]
    for verb, message in (("takes", "requestBody"), ("answers with", "200")):
        content = (operation | operation["responses"]).get(message, {}).get("content", {})
        if body := content.get("application/json", {}).get("schema"):
            about += f" It {verb} {_body_in_words(body, schemas)}."
    return Entry(name, about, ("Parameter", *_INPUT[1:]), rows)


def _body_in_words(body: Schema, schemas: Schema) -> str:
    name = body.get("$ref", "").rpartition("/")[2]
    if name in ("", "Command"):
        return "a command" if name else "a command, or a list of commands"
    if key := list_key(name, schemas[name]):
        return f"`seq`, and under `{key}` a {type_in_words(schemas[name]['properties'][key])}"
    return f"`{name}`"


def commands(document: Schema) -> Section:
    schemas = document["components"]["schemas"]
    entries = []
    for name, kind in COMMANDS.items():
        schema = schemas[kind.__name__]
        roles = one_of([f"`{role}`" for role in kind.roles])
        about = f"{_one_line(schema['description'])} Its sender has the role {roles}."
        entries.append(Entry(name, about, _INPUT, _input_rows(schema, "type", "request_id")))
    for name in COMMAND_PARTS:
        entries.append(
            Entry(name, schemas[name]["description"], _INPUT, _input_rows(schemas[name]))
        )
    about = (
        "A command is a JSON object whose `type` is its name. A decimal may be a string or a "
        "number, and is read exactly. Any command may also have a `request_id`. If the command "
        "was accepted, sending it again with the same `request_id` returns the first answer and "
        "changes nothing. A refused command runs again."
    )
    return Section("Commands", about, entries)


def events(document: Schema) -> Section:
    schemas = document["components"]["schemas"]
    entries = []
    for name, kind in EVENTS.items():
        if kind in MARKET_EVENTS:
            seen = "Everybody sees it."
        elif name in ALERTS:
            seen = "Only officials and clearing see it."
        else:
            seen = "It is private."
        schema = schemas[kind.__name__]
        about = f"{_one_line(schema.get('description', ''))} {seen}"
        entries.append(Entry(name, about, _OUTPUT, _output_rows(schema, "type", "seq", "time")))
    entries += [_object(name, schemas[name]) for name in EVENT_PARTS]
    about = (
        "Every event has its name as `type`, its number as `seq`, and its `time`. Decimals are "
        "strings. An optional field is left out when it is empty or false, or when the reader may "
        "not see it: a trader is never shown another account's name, ids or private limit. "
        "A private event goes to its own account, that account's member, officials and clearing."
    )
    return Section("Events", about, entries)


def answers(document: Schema) -> Section:
    entries = [
        _object(name, schema)
        for name, schema in sorted(document["components"]["schemas"].items())
        if file_of(name) == "answers" and "properties" in schema and not list_key(name, schema)
    ]
    return Section("Objects", "The routes and a stream's snapshot give these.", entries)


def reasons() -> Section:
    def entry(title: str, about: str, table: str) -> Entry:
        rows: list[Row] = [(f"`{name}`", text) for name, text in meanings("reasons")[table].items()]
        return Entry(title, about, ("Reason", "Meaning"), rows, is_code=False)

    errors: list[Row] = [(f"`{code}`", str(STATUS[code]), MEANINGS[code]) for code in STATUS]
    error = "The `error` of a request that failed. A stream closes with 4000 plus the status."
    entries = [
        entry("Reasons for a refusal", "The `reason` of a `rejected` event.", "refusals"),
        entry("Reasons for a cancel", "Why an order, RFQ or notice was cancelled.", "cancels"),
        entry("Refusals over FIX", "The FIX gateway gives these, as well as those above.", "fix"),
        Entry("Errors", error, ("Error", "Status", "Meaning"), errors, is_code=False),
    ]
    return Section("Reasons", "A program should act on the reason, and show the message.", entries)


def settings() -> Section:
    def entry(title: str, about: str, schema: Schema, table: str) -> Entry:
        known = meanings("settings")[table]
        rows: list[Row] = [
            (f"`{key}`", kind, default, known.get(key, ""))
            for key, kind, default in _keys(schema, schema["$defs"], "")
        ]
        return Entry(title, about, _SETTING, rows, is_code=False)

    venue = (
        "NAME stands for an account's name. A required key is needed only if its table is there."
    )
    product = "A venue file changes any of these but `code` under `products.CODE`."
    entries = [
        entry("The venue file", venue, VenueSettings.model_json_schema(), "venue"),
        entry("A product file", product, Product.model_json_schema(), "product"),
    ]
    return Section("Settings", "Both files are TOML, and their times are Chicago's.", entries)


def _keys(schema: Schema, models: Schema, prefix: str) -> Iterator[tuple[str, str, str]]:
    """Each dotted key with its type and default, going down into tables."""
    for name, each in schema["properties"].items():
        inner, by_name = each.get("anyOf", [each])[0], each.get("additionalProperties", {})
        if "$ref" in inner or "$ref" in by_name:
            model = models[(inner.get("$ref") or by_name["$ref"]).rpartition("/")[2]]
            yield from _keys(model, models, f"{prefix}{name}.{'NAME.' if by_name else ''}")
        else:
            kind = "list of tables" if "$ref" in each.get("items", {}) else type_in_words(each)
            required = name in schema.get("required", ())
            yield prefix + name, kind, default_in_words(each, required=required)


def _object(name: str, schema: Schema) -> Entry:
    return Entry(name, _one_line(schema.get("description", "")), _OUTPUT, _output_rows(schema))


def _input_rows(schema: Schema, *omitted: str) -> list[Row]:
    """Required fields come first."""
    required = schema.get("required", ())
    fields = sorted(schema["properties"].items(), key=lambda each: each[0] not in required)
    return [
        (
            f"`{name}`",
            type_in_words(each),
            default_in_words(each, required=name in required),
            each.get("description", ""),
        )
        for name, each in fields
        if name not in omitted
    ]


def _output_rows(schema: Schema, *omitted: str) -> list[Row]:
    rows: list[Row] = []
    for name, each in schema["properties"].items():
        may_be_null = {"type": "null"} in each.get("anyOf", ())
        is_optional = may_be_null or name not in schema.get("required", ())
        kind = type_in_words(each) + (", optional" if is_optional else "")
        rows += [(f"`{name}`", kind, each.get("description", ""))] * (name not in omitted)
    return rows


def _one_line(text: str) -> str:
    return " ".join(text.split())
