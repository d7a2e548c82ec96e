import json
import re
from pathlib import Path

import jsonschema_rs
import pytest
import yaml

from flexengine.replay.schema import schema_text
from flexengine.replay.writer import scenario_lines
from tests.support.desk import make_setup, moment

ROOT = Path(__file__).parents[2]
PUBLISHED = (ROOT / "docs" / "scenario.schema.json").read_text(encoding="utf-8")


class Editor(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
    """YAML 1.2, as editors read it: numbers, true, false, null and `<<`, and all else text."""

    yaml_implicit_resolvers = {}


for tag, pattern in {
    "int": r"-?\d+",
    "float": r"-?\d*\.\d+",
    "bool": "true|false",
    "null": "null|~|",
    "merge": "<<",
}.items():
    Editor.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"({pattern})$"), None)


@pytest.fixture(scope="module")
def complaints():
    validator = jsonschema_rs.validator_for(json.loads(PUBLISHED))
    return lambda text: [each.message for each in validator.iter_errors(yaml.load(text, Editor))]


def test_the_published_schema_is_current():
    current = schema_text() == PUBLISHED
    assert current, "run: flexengine replay --schema > docs/scenario.schema.json"


def test_it_accepts_every_scenario(complaints):
    texts = {path.name: path.read_text("utf-8") for path in (ROOT / "scenarios").rglob("*.yaml")}
    texts["exported"] = "".join(scenario_lines("day", make_setup(), moment("2027-01-12"), []))
    assert len(texts) > 100
    assert {name: found for name, text in texts.items() if (found := complaints(text))} == {}


@pytest.mark.parametrize(
    "step",
    [
        "{by: a, cancel_ordr: {id: a}}",
        "{by: a, cancel_order: {}}",
        "{by: a, cancel_order: {id: a, type: cancel_order}}",
        "{cancel_order: {id: a}}",
        "{expect: {trades: []}}",
        "{expect: {trade: {aggressor: up}}}",
        "{book: {call: {bid: []}}}",
    ],
)
def test_it_catches_mistakes(complaints, step):
    assert complaints("date: 2027-01-12\nsteps: [{by: a, cancel_order: {id: 1}}]") == []
    assert complaints(f"date: 2027-01-12\nsteps: [{step}]")
