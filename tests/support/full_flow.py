"""The seeded flow, with private limits, strategies and quotes in place added to it."""

from decimal import Decimal

from flexengine.contracts.strategies import Hedge, Leg, Strategy, is_strategy
from tests.support.flow import WEIGHTS, Flow


class FullFlow(Flow):
    """`series` holds the day's outrights, and `strategies` are made from them."""

    weights = WEIGHTS | {"execute_rfq": 6, "submit_rfq": 14}

    def _choose_series(self, day):
        super()._choose_series(day)
        self.strategies = [self._strategy() for _ in range(3)]

    def _strategy(self):
        first = self.random.choice(self.series)
        future = first.split("-")[0]
        product = future[:-3]
        others = sorted({s for s in self.series if s.split("-")[0][:-3] == product} - {first})
        chosen = [first, *self.random.sample(others, min(len(others), self.random.randint(0, 2)))]
        legs = tuple(Leg(self.random.choice([1, 1, 1, -1, -1, 2, -3]), each) for each in chosen)
        hedge = None
        if len(legs) == 1 or self.random.random() < 0.2:
            delta = Decimal(self.random.choice(["0.35", "-0.25", "0.5"]))
            hedge = Hedge(delta, future, Decimal(int(self.prices[product])))
        standard, _ = Strategy(legs, hedge).standard_form()
        return str(standard)

    def _instrument(self):
        return self.random.choice(self.strategies if self.random.random() < 0.5 else self.series)

    def _size(self, account, series):
        """A strategy is sometimes sized to close out its first leg."""
        first_leg = series.split("_")[0].partition(":")[2] if is_strategy(series) else series
        return super()._size(account, first_leg)

    def _new(self, type, **fields):
        if type in ("place_quote", "mass_quote"):
            fields["in_place"] = self.random.random() < 0.6
        if type == "submit_rfq" and "price" in fields and self.random.random() < 0.6:
            del fields["price"]
            fields |= self._limit(fields["side"])
        return super()._new(type, **fields)

    def _limit(self, side):
        limit = self._price(20, 24) if side == "buy" else self._price(16, 20)
        return {"side": side, "limit": limit, "all_or_none": self.random.random() < 0.2}

    def _execute_rfq(self):
        waiting = [rfq for rfq in self.engine.view.rfqs() if not (rfq.price or rfq.executed)]
        for rfq in self._one_of(waiting):
            limit = self._limit(rfq.side or self.random.choice(["buy", "sell"]))
            yield rfq.account, {"type": "execute_rfq", "id": rfq.id, **limit}
