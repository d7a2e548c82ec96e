"""The files that people write, and what a journal stores besides commands and events."""

import ast
import inspect
import json

from flexengine.contracts.product import Product
from flexengine.core.events import Trade
from flexengine.core.setup import AccountSetup, Setup
from flexengine.core.snapshot import schema as snapshot
from flexengine.files import cme
from flexengine.files import tables as plain
from flexengine.fix import stored as fix
from flexengine.journal import records
from flexengine.replay.models import Header, SettlementSource, StateChecks
from flexengine.replay.schema import schema_text
from flexengine.settings import MarketSettings
from flexengine.venue.publishing.end_of_day import Closing
from flexengine.venue.settings import VenueSettings
from tests.release.surface.facts import GIVEN, Member
from tests.release.surface.spelling import tables

_COLUMN_FINDERS = ("cell", "header.column", "header.require")


def files_surface():
    step = json.loads(schema_text())["$defs"]["Step"]["properties"]
    return {
        "scenario step's keys": list(map(Member, step)),
        **tables("venue file", VenueSettings, GIVEN),
        **tables("product file", Product, GIVEN),
        **tables("scenario", Header, GIVEN, stop_at=(AccountSetup, MarketSettings, Setup)),
        **tables("scenario's settlement file", SettlementSource, GIVEN),
        **tables("scenario step", StateChecks, GIVEN),
        "settlement table's headings": list(map(Member, set(_headings(plain)))),
        "CME's headings": list(map(Member, set(_headings(cme)))),
        "CME's product codes": [Member(f"{code} is {ours}") for code, ours in cme.ALIASES.items()],
    }


def _headings(layout):
    """The names under which a layout looks for its columns."""
    for call in ast.walk(ast.parse(inspect.getsource(layout))):
        if isinstance(call, ast.Call) and ast.unparse(call.func) in _COLUMN_FINDERS:
            for argument in call.args:
                if isinstance(argument, ast.Starred):
                    yield from getattr(layout, argument.value.id)
                else:
                    yield argument.value


def stored_surface():
    """An earlier release gives these to this one, so they may widen as any input may."""
    formats = {"journal": records, "snapshot": snapshot, "FIX rows": fix}
    return {
        "formats": [
            Member(f"{name} {number}")
            for name, module in formats.items()
            for number in range(1, module.FORMAT + 1)
        ],
        **tables("settings", Setup, GIVEN, stop_at=(Product,)),
        **tables("snapshot", snapshot.SavedState, GIVEN, stop_at=(Trade,)),
        **tables("day's closing", Closing, GIVEN),
        **tables("FIX numbers", fix.SequenceNumbers, GIVEN),
        **tables("FIX message", fix.SentMessage, GIVEN),
        **tables("FIX order", fix.OrderState, GIVEN),
    }
