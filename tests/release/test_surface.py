import dataclasses
from decimal import Decimal
from typing import Annotated, Literal, Optional

import pytest
from pydantic import Field

from flexengine import client
from flexengine.core import events
from tests.release.surface import record
from tests.release.surface.__main__ import main
from tests.release.surface.facts import compare
from tests.release.surface.spelling import spell
from tests.support import released


@pytest.mark.parametrize("part", record.PARTS)
def test_the_public_surface_is_as_recorded(part):
    breaks, additions = compare(record.recorded(part), record.current(part))
    if breaks:
        advice = "These break programs or data of an earlier release. See docs/compatibility.md."
        pytest.fail("\n".join([advice, *breaks, f"`{record.COMMAND}` rewrites the record."]))
    if additions:
        advice = f"Nothing breaks, but these are public for good. Record them: {record.COMMAND}"
        pytest.fail("\n".join([advice, *additions]))


@pytest.mark.parametrize("part", record.PARTS)
def test_the_record_keeps_all_that_the_last_release_recorded(part):
    """With the test above, this shows that no break was hidden by rewriting the record."""
    promised = (released.tree() / "tests/release/record" / f"{part}.txt").read_text("utf-8")
    assert compare(promised, record.recorded(part)).breaks == []


@pytest.mark.parametrize(
    ("was", "now", "verdict"),
    [
        ("a <- int", None, "removed"),
        (None, "a <- int", "required"),
        (None, "a <-> int", "required"),
        ("a <- int = 1", "a <- int", "changed"),
        ("a <- int = 1", "a <- int = 2", "changed"),
        ("a <- int | str", "a <- int", "changed"),
        ("a <- int[1..10]", "a <- int[1..9]", "changed"),
        ("a <- int", "a <- int[-5..]", "changed"),
        ("a <- float[0.5..2]", "a <- float[0.6..2]", "changed"),
        ("a -> int", "a -> None | int", "changed"),
        ("a <-> 'x'", "a <-> 'x' | 'y'", "changed"),
    ],
)
def test_what_is_a_break(was, now, verdict):
    found = compare(_one(was), _one(now))
    assert ([line.split()[0] for line in found.breaks], found.additions) == ([verdict], [])


@pytest.mark.parametrize(
    ("was", "now", "verdict"),
    [
        (None, "a <- int = 1", "added"),
        (None, "a <-> None | int = None", "added"),
        (None, "a -> int", "added"),
        (None, "a new reason", "added"),
        ("a <- int", "a <- int = 1", "widened"),
        ("a <- 'x' = 'x'", "a <- 'x' | 'y' = 'x'", "widened"),
        ("a <- int[1..10]", "a <- int[0..]", "widened"),
    ],
)
def test_what_is_an_addition(was, now, verdict):
    found = compare(_one(was), _one(now))
    assert ([line.split()[0] for line in found.additions], found.breaks) == ([verdict], [])


def _one(member):
    return "thing\n" + (f"    {member}\n" if member else "")


def test_a_new_thing_may_require_its_fields():
    assert compare("", _one("a <- int")) == ([], ["added    thing"])
    assert compare(_one("a <- int"), "") == (["removed  thing"], [])


def test_changes_to_the_code_show_in_the_record(monkeypatch):
    @dataclasses.dataclass
    class Later:
        __module__ = events.__name__
        size: int

    def on_tick(value: float, side: Literal["buy", "sell"], tick: Decimal) -> Decimal: ...

    before = record.current("python")
    monkeypatch.setattr(events, "Later", Later, raising=False)
    monkeypatch.setattr(client, "on_tick", on_tick)
    monkeypatch.delattr(client.Client, "new_id")
    breaks, additions = compare(before, record.current("python"))
    assert additions == ["added    flexengine.core.events.Later"]
    assert "removed  flexengine.client.Client.new_id()" in breaks
    assert "removed  flexengine.client.on_tick(): #2 tick <- Decimal" in breaks


def test_a_type_has_one_spelling_however_it_is_written():
    size = Annotated[int, Field(ge=1, le=10)]
    assert spell(Optional[size]) == spell(None | size) == "None | int[1..10]"  # noqa: UP045


def test_a_break_is_recorded_only_by_force(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "FOLDER", tmp_path)
    monkeypatch.setattr(record, "PARTS", {"part": lambda: {"new": []}})
    path = tmp_path / "part.txt"
    path.write_text("old\n")
    with pytest.raises(SystemExit, match="removed  old"):
        main([])
    assert path.read_text() == "old\n"
    main(["--force"])
    assert path.read_text() == "new\n"
