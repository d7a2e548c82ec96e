"""The day before a scenario: its settlements and risk factors, as commands from clearing."""

from collections.abc import Callable, Iterator
from datetime import date
from pathlib import Path
from typing import Any

from flexengine.contracts.symbols import parse_future, parse_series
from flexengine.contracts.times import DAY, FIRST_YEAR
from flexengine.core.commands import Command, SetRiskFactor, SetSettlement
from flexengine.core.engine import Engine
from flexengine.core.events import Rejected
from flexengine.inputs.problems import InputError, Location, Problem
from flexengine.inputs.text import read_bytes
from flexengine.replay.models import Header, SettlementSource
from flexengine.replay.scenario import Fields
from flexengine.replay.steps import under

# Where the file gives it, the command, and how to word the engine's refusal of it.
_Entry = tuple[Location, Command, Callable[[Rejected], str]]


def prepare(
    engine: Engine, header: Header, data: Fields, source: SettlementSource | None, folder: Path
) -> list[tuple[str, Command]]:
    """Senders and commands. Each is tried on the engine, since a refusal makes the file invalid."""
    accounts = engine.setup.accounts
    clearing = next((name for name in accounts if accounts[name].role == "clearing"), None)
    entries = [] if source is None else [_from_file(engine, source, folder)]
    commands = []
    for location, command, explain in [*entries, *_entries(engine, header, data)]:
        if clearing is None:
            raise InputError(Problem(location, "needs an account with the role 'clearing'"))
        for event in engine.handle(command, clearing, engine.now):
            if isinstance(event, Rejected):
                raise InputError(Problem(location, explain(event)))
        commands.append((clearing, command))
    return commands


def _entries(engine: Engine, header: Header, data: Fields) -> Iterator[_Entry]:
    for key, (future, price) in _as_written(data, "settlements", header.settlements):
        with under("settlements", key):
            day = _day_before(engine, parse_future(future).product)
        yield ("settlements", key), SetSettlement(future=future, price=price, date=day), _message
    for key, (series, factor) in _as_written(data, "risk_factors", header.risk_factors):
        with under("risk_factors", key):
            day = _day_before(engine, parse_series(series).future.product)
        yield ("risk_factors", key), SetRiskFactor(series=series, factor=factor, date=day), _message


def _as_written(data: Fields, section: str, parsed: Fields) -> Iterator[tuple[str, Any]]:
    written = data.get(section) or {}
    if len(written) != len(parsed):
        raise InputError(Problem((section,), "two of these names are the same symbol"))
    return zip(written, parsed.items(), strict=True)


def _message(rejected: Rejected) -> str:
    return rejected.message


def _day_before(engine: Engine, product: str) -> date:
    """The previous business day. For an unknown product, any day will do to get the refusal."""
    today = engine.now.date()
    known = any(each.code == product for each in engine.setup.products)
    day = engine.view.schedule(product).days.add(today, -1) if known else today - DAY
    if day.year < FIRST_YEAR:
        raise ValueError(f"the previous business day is before {FIRST_YEAR}")
    return day


def _from_file(engine: Engine, source: SettlementSource, folder: Path) -> _Entry:
    # Only now, because the reader brings its own libraries with it.
    from flexengine.files.settlements import ChoiceNeeded, read_settlements

    path = folder / source.file
    try:
        days = [_day_before(engine, product.code) for product in engine.setup.products]
        file = read_settlements(
            read_bytes(path),
            engine.setup,
            today=engine.now.date(),
            name=str(path),
            contract=source.contract,
            date_order=source.date_order,
            date=source.date,
            undated=max(days, default=None),
        )
    except ChoiceNeeded as error:
        hint = f"in a scenario, write settlements: {{file: ..., {error.parameter}: ...}}"
        raise InputError(Problem(("settlements",), f"{error}; {hint}")) from None
    except ValueError as error:
        causes = str(error).split("\n")
        raise InputError(*(Problem(("settlements",), cause) for cause in causes)) from None
    return ("settlements",), file.command, file.locate
