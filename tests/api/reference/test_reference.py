"""The reference is whole and current: at /docs, in the OpenAPI document and in the manual."""

import re

import pytest

from flexengine.api.app import routes
from flexengine.api.reference import sections
from flexengine.api.reference.describe import meanings
from flexengine.api.reference.writers import as_markdown
from flexengine.api.stream.session import StreamOptions
from flexengine.core.codec import COMMANDS, EVENTS
from tests.release.surface.reasons import reasons
from tools.write_reference import PAGE

DOCUMENT = routes().openapi()
SCHEMAS = DOCUMENT["components"]["schemas"]
OPERATIONS = {
    each["operationId"]: each for path in DOCUMENT["paths"].values() for each in path.values()
}
ADVICE = "add its meaning in flexengine/api/reference/meanings"


def test_the_manuals_page_is_current():
    is_current = PAGE.read_text(encoding="utf-8") == as_markdown(DOCUMENT)
    assert is_current, "run `python -m tools.write_reference`"


def test_every_object_and_field_has_a_meaning():
    missing = [name for name, schema in SCHEMAS.items() if not schema.get("description")]
    for name, schema in SCHEMAS.items():
        fields = schema.get("properties", {})
        missing += [f"{name}.{key}" for key, each in fields.items() if "description" not in each]
    assert missing == [], ADVICE


def test_every_parameter_and_setting_has_a_meaning():
    shown = [sections.routes(DOCUMENT, StreamOptions.model_json_schema()), sections.settings()]
    entries = [entry for section in shown for entry in section.entries]
    assert [(each.name, row[0]) for each in entries for row in each.rows if not row[-1]] == [], (
        ADVICE
    )


def test_every_reason_in_the_source_has_a_meaning_and_no_other_does():
    found, described = reasons(), meanings("reasons")
    assert set(described["refusals"]) == found["reasons for a refusal"], ADVICE
    assert set(described["cancels"]) == found["reasons for a cancel"], ADVICE
    only_fix = found["reasons for a refusal over FIX"] - found["reasons for a refusal"]
    assert set(described["fix"]) == only_fix, ADVICE


@pytest.mark.parametrize("file", ["commands", "events", "answers"])
def test_no_meaning_is_left_for_a_field_that_has_gone(file):
    for name, table in meanings(file).items():
        if name != "common":
            assert set(table) - {"about", "like"} <= set(SCHEMAS[name]["properties"]), name


def test_no_meaning_is_left_for_a_route_or_setting_that_has_gone():
    assert set(meanings("parameters")) - {"common", "stream"} <= set(OPERATIONS)
    for entry, table in zip(sections.settings().entries, ("venue", "product"), strict=True):
        assert {row[0].strip("`") for row in entry.rows} == set(meanings("settings")[table])


async def test_the_page_needs_no_token_and_nothing_from_another_host(served):
    response = await served.http.get("/docs")
    assert response.headers["content-type"] == "text/html; charset=utf-8"
    assert response.headers["content-security-policy"].startswith("default-src 'none'")
    targets = re.findall(r' id="(.*?)"', response.text)
    links = set(re.findall(r' (?:href|src)="(.*?)"', response.text))
    assert len(targets) == len(set(targets))
    assert links == {"openapi.json", *(f"#{each}" for each in targets)}
    assert {*COMMANDS, *EVENTS, "GET-v1-orders-id", "ValueView"} <= set(targets)
    assert SCHEMAS["SubmitRfq"]["properties"]["confirm"]["description"][:20] in response.text
