"""docs/rules.md accounts for every rule in the five chapters."""

import re
from pathlib import Path

import pytest

from flexengine.replay.document import Document

ROOT = Path(__file__).parents[2]
RULEBOOK = ROOT.parent / "shared" / "rulebook"


def lettered(number, letters):
    return [number, *(f"{number}.{letter}" for letter in letters)]


COMMON = ["00", *lettered("02", "AB"), "03"]
STANDARD = [*COMMON, *lettered("01", "ABCDEFGHIJ")]
FLEXIBLE = ["04", "30", *lettered("31", "ABCDEFGHIJ"), *lettered("32", "AB"), *range(33, 39)]
CHAPTERS = dict.fromkeys(("101A", "152A", "201A"), STANDARD + FLEXIBLE) | {
    "60A": STANDARD,
    "57A": COMMON + lettered("01", "ABCDEFGHI"),
}
RULES = {f"{chapter}{number}" for chapter, numbers in CHAPTERS.items() for number in numbers}
PAGE = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
ROWS = [
    (rules.split(), shown_by)
    for rules, shown_by in re.findall(r"^\| (\d+A\d\d[^|]*) \| [^|]+ \| ([^|]+) \|$", PAGE, re.M)
]


def linked(text):
    return [ROOT / "scenarios" / name for name in re.findall(r"\]\(\.\./scenarios/(.+?)\)", text)]


def rules_of(path):
    return Document(path.read_text(encoding="utf-8"), str(path)).data.get("rules", [])


def test_each_rule_has_one_row():
    assert sorted(rule for rules, _ in ROWS for rule in rules) == sorted(RULES)


def test_each_rule_has_a_scenario_that_claims_it_or_a_reason_for_none():
    unshown = []
    for rules, shown_by in ROWS:
        if not re.fullmatch(r"None: \w.{10,}", shown_by):
            claimed = {rule for path in linked(shown_by) for rule in rules_of(path)}
            unshown += set(rules) - claimed
    assert unshown == []


def test_every_link_leads_to_a_scenario():
    assert [path for path in linked(PAGE) if not path.is_file()] == []


def test_scenarios_cite_only_real_rules():
    cited = {rule for path in (ROOT / "scenarios").rglob("*.yaml") for rule in rules_of(path)}
    assert cited - RULES == set()


@pytest.mark.skipif(not RULEBOOK.is_dir(), reason="../shared/rulebook is absent")
def test_the_list_is_the_rulebooks():
    heading = re.compile(r"^[#* ]*(\d+A\d\d)(?:\.?([A-J]))?\.[ -]", re.M)
    text = "\n".join(path.read_text(encoding="utf-8") for path in RULEBOOK.glob("*.txt"))
    assert {".".join(filter(None, found)) for found in heading.findall(text)} == RULES
