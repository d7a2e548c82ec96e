"""Random days with safeguards, withdrawals and corrected prices, on engines that should agree."""

from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal, localcontext

import pytest

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import encode, parse_command
from flexengine.core.engine import Engine, Refusal
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow
from tests.support.numbers import AWKWARD_CONTEXT

START = date(2027, 1, 28)


class ClearingFlow(FullFlow):
    weights = FullFlow.weights | {"past_price": 3, "withdrawal": 3, "notice": 6}

    def _new(self, type, **fields):
        command = super()._new(type, **fields)
        takes_confirm = type not in ("exercise", "abandon")
        return command | ({"confirm": True} if takes_confirm and self.ids % 4 else {})

    def _settlements(self, day, now, only_new=False):
        for command, sender, moment in super()._settlements(day, now, only_new):
            fields = {"future": command.future, "price": command.price, "date": command.date}
            fields |= {"type": command.type, "final": command.final, "confirm": True}
            yield parse_command(fields), sender, moment

    def _past_price(self):
        series = self.random.choice(self.series)
        future = series.split("-")[0]
        day = self.engine.now.date() - DAY * self.random.randint(1, 3)
        price = self.prices[future[:-3]] + self.random.randint(-3, 3)
        choices = [
            {"type": "set_settlement", "future": future, "price": price},
            {"type": "set_option_settlement", "series": series, "price": self._price()},
        ]
        yield "clearing", self.random.choice(choices) | {"date": day}

    def _withdrawal(self):
        view = self.engine.view
        for held in self._one_of(view.notices()):
            for notice in self._one_of(held.notices):
                yield held.account, {"type": "cancel_notice", "id": notice.id}
        for report in self._one_of(view.reports()):
            yield report.account, {"type": "cancel_report", "id": report.id}


def random_days(seed, count=10):
    """The setup, and each command with the events that it gave."""
    changes = {"safeguards": True, "interest_rate": Decimal("0.04") if seed % 2 else Decimal(0)}
    setup = flow_setup(seed).model_copy(update=changes)
    engine = Engine.start(setup, at(START))
    flow = ClearingFlow(engine, seed, ("LE",) if seed % 2 else ("LE", "HE", "LBS", "CSC", "DY"))
    steps = []
    for day in range(count):
        for command, sender, now in flow.day(START + DAY * day, 100):
            steps.append((command, sender, now, engine.handle(command, sender, now)))
    return setup, steps


def everything_shown(engine):
    view = engine.view
    shown = [view.products(), view.all_series(), view.strategies(), view.marks(), view.limits()]
    shown += [view.positions(), view.orders(), view.rfqs(), view.notices(), view.accounts()]
    shown += [view.listings(product.product) for product in view.products()]
    for symbol in view.symbols() + [each.series for each in view.strategies()]:
        shown.append(view.book(symbol))
        with suppress(Refusal):
            shown.append(view.value(symbol))
    for series in view.all_series()[:2]:
        shown += [view.smile(series.future, series.expiry), view.expiries(series.future)]
    return encode(shown)


@pytest.mark.parametrize("seed", [0, 1])
def test_restarts_and_prepared_values_change_no_event(seed):
    setup, steps = random_days(seed)
    engine, seen = Engine.start(setup, at(START)), Counter()
    for number, (command, sender, now, events) in enumerate(steps):
        if number % 17 == 0:
            engine = Engine.restore(engine.snapshot())
        if number % 5 == 0:
            engine.prepare_values()
        assert engine.handle(command, sender, now) == events
        seen.update(getattr(event, "reason", event.type) for event in events)
    assert {"series_marked", "option_settlement_set", "needs_confirmation", "trade"} <= set(seen)


@pytest.mark.parametrize("seed", [2, 3])
def test_the_host_programs_decimal_context_changes_nothing(seed):
    setup, steps = random_days(seed)
    usual = Engine.start(setup, at(START))
    with localcontext(AWKWARD_CONTEXT):
        engine = Engine.start(setup, at(START))
    for number, (command, sender, now, events) in enumerate(steps):
        usual.handle(command, sender, now)
        with localcontext(AWKWARD_CONTEXT):
            engine.preview(command, sender)
            found = engine.handle(command, sender, now)
            engine.prepare_values(2)
        assert encode(found) == encode(events)
        if number % 60 == 0:
            expected = everything_shown(usual)
            with localcontext(AWKWARD_CONTEXT):
                engine = Engine.restore(engine.snapshot())
                assert everything_shown(engine) == expected
