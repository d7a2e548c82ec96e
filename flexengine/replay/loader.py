"""Reads a scenario file. Whatever is wrong with it is an InputError, with file and line."""

import os
from collections.abc import Callable
from datetime import datetime
from decimal import localcontext
from functools import partial
from pathlib import Path

from flexengine.contracts.prices import EXACT
from flexengine.contracts.times import at
from flexengine.core.engine import Engine
from flexengine.core.setup import AccountSetup, Setup
from flexengine.inputs.problems import InputError, Problem, printable, suggest
from flexengine.inputs.text import read_text
from flexengine.replay.document import MAX_PROBLEMS_SHOWN, Document
from flexengine.replay.models import Header, Market, Naming, SettlementSource
from flexengine.replay.prior_day import prepare
from flexengine.replay.scenario import Fields, Scenario, Step
from flexengine.replay.steps import StepReader, names_in, placed, under, validate
from flexengine.replay.values import Context

__all__ = ["load", "loads"]

MAX_SCENARIO_BYTES = 64 * 1024 * 1024
SUFFIXES = (".yaml", ".yml")

_READY_MADE = {"official": AccountSetup(role="official"), "clearing": AccountSetup(role="clearing")}


def load(path: str | os.PathLike[str], *, max_bytes: int = MAX_SCENARIO_BYTES) -> Scenario:
    path = Path(path)
    return loads(read_text(path, max_bytes), source=str(path), folder=path.parent)


def loads(text: str, *, source: str = "scenario", folder: str | os.PathLike[str] = ".") -> Scenario:
    """`source` names the text in messages. Paths in it are relative to `folder`."""
    document = Document(text, printable(source))
    try:
        with localcontext(EXACT):
            return _scenario(document, Path(folder))
    except InputError as error:
        raise document.error(error.problems) from None


def find_files(path: Path) -> list[Path]:
    """A file itself, or the YAML files under a folder, hidden ones apart."""
    if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long.
        return [path]
    return [
        each
        for each in sorted(path.rglob("*"))
        if each.suffix.lower() in SUFFIXES
        and not each.is_dir()
        and not any(part.startswith(".") for part in each.relative_to(path).parts)
    ]


def _scenario(document: Document, folder: Path) -> Scenario:
    if not isinstance(document.data, dict):
        raise InputError("a scenario is a mapping, with at least `date` and `steps`")
    data = dict(document.data)
    file = _take_file(data)
    header = _header(data)
    with under("settlements"):
        context = Context(header.symbols, at(header.date))
        source = None if file is None else validate(SettlementSource, file, context)
    markets = _Markets(header, folder)
    begin = _beginning(header, markets)
    engine = begin()
    steps = _steps(header, engine.now, markets)
    prior_day = prepare(engine, header, data, source, folder)

    def start() -> Engine:
        fresh = begin()
        for sender, command in prior_day:
            fresh.handle(command, sender, fresh.now)
        return fresh

    return Scenario(
        name=header.name or Path(document.source).stem,
        source=document.source,
        rules=header.rules,
        symbols=header.symbols,
        steps=steps,
        _start=start,
        _document=document,
    )


def _take_file(data: Fields) -> Fields | None:
    """Removes `settlements` if it names a file, and not prices."""
    given = data.get("settlements")
    if isinstance(given, str):
        return {"file": data.pop("settlements")}
    if isinstance(given, dict) and given.keys() & SettlementSource.model_fields.keys():
        return dict(data.pop("settlements"))
    return None


def _header(data: Fields) -> Header:
    # First, because a misspelt `date` or `symbols` would otherwise show only as its effects.
    if unknown := [key for key in data if key not in Header.model_fields]:
        hints = [(key, suggest(key, Header.model_fields)) for key in unknown[:MAX_PROBLEMS_SHOWN]]
        raise InputError(*(Problem((key,), f"unknown field; {hint}") for key, hint in hints))
    naming = validate(Naming, {key: data[key] for key in Naming.model_fields if key in data})
    return validate(Header, data, Context(naming.symbols, at(naming.date)))


class _Markets:
    """Builds each setup in turn. A section that `configure` leaves out stays as it was."""

    def __init__(self, header: Header, folder: Path) -> None:
        self._folder = folder
        self._traders = dict.fromkeys(names_in(header.steps), AccountSetup())
        self._venue, self._accounts = header.venue, header.accounts

    def setup(self, market: Market) -> Setup:
        if market.setup is not None:
            return market.setup
        if "venue" in market.model_fields_set:
            self._venue = market.venue
        if "accounts" in market.model_fields_set:
            self._accounts = market.accounts
        accounts = self._traders | _READY_MADE | self._accounts
        for name in _READY_MADE.keys() & self._accounts.keys():
            if "role" not in accounts[name].model_fields_set:
                accounts[name] = _READY_MADE[name]
        try:
            return self._venue.setup(accounts, folder=self._folder)
        except InputError as error:
            raise InputError(*map(_in_its_section, error.problems)) from None


def _in_its_section(problem: Problem) -> Problem:
    if problem.location[:1] == ("accounts",):
        return problem
    # A product file's problem has no location here: it names its own file and line.
    return Problem(("venue", *(problem.location or ("product_files",))), problem.message)


def _beginning(header: Header, markets: _Markets) -> Callable[[], Engine]:
    if header.snapshot is None:
        return partial(Engine.start, markets.setup(header), header.start or at(header.date))
    snapshot = header.snapshot.encode()
    with under("snapshot"):
        try:
            Engine.restore(snapshot)
        except (LookupError, ArithmeticError, AssertionError, AttributeError, TypeError):
            raise ValueError("is damaged; export it again") from None
    return partial(Engine.restore, snapshot)


def _steps(header: Header, start: datetime, markets: _Markets) -> list[Step]:
    reader = StepReader(header.symbols, start, markets.setup)
    steps, problems = [], []
    for index, data in enumerate(header.steps):
        try:
            steps.append(reader.read(index + 1, data))
        except InputError as error:
            problems += placed(error, "steps", index).problems
            if len(problems) >= MAX_PROBLEMS_SHOWN:
                break
    if problems:
        raise InputError(*problems)
    return steps
