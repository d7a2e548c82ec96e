"""A restored engine holds all that the first one does, so a snapshot cannot leave state out."""

from collections import deque
from datetime import date

from sortedcontainers import SortedList

from flexengine.contracts.times import DAY, at
from flexengine.core.engine import Engine
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow

# These are caches and search hints. Each may differ without changing what any command does.
NOT_STATE = {
    "BookSide._from_pivot",
    "BookSide._keys",
    "BookSide._levels",
    "BookSide._new_keys",
    "BookSide._pivot",
    "BookSide._worst",
    "EngineState.events",
    "Instrument.bounds",
    "Instrument.inner_bounds",
    "Instrument.prices",
    "Level.better",
    "Level.worse",
    "OrderBook.balance",
    "Price._premiums",
    "ProductState.band_version",
    "ProductState.inner_band_version",
    "ProductState.prices",
    "ProductState.schedule",
    "Timers.clear_at",
    "Underlying.inner_band_price",
    "WorkingOrders.top_ask",
    "WorkingOrders.top_bid",
}
# These make an empty entry when one is first asked for, so either engine may have more.
MADE_ON_DEMAND = {
    "FuturePositions.exposures",
    "Ledger.futures",
    "ProductState.underlyings",
    "SeriesMarket.working",
    "SeriesPositions.by_account",
    "StrategyMarket.working",
}


def attributes(value):
    """The attribute names of one of the core's objects, compiled or not."""
    if not type(value).__module__.startswith("flexengine.core"):
        return []
    return getattr(type(value), "__mypyc_attrs__", None) or list(getattr(value, "__dict__", []))


def differences(one, other):
    """Walks two engines side by side, and yields each attribute in which they differ."""
    seen, waiting = set(), [(one, other, "Engine")]
    while waiting:
        left, right, name = waiting.pop()
        if name in NOT_STATE or id(left) in seen:
            continue
        if type(left) is not type(right):
            yield name
        elif attributes(left):
            seen.add(id(left))
            for each in attributes(left):
                pair = getattr(left, each, None), getattr(right, each, None)
                waiting.append((*pair, f"{type(left).__name__}.{each}"))
        elif isinstance(left, dict) and (left.keys() == right.keys() or name in MADE_ON_DEMAND):
            waiting += [(left[key], right[key], name) for key in left.keys() & right.keys()]
        elif isinstance(left, list | tuple | deque | SortedList) and len(left) == len(right):
            waiting += [(*pair, name) for pair in zip(left, right, strict=True)]
        elif left != right:
            yield name


def test_every_attribute_is_restored_or_is_known_not_to_be_state():
    first = date(2027, 1, 25)
    engine = Engine.start(flow_setup(1), at(first))
    flow, found = FullFlow(engine, 1, ("LE",)), set()
    for day in range(4):
        for count, (command, sender, now) in enumerate(flow.day(first + DAY * day, 300)):
            engine.handle(command, sender, now)
            if count % 40 == 0:
                found.update(differences(engine, Engine.restore(engine.snapshot())))
    assert sorted(found) == []
