"""`flexengine replay --update`: fills in and refreshes a file's expectations from what happened."""

import os
import shutil
import tempfile
from contextlib import suppress
from datetime import datetime
from decimal import Decimal, localcontext
from itertools import zip_longest
from pathlib import Path
from typing import Any

import msgspec
from yaml import MappingNode, Node, SequenceNode

from flexengine.contracts.prices import EXACT
from flexengine.core.events import Event
from flexengine.core.queries import Queries
from flexengine.inputs.problems import InputError
from flexengine.inputs.text import decode, read_bytes
from flexengine.replay.checks import NotFound, cut_down, look_up
from flexengine.replay.descriptions import time_of_day
from flexengine.replay.editing import Editor, Written, entries, quoted
from flexengine.replay.loader import MAX_SCENARIO_BYTES, loads
from flexengine.replay.runner import StepResult, run_step
from flexengine.replay.scenario import Fields, Scenario
from flexengine.replay.values import any_symbol, resolve
from flexengine.replay.writer import EXPECTED_FIELDS

# What an empty check is filled with. Any other section gets all that the venue holds there.
_STATE_FIELDS = {
    "book": ("bids", "asks"),
    "series": ("phase", "last_price", "volume"),
    "values": ("value", "delta"),
}
_NEVER_FILLED = ("seq", "time", "message")


def update_file(path: Path, *, max_bytes: int = MAX_SCENARIO_BYTES) -> list[int]:
    """Returns the numbers of the steps that changed. A changed file is saved as UTF-8."""
    data = read_bytes(path, max_bytes)
    text, changed = updated(decode(data), source=str(path), folder=path.parent)
    if changed:
        line_end = "\r\n" if b"\r\n" in data.replace(b"\0", b"") else "\n"
        _save(path.resolve(), text.replace("\n", line_end).encode())
    return changed


def updated(text: str, *, source: str = "scenario", folder: Path = Path()) -> tuple[str, list[int]]:
    """The new text, and the numbers of the steps that changed."""
    scenario = loads(text, source=source, folder=folder)
    editor, changed = Editor(text), []
    steps = entries(editor.root).get("steps")
    with localcontext(EXACT):
        engine = scenario._start()
        for step, node in zip(scenario.steps, steps[1].value if steps else (), strict=False):
            result = run_step(engine, scenario, step)
            if _StepUpdate(editor, scenario, result).apply(node, engine.view):
                changed.append(step.number)
    new_text = editor.result()
    with suppress(InputError):
        if _commands(loads(new_text, source=source, folder=folder)) == _commands(scenario):
            return new_text, changed
    raise InputError(f"{source}: cannot be updated in the way that it is laid out; it is unchanged")


def _commands(scenario: Scenario) -> list[object]:
    return [(step.at, step.by, step.command) for step in scenario.steps]


def _save(path: Path, data: bytes) -> None:
    """By renaming a full copy, so that a full disk cannot leave half a file."""
    try:
        if not os.access(path, os.W_OK):
            raise PermissionError(0, "it is read-only")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".") as folder:
            copy = Path(folder, path.name)
            copy.write_bytes(data)
            shutil.copymode(path, copy)
            copy.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


class _StepUpdate:
    """Edits one step. A check that has an anchor or an alias in it is left to its author."""

    def __init__(self, editor: Editor, scenario: Scenario, result: StepResult) -> None:
        self._editor = editor
        self._result = result
        self._step = result.step
        self._symbols = scenario.symbols
        self._short_names = {symbol: name for name, symbol in scenario.symbols.items()}

    def apply(self, node: Node, view: Queries) -> bool:
        """Says whether anything changed."""
        step, written = self._step, entries(node)
        if self._editor.is_shared(node):
            return False
        changed = False
        before = step.state | {"expect": step.expect}
        for section, after in (self._state(view) | {"expect": self._expect()}).items():
            if after == before[section]:
                continue
            if section in written and not self._editor.holds_shared(written[section][1]):
                self._patch_mapping(written[section][1], before[section], after)
                changed = True
            elif section not in written and not before[section]:
                self._editor.add_entries(node, {section: self._entries(after)}, nest=True)
                changed = True
        return changed

    def _expect(self) -> Fields:
        events, expect = self._result.events, {}
        notable = [event.type for event in events if event.type in EXPECTED_FIELDS]
        for name in dict.fromkeys([*self._step.expect, *notable]):
            expected = self._step.expect.get(name, [])
            actual = [event for event in events if event.type == name]
            # A further event is checked as closely as the last one that the author wrote.
            pairs = zip_longest(expected[: len(actual)], actual)
            last = expected[-1] if expected else {}
            expect[name] = [_event(last if e is None else e, a) for e, a in pairs]
        return expect

    def _state(self, view: Queries) -> Fields:
        state: Fields = {}
        for section, checks in self._step.state.items():
            state[section] = dict(checks)
            for name, expected in checks.items():
                with suppress(NotFound):
                    actual = look_up(view, section, name, expected)
                    fields = expected or dict.fromkeys(_STATE_FIELDS.get(section, ()))
                    state[section][name] = cut_down(fields or None, actual)
        return state

    def _patch_mapping(self, node: Node, before: Fields, after: Fields) -> None:
        keys = {self._key_in(before, key): key for key in entries(node)}
        for name, key in keys.items():
            value = entries(node)[key][1]
            if not self._patch(value, before[name], after[name]):
                self._editor.replace_value(node, key, self._value(after[name]))
        if added := {name: value for name, value in after.items() if name not in before}:
            self._editor.add_entries(node, self._entries(added))

    def _patch(self, node: Node, before: Any, after: Any) -> bool:
        """Edits inside the node. Returns False if it has to be replaced whole."""
        if before == after:
            return True
        if isinstance(node, MappingNode) and isinstance(before, list) and len(after) == 1:
            # One event may be written without its list.
            before, after = before[0], after[0]
        if isinstance(node, MappingNode) and isinstance(after, dict):
            self._patch_mapping(node, before, after)
            return True
        if isinstance(node, SequenceNode) and 0 < len(before) <= len(after or ()):
            for item, old, new in zip(node.value, before, after, strict=False):
                if not self._patch(item, old, new):
                    self._editor.replace(item, self._value(new))
            if added := after[len(before) :]:
                self._editor.add_items(node, [self._value(each) for each in added])
            return True
        return False

    def _key_in(self, parsed: Fields, key: str) -> str:
        """The loader's spelling of a key that may be a short name, or a symbol in lower case."""
        symbol = self._symbols.get(key, key)
        spellings = [key, symbol, symbol.upper()]
        with suppress(ValueError):
            spellings.append(resolve(key, self._symbols, any_symbol))
        return next(each for each in spellings if each in parsed)

    def _entries(self, fields: Fields) -> dict[str, Written]:
        return {
            self._text(name): self._value(value[0] if self._is_one_event(name, value) else value)
            for name, value in fields.items()
        }

    @staticmethod
    def _is_one_event(name: str, value: Any) -> bool:
        return name in EXPECTED_FIELDS and isinstance(value, list) and len(value) == 1

    def _value(self, value: Any) -> Written:
        if isinstance(value, msgspec.Struct):
            value = msgspec.structs.asdict(value)
        if isinstance(value, dict):
            return self._entries(value)
        if isinstance(value, list | tuple):
            return [self._value(each) for each in value]
        if isinstance(value, datetime):
            day = "" if value.date() == self._step.at.date() else f"{value.date()} "
            return day + time_of_day(value)
        if isinstance(value, bool) or value is None:
            return {True: "true", False: "false", None: "null"}[value]
        if isinstance(value, str):
            return self._text(value)
        return f"{value:f}" if isinstance(value, Decimal) else str(value)

    def _text(self, text: str) -> str:
        return quoted(self._short_names.get(text, text))


def _event(expected: Fields, event: Event) -> Fields:
    """The fields that the author chose, or else the usual ones."""
    given = [name for name in event.__struct_fields__ if getattr(event, name) is not None]
    usual = EXPECTED_FIELDS.get(event.type) or [n for n in given if n not in _NEVER_FILLED]
    fields: Fields = cut_down(expected or dict.fromkeys(usual), event)
    return fields
