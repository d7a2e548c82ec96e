"""A live cattle market with every rule on, and workloads as its commands."""

from collections.abc import Iterable
from datetime import datetime, timedelta, tzinfo
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any

from bench.measure import require
from bench.workloads import ACCOUNTS, Step
from flexengine.contracts.times import DAY, in_chicago
from flexengine.core.commands import (
    AmendOrder,
    CancelOrder,
    Command,
    PlaceOrder,
    SetSettlement,
    SubmitRfq,
)
from flexengine.core.engine import Engine
from flexengine.core.events import Event, Rejected
from flexengine.core.setup import AccountSetup, Setup
from flexengine.settings import MarketSettings

SERIES = "LEG27-20270203-231.25-C-E"
TICK = Decimal("0.025")
FRAME_COMMANDS = 50
START = in_chicago(datetime(2027, 1, 12, 9))
INTERVAL = timedelta(minutes=5)
OPEN = START + INTERVAL
SETTLEMENT = SetSettlement(future="LEG27", price=Decimal(230), date=START.date() - DAY)
# A position limit that is still checked, but that the largest books stay within.
ROOMY = {"limits": {"contracts": 100_000_000}}

Input = tuple[Command, str, datetime]


@cache
def trader(number: int) -> str:
    return f"t{number}"


def flexible_series(count: int) -> list[str]:
    strikes = (Decimal(400 + quarter) / 4 for quarter in range(count))
    symbols = (
        f"LEG27-2027{day}-{strike}-{right}-E"
        for strike in strikes
        for day in ("0128", "0201", "0202", "0203", "0204")
        for right in "CP"
    )
    return list(islice(symbols, count))


def business_days(count: int) -> list[datetime]:
    """The time of `START` on each of the first few trading days, of which there are at most ten."""
    return [START + days * DAY for days in (0, 1, 2, 3, 7, 8, 9, 10, 13, 14)[:count]]


@cache
def market_setup(roomy: bool = False, **policy: Any) -> Setup:
    accounts = {trader(number): AccountSetup() for number in range(ACCOUNTS)}
    settings = MarketSettings(seed=1, products={"LE": ROOMY} if roomy else {}, **policy)
    return settings.setup(accounts | {"clearing": AccountSetup(role="clearing")})


def gathering(series: Iterable[str] = (SERIES,), **settings: bool) -> Engine:
    """An engine in which each series has just begun its response interval."""
    engine = Engine.start(market_setup(**settings), START)
    require_accepted(engine.handle(SETTLEMENT, "clearing", START))
    for number, symbol in enumerate(series):
        rfq = SubmitRfq(id=f"rfq{number}", series=symbol, quantity=10)
        require_accepted(engine.handle(rfq, trader(number % ACCOUNTS), START))
    return engine


def trading(series: Iterable[str] = (SERIES,), **settings: bool) -> Engine:
    engine = gathering(series, **settings)
    engine.advance(OPEN)
    return engine


def require_accepted(events: Iterable[Event]) -> None:
    for event in events:
        if isinstance(event, Rejected):
            require(False, f"a command was refused: {event.message}")


def command_for(step: Step, series: str = SERIES) -> Command:
    id = str(step.order)
    if step.action == "cancel":
        return CancelOrder(id=id)
    if step.action == "amend":
        return AmendOrder(id=id, price=step.ticks * TICK)
    return PlaceOrder(
        id=id,
        series=series,
        side="buy" if step.buys else "sell",
        quantity=step.quantity,
        price=step.ticks * TICK,
        time_in_force="ioc" if step.action == "ioc" else "day",
    )


def inputs_for(
    steps: list[Step], start: datetime = OPEN, *, series: str = SERIES, zone: tzinfo | None = None
) -> list[Input]:
    """The commands of a frame share one time, as they do in the venue."""
    times = [start + timedelta(milliseconds=n) for n in range(len(steps) // FRAME_COMMANDS + 1)]
    times = [time.astimezone(zone) for time in times] if zone else times
    return [
        (command_for(step, series), trader(step.account), times[number // FRAME_COMMANDS])
        for number, step in enumerate(steps)
    ]


def drive(engine: Engine, inputs: Iterable[Input]) -> None:
    handle = engine.handle
    for command, sender, now in inputs:
        handle(command, sender, now)
