"""The volatility surface that one day's option settlements imply for one future."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from math import sqrt

from flexengine.contracts.symbols import Terms
from flexengine.pricing.implied import implied_volatility
from flexengine.pricing.models import DAYS_A_YEAR, Option


class Smile:
    """The volatilities of one expiry, by strike.

    Each is implied when it is first needed, so that a new day's prices cost nothing up front.
    """

    def __init__(
        self, prices: Mapping[Terms, Decimal], future: Decimal, years: float, rate: float
    ) -> None:
        self.years = years
        self._future = float(future)
        self._rate = rate
        self._prices: dict[Decimal, list[tuple[Terms, Decimal]]] = {}
        for terms, price in prices.items():
            self._prices.setdefault(terms.strike, []).append((terms, price))
        self.strikes = sorted(self._prices)
        self._implied: dict[Decimal, float | None] = {}

    def volatility(self, strike: Decimal) -> float | None:
        """A straight line between strikes, and flat beyond the last. None if no price serves."""
        place = bisect_left(self.strikes, strike)
        above = self._first_usable(range(place, len(self.strikes)))
        if above is not None and above[0] == strike:
            return above[1]
        below = self._first_usable(range(place - 1, -1, -1))
        if above is None or below is None:
            nearest = above or below
            return None if nearest is None else nearest[1]
        share = (float(strike) - float(below[0])) / (float(above[0]) - float(below[0]))
        return below[1] + (above[1] - below[1]) * share

    def imply_ahead(self, most: int) -> int:
        # The usual answer comes without looking at the strikes.
        if len(self._implied) == len(self.strikes):
            return 0
        waiting = [strike for strike in self.strikes if strike not in self._implied][:most]
        for strike in waiting:
            self._implied[strike] = self._imply(strike)
        return len(waiting)

    def _first_usable(self, places: Iterable[int]) -> tuple[Decimal, float] | None:
        for place in places:
            strike = self.strikes[place]
            if strike not in self._implied:
                self._implied[strike] = self._imply(strike)
            if (volatility := self._implied[strike]) is not None:
                return strike, volatility
        return None

    def _imply(self, strike: Decimal) -> float | None:
        """The mean over the strike's options: at the money, both the put and the call count."""
        total, count = 0.0, 0
        for terms, price in sorted(self._prices[strike]):
            option = Option(
                terms.right, terms.style, self._future, float(strike), self.years, self._rate
            )
            if (volatility := implied_volatility(option, float(price))) is not None:
                total, count = total + volatility, count + 1
        return total / count if count else None


class Surface:
    """Volatility by expiry and strike, from the settlements of `day` that are out of the money.

    `future` is the future's own settlement on that day.
    """

    def __init__(
        self, day: date, future: Decimal, prices: Mapping[Terms, Decimal], rate: float
    ) -> None:
        self.day = day
        self.future = future
        by_expiry: dict[date, dict[Terms, Decimal]] = {}
        for terms, price in prices.items():
            is_out = terms.strike >= future if terms.right == "C" else terms.strike <= future
            if is_out and terms.expiry > day:
                by_expiry.setdefault(terms.expiry, {})[terms] = price
        self._smiles = {
            expiry: Smile(by_expiry[expiry], future, self._years(expiry), rate)
            for expiry in sorted(by_expiry)
        }

    def volatility(self, expiry: date, strike: Decimal) -> float | None:
        """Variance is a straight line in time between two expiries, and volatility flat beyond.

        None if no settlement implies a volatility.
        """
        later = self._first_usable([each for each in self._smiles if each >= expiry], strike)
        if later is not None and later[0] == self._years(expiry):
            return later[1]
        before = [each for each in reversed(self._smiles) if each < expiry]
        earlier = self._first_usable(before, strike)
        if later is None or earlier is None:
            nearest = later or earlier
            return None if nearest is None else nearest[1]
        years = self._years(expiry)
        first, last = (time * level * level for time, level in (earlier, later))
        share = (years - earlier[0]) / (later[0] - earlier[0])
        return sqrt((first + (last - first) * share) / years)

    def is_usable(self) -> bool:
        """Whether any settlement implies a volatility."""
        return self._first_usable(list(self._smiles), self.future) is not None

    def imply_ahead(self, most: int) -> int:
        """Implies up to `most` volatilities before they are needed, and says how many."""
        done = 0
        for smile in self._smiles.values():
            done += smile.imply_ahead(most - done)
        return done

    def settled_strikes(self, expiry: date) -> list[Decimal]:
        smile = self._smiles.get(expiry)
        return [] if smile is None else smile.strikes

    def strikes(self, expiry: date) -> list[Decimal]:
        """The strikes at which the expiry's curve bends: its own, or else its neighbours'."""
        if expiry in self._smiles:
            return self.settled_strikes(expiry)
        neighbours = [each for each in self._smiles if each < expiry][-1:]
        neighbours += [each for each in self._smiles if each > expiry][:1]
        return sorted({strike for each in neighbours for strike in self.settled_strikes(each)})

    def _years(self, expiry: date) -> float:
        return (expiry - self.day).days / DAYS_A_YEAR

    def _first_usable(self, expiries: list[date], strike: Decimal) -> tuple[float, float] | None:
        """The years to the first of these expiries that has a volatility, and that volatility."""
        for expiry in expiries:
            smile = self._smiles[expiry]
            if (volatility := smile.volatility(strike)) is not None:
                return smile.years, volatility
        return None
