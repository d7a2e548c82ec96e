"""Seeded random trading: every kind of command, lawful or not, in all five products."""

import random
from datetime import time, timedelta
from decimal import Decimal

from flexengine.contracts.times import DAY, at, in_chicago
from flexengine.core import commands
from flexengine.core.codec import parse_command
from flexengine.core.setup import VENUE
from tests.support.desk import TRADERS, make_setup

PRICES = {"LE": 230, "HE": 85, "LBS": 560, "CSC": 170, "DY": 60}
WEIGHTS = {
    "place_order": 40,
    "place_quote": 8,
    "mass_quote": 2,
    "amend_order": 10,
    "cancel_order": 4,
    "cancel_all": 0.5,
    "submit_rfq": 10,
    "cancel_rfq": 1,
    "accept_rfq": 3,
    "voice": 3,
    "record_trade": 2,
    "bust_trade": 1,
    "notice": 3,
    "retry": 2,
    "official": 1,
    "clearing": 2,
    "protection": 1,
    "downtime": 0.2,
}


def flow_setup(seed):
    """Common owners, and limits low enough to be met."""
    return make_setup(
        {"a": {"owners": ["x"]}, "b": {"owners": ["x", "y"]}, "c": {"owners": ["y"]}},
        seed=seed,
        acceptance="official" if seed % 4 == 3 else "automatic",
        clearing_run="06:30" if seed % 3 == 2 else "20:00",
        products={
            "LE": {"limits": {"contracts": 200}},
            "HE": {"limits": {"expiring": {"contracts": 20}}},
            "DY": {"limits": {"contracts": 60, "expiring": {"contracts": 10}}},
        },
    )


class Flow:
    """Yields (command, sender, time). It looks at `engine` to choose, so apply each in turn."""

    weights = WEIGHTS

    def __init__(self, engine, seed, products=tuple(PRICES)):
        self.engine = engine
        self.random = random.Random(seed)
        self.prices = {code: Decimal(PRICES[code]) for code in products}
        self.series = []
        self.sent = []
        self.ids = 0

    def day(self, day, count):
        self.sent = []
        now = at(day, time(7))
        yield commands.CancelAll(), "a", now
        yield from self._settlements(day - DAY, now, only_new=True)
        self._choose_series(day)
        seconds = [self._second() for _ in range(count)]
        for second in sorted(seconds):
            now = in_chicago(at(day) + timedelta(seconds=second))
            kind = self.random.choices(list(self.weights), list(self.weights.values()))[0]
            if second < 9 * 3600 and self.random.random() < 0.5:
                kind = "submit_rfq"
            for sender, fields in getattr(self, f"_{kind}")():
                command = parse_command(fields) if isinstance(fields, dict) else fields
                self.sent.append((sender, command))
                yield command, sender, now
        yield from self._settlements(day, at(day, time(16)))
        for sender, fields in self._correction():
            yield parse_command(fields), sender, at(day, time(19, 30))

    def _second(self):
        """Busy round the openings, with some traffic at every edge of the day."""
        low, high = self.random.choices([(8.4, 8.8), (9.1, 9.4), (7, 15.2)], [3, 2, 4])[0]
        return self.random.randrange(int(low * 3600), int(high * 3600), 15)

    def _settlements(self, day, now, only_new=False):
        for code, price in self.prices.items():
            if not only_new:
                step = self.random.randint(-4, 4) * Decimal("0.25")
                price = self.prices[code] = price + step + (PRICES[code] - price) // 8
            schedule = self.engine.view.schedule(code)
            view = next(each for each in self.engine.view.products() if each.product == code)
            known = {each.future for each in view.futures if each.settlement}
            for future in schedule.futures_trading(day - DAY * (not only_new))[:3]:
                if not (only_new and str(future) in known):
                    final = day >= schedule.last_day(future)
                    command = commands.SetSettlement(
                        future=str(future), price=price, date=day, final=final
                    )
                    yield command, "clearing", now

    def _choose_series(self, day):
        view, pick = self.engine.view, self.random.choice
        self.series = [s for s in self.series if s.split("-")[1] >= f"{day:%Y%m%d}"][-3:]
        for code in self.random.sample(list(self.prices), min(2, len(self.prices))):
            listed = [each for each in view.listings(code) if each.strikes]
            month = pick(listed[:2])
            strike = min(month.strikes, key=lambda each: abs(each - self.prices[code]))
            self.series.append(f"{month.future}-{month.expiry:%Y%m%d}-{strike}-{pick('CP')}-A")
            if expiries := view.expiries(month.future):
                terms = f"{pick(expiries[:6]):%Y%m%d}-{strike + 1}-{pick('CP')}-{pick('AEE')}"
                self.series.append(f"{month.future}-{terms}")
                # Just outside the listed strikes, where a rally converts it.
                edge = f"{month.expiry:%Y%m%d}-{max(month.strikes) + 1}-C-A"
                self.series += [f"{month.future}-{edge}"] * (self.random.random() < 0.3)

    def _new(self, type, **fields):
        self.ids += 1
        request = {"request_id": f"r{self.ids}"} if self.random.random() < 0.3 else {}
        return {"type": type, "id": f"n{self.ids}", **request, **fields}

    def _instrument(self):
        return self.random.choice(self.series)

    def _who_and_what(self):
        return self.random.choice(TRADERS), self._instrument()

    def _who_and_series(self):
        return self.random.choice(TRADERS), self.random.choice(self.series)

    def _size(self, account, series):
        held = {each.symbol: each.quantity for each in self.engine.view.positions(account)}
        if held.get(series) and self.random.random() < 0.3:
            return abs(held[series]), "sell" if held[series] > 0 else "buy"
        size = self.random.choice([3, 10, 10, 11, 13, 17, 20, 24, 35, 60])
        return size, self.random.choice(["buy", "sell"])

    def _price(self, low=17, high=23):
        return Decimal(self.random.randint(low, high)) / 10

    def _place_order(self):
        account, series = self._who_and_what()
        quantity, side = self._size(account, series)
        order = self._new("place_order", series=series, side=side, quantity=quantity)
        order["price"] = self._price()
        order["time_in_force"] = self.random.choices(["day", "ioc", "fok"], [6, 1, 2])[0]
        order["post_only"] = self.random.random() < 0.05
        own = [r for r in self.engine.view.rfqs() if (r.account, r.series) == (account, series)]
        if own and self.random.random() < 0.5:
            order["rfq"] = self.random.choice(own).id
        yield account, order

    def _quote(self, account, series):
        quote = {"series": series, "bid": self._price(17, 21), "ask": self._price(20, 23)}
        return quote | {
            f"{side}_quantity": self._size(account, series)[0] for side in ("bid", "ask")
        }

    def _place_quote(self):
        account, series = self._who_and_what()
        yield account, self._new("place_quote", **self._quote(account, series))

    def _mass_quote(self):
        account = self.random.choice(TRADERS)
        both = dict.fromkeys([self._instrument(), self._instrument()])
        yield account, self._new("mass_quote", quotes=[self._quote(account, s) for s in both])

    def _amend_order(self):
        for order in self._one_of(self.engine.view.orders()):
            change = self.random.choice(
                [{"price": self._price()}, {"quantity": self.random.randint(0, 40)}]
            )
            yield order.account, {"type": "amend_order", "id": order.id, **change}

    def _cancel_order(self):
        for order in self._one_of(self.engine.view.orders()):
            yield order.account, {"type": "cancel_order", "id": order.id}

    def _cancel_all(self):
        account, series = self._who_and_what()
        yield account, {"type": "cancel_all", "series": self.random.choice([series, None])}

    def _submit_rfq(self):
        account, series = self._who_and_what()
        quantity, side = self._size(account, series)
        priced = {"side": side, "price": self._price(19, 21)} if self.random.random() < 0.7 else {}
        yield account, self._new("submit_rfq", series=series, quantity=quantity, **priced)

    def _cancel_rfq(self):
        for rfq in self._one_of(self.engine.view.rfqs()):
            yield rfq.account, {"type": "cancel_rfq", "id": rfq.id}

    def _accept_rfq(self):
        for rfq in [each for each in self.engine.view.rfqs() if each.state == "queued"][:8]:
            type = "reject_rfq" if self.random.random() < 0.05 else "accept_rfq"
            yield "official", {"type": type, "account": rfq.account, "id": rfq.id}

    def _voice(self):
        one, series = self._who_and_what()
        other = self.random.choice(TRADERS)
        quantity, side = self._size(one, series)
        deal = {"series": series, "quantity": quantity, "price": self._price()}
        yield one, self._new("report_trade", side=side, counterparty=other, **deal)
        if self.random.random() < 0.8:
            side = "buy" if side == "sell" else "sell"
            yield other, self._new("report_trade", side=side, counterparty=one, **deal)

    def _record_trade(self):
        buyer, series = self._who_and_what()
        deal = {"series": series, "quantity": self._size(buyer, series)[0], "price": self._price()}
        seller = self.random.choice(TRADERS)
        yield "official", self._new("record_trade", buyer=buyer, seller=seller, **deal)

    def _bust_trade(self):
        for trade in self._one_of(self.engine.view.trades()):
            yield "official", {"type": "bust_trade", "trade": trade.trade}

    def _longs(self):
        return [p for p in self.engine.view.positions() if p.quantity > 0 and "-" in p.symbol]

    def _notice(self):
        for held in self._one_of(self._longs()):
            type, size = self.random.choice(["exercise", "abandon"]), self.random.randint(1, 15)
            yield held.account, self._new(type, series=held.symbol, quantity=size)

    def _correction(self):
        for held in self._one_of(self._longs()):
            fields = {"account": held.account, "series": held.symbol, "reason": "clerical_error"}
            size = self.random.randint(0, 12)
            yield "clearing", {"type": "correct_exercise", "quantity": size, **fields}

    def _retry(self):
        yield from self._one_of([each for each in self.sent if each[0] != VENUE])

    def _official(self):
        account, series = self._who_and_series()
        product = {"product": series.split("-")[0][:-3]}
        choices = [{"type": "halt", **product}, {"type": "suspend_account", "account": account}]
        choices += [{"type": "resume", **product}, {"type": "list_series", "series": series}] * 3
        choices += [{"type": "reinstate_account", "account": account}] * 5
        if self.random.random() < 0.1:
            day = self.engine.now.date() + DAY * self.random.randint(0, 2)
            choices = [{"type": "close_day", "date": day, **product}]
        yield "official", self.random.choice(choices)

    def _clearing(self):
        series = self.random.choice(self.series)
        future = series.split("-")[0]
        day = self.engine.now.date() - DAY * self.random.randint(0, 1)
        factor = Decimal(self.random.randint(0, 100)) / 100
        price = self.prices[future[:-3]] + self.random.randint(-3, 3)
        limit = self.random.choice([0, 400])
        choices = [
            {"type": "set_risk_factor", "series": series, "factor": factor, "date": day},
            {"type": "record_futures_price", "future": future, "price": price},
            {"type": "grant_exemption", "owner": "x", "product": future[:-3], "limit": limit},
        ]
        yield "clearing", self.random.choice(choices)

    def _protection(self):
        account, series = self._who_and_series()
        product = {"product": series.split("-")[0][:-3]}
        choices = [
            {"type": "set_protection", "window_seconds": 900, "max_quantity": 20, **product},
            {"type": "set_protection", "window_seconds": 60, "max_delta": 5, **product},
            {"type": "reset_protection", **product},
            {"type": "set_cancel_on_disconnect", "enabled": self.random.random() < 0.7},
        ]
        yield account, self.random.choice(choices)

    def _downtime(self):
        yield VENUE, commands.VenueStopped()
        yield VENUE, commands.VenueStarted()

    def _one_of(self, items):
        return [self.random.choice(items)] if items else []
