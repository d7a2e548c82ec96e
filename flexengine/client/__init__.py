"""The Python client of a running venue, with or without `async`, and tools for a market maker."""

from flexengine.client import strategies
from flexengine.client.client import Client
from flexengine.client.combination import Combination
from flexengine.client.errors import (
    ClientError,
    FellBehind,
    HistoryChanged,
    Refused,
    Unauthorized,
    Unavailable,
)
from flexengine.client.event_queue import Update
from flexengine.client.market_maker import MarketMaker
from flexengine.client.rows import as_rows
from flexengine.client.sync_client import SyncClient
from flexengine.client.valuation import fair_value
from flexengine.core import commands, events, views
from flexengine.inputs.problems import InputError
from flexengine.pricing.models import Valuation, value_option
from flexengine.pricing.rounding import on_tick
from flexengine.venue.publishing.order_status import OrderStatus

__all__ = [
    "Client",
    "ClientError",
    "Combination",
    "FellBehind",
    "HistoryChanged",
    "InputError",
    "MarketMaker",
    "OrderStatus",
    "Refused",
    "SyncClient",
    "Unauthorized",
    "Unavailable",
    "Update",
    "Valuation",
    "as_rows",
    "commands",
    "events",
    "fair_value",
    "on_tick",
    "strategies",
    "value_option",
    "views",
]
