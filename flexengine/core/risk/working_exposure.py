"""What one account's live orders in one instrument add to its owners' exposures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flexengine.core.book.order_book import BUY, SELL
from flexengine.core.instruments.instrument import Instrument, MonthDelta
from flexengine.core.positions.account import Account
from flexengine.core.positions.exposure import Exposure
from flexengine.core.positions.ledger import FuturePositions, Ledger, Position

if TYPE_CHECKING:
    from mypy_extensions import i64


class LimitCharge:
    """An exposure that an order counts against, and by how much for each contract."""

    def __init__(self, future: FuturePositions, exposure: Exposure, delta: MonthDelta) -> None:
        self.future = future
        self.exposure = exposure
        self.delta = delta


def limit_charges(ledger: Ledger, account: Account, instrument: Instrument) -> list[LimitCharge]:
    """One for each of the instrument's futures months and each of the account's owners."""
    charges = []
    for delta in instrument.deltas:
        future = ledger.future(delta.underlying)
        for exposure in future.exposures_of(account):
            charges.append(LimitCharge(future, exposure, delta))
    return charges


class WorkingExposure:
    """How much an account is buying and selling in an instrument, and its position in each leg."""

    def __init__(
        self, instrument: Instrument, positions: list[Position], charges: list[LimitCharge]
    ) -> None:
        self.instrument = instrument
        self.positions = positions
        self.buying: i64 = 0
        self.selling: i64 = 0
        self.charges = charges
        # There is nearly always just one of each, and going through a list costs cache misses.
        self.sole_charge = _sole(charges)
        self.first_position = positions[0]

    def set_charges(self, charges: list[LimitCharge]) -> None:
        self.charges, self.sole_charge = charges, _sole(charges)

    def add_working(self, sign: i64, contracts: i64) -> None:
        if sign == BUY:
            self.buying += contracts
        else:
            self.selling += contracts
        sole = self.sole_charge
        if sole is not None:
            _add(sole, sign, int(contracts * sole.delta.factor))
            return
        for charge in self.charges:
            _add(charge, sign, int(contracts * charge.delta.factor))

    def add_to_exposure(self, times: int) -> None:
        """Adds all the working orders to the totals (1), or takes them out (-1)."""
        for charge in self.charges:
            factor = times * int(charge.delta.factor)
            _add(charge, BUY, factor * int(self.buying))
            _add(charge, SELL, factor * int(self.selling))


def _sole(charges: list[LimitCharge]) -> LimitCharge | None:
    return charges[0] if len(charges) == 1 else None


def _add(charge: LimitCharge, sign: i64, parts: int) -> None:
    if sign == charge.delta.direction:
        charge.exposure.working_long += parts
    else:
        charge.exposure.working_short += parts
