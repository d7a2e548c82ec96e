"""A typed asyncio client for a running venue, and what a market maker needs besides."""

from flexengine.client.client import Client
from flexengine.client.errors import ClientError, FellBehind, Refused, Unauthorized, Unavailable
from flexengine.client.feed import Update
from flexengine.client.market_maker import MarketMaker, fair_value
from flexengine.client.pricing import Valuation, on_tick, value_option
from flexengine.core import commands, events, views
from flexengine.inputs.problems import InputError

__all__ = [
    "Client",
    "ClientError",
    "FellBehind",
    "InputError",
    "MarketMaker",
    "Refused",
    "Unauthorized",
    "Unavailable",
    "Update",
    "Valuation",
    "commands",
    "events",
    "fair_value",
    "on_tick",
    "value_option",
    "views",
]
