"""Compares what a step expects with what happened."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from itertools import zip_longest
from typing import Any, NamedTuple

import msgspec

from flexengine.contracts.symbols import parse_future
from flexengine.core.events import Event, Rejected
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.inputs.problems import Location, printable, shorten, suggest
from flexengine.replay.descriptions import describe, time_of_day
from flexengine.replay.scenario import Fields, Scenario, Step

__all__ = ["Failure"]

_NOTHING = "nothing"
_ROWS_SHOWN = 20


class Failure(NamedTuple):
    """An expectation that was not met. `expected` and `actual` are rows to show side by side."""

    source: str
    line: int
    step: int
    subject: str
    expected: tuple[str, ...]
    actual: tuple[str, ...]

    def __str__(self) -> str:
        lines = [f"{self.source}:{self.line}: step {self.step}: {self.subject}"]
        rows = list(zip(self.expected, self.actual, strict=True))
        shown = [(n, row) for n, row in enumerate(rows, 1) if len(rows) < 4 or row[0] != row[1]]
        for number, (expected, actual) in shown[:_ROWS_SHOWN]:
            which = f" #{number}" if len(rows) > 1 else ""
            lines += [f"  expected{which}: {expected}", f"    actual{which}: {actual}"]
        if len(shown) > _ROWS_SHOWN:
            lines.append(f"  and {len(shown) - _ROWS_SHOWN} more that differ")
        return "\n".join(lines)


# Where in the step, what about, and rows of expected and actual.
_Difference = tuple[Location, str, list[tuple[str, str]]]


def check(scenario: Scenario, step: Step, events: list[Event], view: Queries) -> list[Failure]:
    failures = []
    for location, subject, rows in [*_events(step, events), *_state(step.state, view)]:
        line = _line(scenario, step, location)
        expected, actual = zip(*((printable(e), printable(a)) for e, a in rows), strict=True)
        failures.append(
            Failure(scenario.source, line, step.number, printable(subject), expected, actual)
        )
    return failures


def _line(scenario: Scenario, step: Step, location: Location) -> int:
    """The deepest line, however the file spells the symbols in the location."""
    document = scenario._document
    names = {symbol: name for name, symbol in scenario.symbols.items()}
    spellings = location, tuple(names.get(str(part), part) for part in location)
    return max(document.line(("steps", step.number - 1, *each)) for each in spellings)


def _events(step: Step, events: list[Event]) -> Iterator[_Difference]:
    if step.command is not None and "rejected" not in step.expect:
        for event in events:
            if isinstance(event, Rejected):
                rows = [("no rejected event", describe(event))]
                yield (step.command.type,), f"{step.command.type} was rejected", rows
    for name, expected in step.expect.items():
        actual = [event for event in events if event.type == name]
        if len(actual) != len(expected) or not all(map(_matches, expected, actual)):
            pairs = list(zip_longest(expected, actual))
            first = next(n for n, (e, a) in enumerate(pairs) if e is None or not _matches(e, a))
            counts = f", {len(expected)} expected and {len(actual)} found"
            subject = name + (counts if len(actual) != len(expected) else "")
            yield ("expect", name, first), subject, [_row(*pair) for pair in pairs]


def _row(expected: Fields | None, actual: Event | None) -> tuple[str, str]:
    if actual is None:
        return _show(expected), _NOTHING
    if expected is None:
        return _NOTHING, describe(actual)
    found = cut_down(expected, actual)
    if found == expected:
        return _show(expected), _show(expected)
    explained = f" ({actual.message})" if isinstance(actual, Rejected) else ""
    return _show(expected), _show(found) + explained


def _matches(expected: Fields, actual: object) -> bool:
    return bool(cut_down(expected, actual) == expected)


def cut_down(expected: Any, actual: Any) -> Any:
    """The actual value as plain data, cut down to the fields that the expectation gives."""
    if isinstance(actual, msgspec.Struct):
        actual = msgspec.structs.asdict(actual)
    if isinstance(expected, dict) and isinstance(actual, dict):
        return {name: cut_down(each, actual[name]) for name, each in expected.items()}
    if isinstance(expected, list) and isinstance(actual, list):
        return [cut_down(*pair) for pair in zip_longest(expected[: len(actual)], actual)]
    return actual


def _state(state: Fields, view: Queries) -> Iterator[_Difference]:
    for section, entries in state.items():
        for name, expected in entries.items():
            try:
                found = cut_down(expected, look_up(view, section, name, expected))
            except NotFound as error:
                found = str(error)
            if found != expected:
                yield (section, name), f"{section} of {name}", [(_show(expected), _show(found))]


class NotFound(Exception):
    """A check names something that the venue lacks. It must not meet an expectation of zero."""


def look_up(view: Queries, section: str, name: str, expected: Fields) -> Any:
    """What the venue holds for one entry of a step's `positions`, `book` and so on."""
    try:
        return _LOOKUPS[section](view, name, expected)
    except Refusal as refusal:
        raise NotFound(refusal.message) from None


def _check_known(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise NotFound(f"there is no {kind} '{shorten(name)}'; {suggest(name, known)}")


def _check_future(view: Queries, symbol: str) -> None:
    future = parse_future(symbol)
    if not view.schedule(future.product).has_future(future):
        raise NotFound(f"there is no future {symbol}")


def _positions(view: Queries, account: str, expected: Fields) -> Fields:
    _check_known("account", account, [each.account for each in view.accounts()])
    for symbol in expected:
        _check_future(view, symbol.partition("-")[0])
    held = {each.symbol: each.quantity for each in view.positions(account)}
    return dict.fromkeys(expected, 0) | held


def _strikes(view: Queries, month: str, _: Fields) -> Fields:
    future, expiry = month.split("-")
    _check_future(view, future)
    listings = view.listings(parse_future(future).product)
    wanted = (future, date.fromisoformat(expiry))
    strikes = next((each.strikes for each in listings if (each.future, each.expiry) == wanted), [])
    lowest, highest = min(strikes, default=None), max(strikes, default=None)
    return {"lowest": lowest, "highest": highest, "count": len(strikes)}


def _limits(view: Queries, owner: str, expected: Fields) -> Fields:
    # The usual limit is the same for anybody, so any name may ask for that alone.
    if any(fields.keys() - {"limit"} for fields in expected.values()):
        _check_known("owner", owner, {name for each in view.accounts() for name in each.owners})
    for future in expected:
        _check_future(view, future)
    used = {each.future: each for each in view.limits() if each.owner == owner}
    usual = {each.future: each.limit for product in view.products() for each in product.futures}
    flat = {"net": 0, "working_long": 0, "working_short": 0, "breached": False}
    return {future: flat | {"limit": usual.get(future)} for future in expected} | used


_LOOKUPS: dict[str, Any] = {
    "positions": _positions,
    "book": lambda view, symbol, _: view.book(symbol),
    "series": lambda view, symbol, _: view.series(symbol),
    "values": lambda view, symbol, _: view.value(symbol),
    "strikes": _strikes,
    "limits": _limits,
}


def _show(value: object) -> str:
    """As a scenario would write it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_show(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_show, value)) + "]"
    if isinstance(value, datetime):
        return f"{value.date()} {time_of_day(value)}"
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    return str(value)
