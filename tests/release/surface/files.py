"""The files that people write, and what a journal stores besides commands and events."""

import json

from flexengine.contracts.product import Product
from flexengine.core import image
from flexengine.core.events import Trade
from flexengine.core.setup import AccountSetup, Setup
from flexengine.fix import store
from flexengine.fix.blotter import Ticket
from flexengine.fix.session import Numbers, Sent
from flexengine.journal import records
from flexengine.replay.models import Header, SettlementSource, StateChecks
from flexengine.replay.schema import schema_text
from flexengine.settings import MarketSettings
from flexengine.venue.closings import Closing
from flexengine.venue.settings import VenueSettings
from tests.release.surface.facts import GIVEN, Member
from tests.release.surface.spelling import tables


def files_surface():
    step = json.loads(schema_text())["$defs"]["Step"]["properties"]
    return {
        "scenario step's keys": list(map(Member, step)),
        **tables("venue file", VenueSettings, GIVEN),
        **tables("product file", Product, GIVEN),
        **tables("scenario", Header, GIVEN, stop_at=(AccountSetup, MarketSettings, Setup)),
        **tables("scenario's settlement file", SettlementSource, GIVEN),
        **tables("scenario step", StateChecks, GIVEN),
    }


def stored_surface():
    """An earlier release gives these to this one, so they may widen as any input may."""
    formats = {"journal": records, "snapshot": image, "FIX rows": store}
    return {
        "formats": [
            Member(f"{name} {number}")
            for name, module in formats.items()
            for number in range(1, module.FORMAT + 1)
        ],
        **tables("settings", Setup, GIVEN, stop_at=(Product,)),
        **tables("snapshot", image.FloorImage, GIVEN, stop_at=(Trade,)),
        **tables("day's closing", Closing, GIVEN),
        **tables("FIX numbers", Numbers, GIVEN),
        **tables("FIX message", Sent, GIVEN),
        **tables("FIX order", Ticket, GIVEN),
    }
