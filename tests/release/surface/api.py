"""Routes, stream frames, error codes, reasons, reports and metrics."""

import asyncio
from pathlib import Path
from tempfile import TemporaryDirectory

from prometheus_client.parser import text_string_to_metric_families

from flexengine.api.app import routes
from flexengine.api.errors import STATUS
from flexengine.api.stream.session import StreamOptions
from flexengine.core import commands, events, views
from flexengine.core.codec import EVENTS
from flexengine.files.reports import REPORTS
from tests.release.surface.facts import GIVEN, GOT, Member
from tests.release.surface.reasons import reasons
from tests.release.surface.spelling import NO_DEFAULT, bounded, either, tables, value
from tests.support.served import bearer, serving

# These sets may grow, and are listed elsewhere.
_GROWING = {frozenset(EVENTS): "event type", frozenset(STATUS): "error code"}


def api_surface():
    surface = _Routes(routes().openapi()).surface | asyncio.run(_seen_live())
    surface |= tables("stream parameters", StreamOptions, GIVEN)
    surface["errors"] = [Member(code, GOT, str(status)) for code, status in STATUS.items()]
    surface |= {heading: list(map(Member, found)) for heading, found in reasons().items()}
    for name, kind in REPORTS.items():
        columns = enumerate(kind.columns.split(), 1)
        surface[f"report {name}"] = [Member(f"#{place:02} {column}") for place, column in columns]
    return surface


class _Routes:
    """Commands, events and views appear by name: their fields are in the Python record."""

    def __init__(self, document):
        self._schemas = document["components"]["schemas"]
        self.surface = {}
        for path, methods in document["paths"].items():
            for method, operation in methods.items():
                route = f"{method.upper()} {path}"
                self.surface[route] = list(self._operation(route, operation))
        self._spell(self._schemas["Error"], "any route: error", GOT)

    def _operation(self, route, operation):
        for each in operation.get("parameters", ()):
            name = f"{each['in']} {each['name']}"
            yield self._member(name, each["schema"], each["required"], route, GIVEN)
        request = operation.get("requestBody", {}).get("content", {})
        answer = operation["responses"]["200"]["content"]
        for name, arrow, content in (("body", GIVEN, request), ("answer", GOT, answer)):
            for media, each in content.items():
                kind = self._spell(each.get("schema", {}), f"{route}: {name}", arrow)
                yield Member(f"{name} {media}", arrow, kind)
        if "security" not in operation:
            yield Member("needs no token")

    def _member(self, name, schema, required, heading, arrow):
        default = NO_DEFAULT if required or arrow == GOT else schema.get("default")
        return Member(name, arrow, self._spell(schema, f"{heading}.{name}", arrow), value(default))

    def _spell(self, schema, heading, arrow):
        if "$ref" in schema:
            name = schema["$ref"].rpartition("/")[2]
            is_public = any(hasattr(module, name) for module in (commands, events, views))
            return name if is_public else self._spell(self._schemas[name], heading, arrow)
        if "discriminator" in schema:
            return "Event"
        if choices := schema.get("anyOf") or schema.get("oneOf"):
            return either(self._spell(each, heading, arrow) for each in choices)
        if "enum" in schema or "const" in schema:
            values = schema.get("enum") or [schema["const"]]
            return _GROWING.get(frozenset(values)) or either(map(value, values))
        if "properties" in schema:
            self.surface[heading] = [
                self._member(name, each, name in schema.get("required", ()), heading, arrow)
                for name, each in schema["properties"].items()
            ]
        kind = schema.get("type", "any")
        if "items" in schema:
            kind = f"array[{self._spell(schema['items'], heading, arrow).replace(' | ', '|')}]"
        low, high = (
            next((schema[key] for key in keys if key in schema), None)
            for keys in (("minimum", "minLength", "minItems"), ("maximum", "maxLength", "maxItems"))
        )
        return either(kind) if isinstance(kind, list) else bounded(kind, low, high)


async def _seen_live():
    """No schema describes these, so a venue is asked."""
    with TemporaryDirectory() as folder:
        async with serving(Path(folder)) as venue:
            async with venue.stream("official") as socket:
                frames = [await socket.next("snapshot")]
                await socket.send({"ref": 1, "commands": [{"type": "halt", "product": "LE"}]})
                frames += [await socket.next("events"), await socket.next("answer")]
                frames.append(await socket.ask({"ref": 2, "commands": [{"type": "none"}]}))
                await socket.send([])
                frames.append(await socket.next("heartbeat"))
            async with venue.stream("official", "?after=never") as socket:
                error, close_code = await socket.ending()
            metrics = await venue.http.get("/metrics", headers=bearer("official"))
    return {
        **{f"stream frame {frame['type']}": list(map(Member, frame)) for frame in frames},
        "stream's close code": [Member(f"{close_code - STATUS[error]} plus the error's status")],
        "metrics": [
            Member(family.name + "_total" * (family.type == "counter"), GOT, family.type)
            for family in text_string_to_metric_families(metrics.text)
            if family.name.startswith("flexengine_") and not family.name.endswith("_created")
        ],
    }
