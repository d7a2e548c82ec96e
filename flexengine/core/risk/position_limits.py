"""Position limits (rules 01.F to 01.H), checked in constant time from running totals."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flexengine.core.event_log import EventLog
from flexengine.core.events import LimitBreached
from flexengine.core.instruments.product_state import ProductState
from flexengine.core.instruments.series import ONE_FUTURE
from flexengine.core.positions.exposure import Exposure, in_futures
from flexengine.core.positions.ledger import FuturePositions, Ledger
from flexengine.core.refusal import Refusal
from flexengine.core.risk.working_exposure import LimitCharge, WorkingExposure

if TYPE_CHECKING:
    from mypy_extensions import i64


def check_limit(working: WorkingExposure, sign: i64, quantity: i64) -> None:
    """`quantity` is net of whatever it replaces."""
    sole = working.sole_charge
    if sole is not None:
        check_room(sole, sign, int(quantity * sole.delta.factor))
        return
    for charge in working.charges:
        check_room(charge, sign, int(quantity * charge.delta.factor))


def check_room(charge: LimitCharge, sign: i64, parts: int) -> None:
    """Refuses an order on this side that adds more parts of a future than the limit leaves."""
    exposure = charge.exposure
    long = sign == charge.delta.direction
    if long:
        room = exposure.limit - exposure.net - exposure.working_long
    else:
        room = exposure.limit + exposure.net - exposure.working_short
    if parts > room:
        raise _no_room(charge, long, parts, max(room, 0))


def _no_room(charge: LimitCharge, long: bool, parts: int, room: int) -> Refusal:
    underlying = charge.delta.underlying
    return Refusal(
        "position_limit",
        f"the limit in {underlying.symbol} is {charge.exposure.limit // ONE_FUTURE:,} futures "
        f"equivalents {'long' if long else 'short'}; with positions and working "
        f"orders there is room for {in_futures(room):f}, and this adds {in_futures(parts):f} "
        f"at a risk factor of {in_futures(charge.delta.factor):f}",
        underlying.product.spec.limits.rule,
        "quantity",
    )


def review_after_trade(log: EventLog, working: WorkingExposure) -> None:
    sole = working.sole_charge
    if sole is not None:
        _review(log, sole.future, sole.exposure)
        return
    for charge in working.charges:
        _review(log, charge.future, charge.exposure)


def review_product(log: EventLog, product: ProductState, ledger: Ledger) -> None:
    """Brings every limit up to date, and raises each breach that is new."""
    for underlying in product.all_underlyings():
        underlying.position_limit = product.position_limit(underlying.future, log.now)
        review_future(log, ledger.future(underlying))


def review_future(log: EventLog, future: FuturePositions) -> None:
    for owner in sorted(future.exposures):
        exposure = future.exposures[owner]
        exposure.limit = future.limit_of(owner)
        _review(log, future, exposure)


def _review(log: EventLog, future: FuturePositions, exposure: Exposure) -> None:
    breach = exposure.side_over_limit()
    if breach and breach != exposure.breach:
        limit, net = exposure.limit // ONE_FUTURE, in_futures(exposure.net)
        symbol = future.underlying.symbol
        log.emit(LimitBreached(log.next_seq(), log.now, exposure.owner, symbol, limit, net))
    exposure.breach = breach
