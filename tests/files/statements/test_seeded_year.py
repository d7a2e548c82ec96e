"""A seeded year in all five products, checked against cash that is counted another way."""

from collections import Counter, defaultdict
from datetime import date, time
from decimal import Decimal

import pytest

from flexengine.contracts.times import DAY, at
from flexengine.core.engine import Engine
from flexengine.files.statements import Statements
from tests.support.flow import PRICES, flow_setup
from tests.support.statement_flow import CorrectingFlow, weekdays

FIRST, DAYS = date(2027, 1, 4), 365
LAST = FIRST + DAY * DAYS


class Year:
    def __init__(self, seed):
        self.engine = engine = Engine.start(flow_setup(seed), at(FIRST))
        self.events, flow = [], CorrectingFlow(engine, seed)
        for day in weekdays(FIRST, DAYS):
            for command, sender, now in flow.day(day, 40):
                self.events += engine.handle(command, sender, now)
        self.events += engine.advance(at(LAST, time(23)))
        statements = Statements(engine.setup.products)
        statements.add(self.events)
        self.rows = statements.rows(FIRST, LAST)

    def dollars_per_point(self, symbol):
        code = symbol.split("-")[0][:-3]
        return next(p.dollars_per_point for p in self.engine.setup.products if p.code == code)

    def cash_flows(self):
        """Premiums, and futures at their full price, with every bust and correction as it came."""
        cash = defaultdict(Decimal)
        for event in self.events:
            if event.type in ("trade", "trade_busted"):
                premium = event.premium if event.type == "trade" else -event.premium
                cash[event.buyer] -= premium
                cash[event.seller] += premium
            elif event.type in ("exercised", "assigned", "futures_position_set", "future_closed"):
                field = {"futures_position_set": "change", "future_closed": "quantity"}
                futures = getattr(event, field.get(event.type, "futures"))
                bought = -futures if event.type == "future_closed" else futures
                cash[event.account] -= bought * event.price * self.dollars_per_point(event.future)
        return cash

    def holdings(self):
        """The engine's own positions, at the engine's own latest marks."""
        view, worth = self.engine.view, defaultdict(Decimal)
        marks = {mark.series: mark.price for mark in view.marks()}
        for held in view.positions():
            price = marks.get(held.symbol)
            if "-" not in held.symbol:
                price = max(view.settlements(held.symbol).items())[1]
            worth[held.account] += held.quantity * price * self.dollars_per_point(held.symbol)
        return worth


@pytest.fixture(scope="module")
def year():
    """This seed has its clearing run on the next morning, which is the harder case."""
    return Year(seed=2)


def test_the_year_has_all_that_can_move_a_position_or_a_price(year):
    seen = Counter(event.type for event in year.events)
    for type in ("exercised", "assigned", "expired", "trade_busted", "series_converted"):
        assert seen[type] > 3, type
    for type in ("strategy_trade", "strategy_trade_busted", "futures_position_set"):
        assert seen[type] > 3, type
    corrected = {event.type for event in year.events if getattr(event, "correction", False)}
    assert corrected == {"series_marked", "marked_to_market", "future_closed"}
    assert {row.symbol.split("-")[0][:-3] for row in year.rows if row.profit} == set(PRICES)


def test_each_days_profits_sum_to_zero_in_every_symbol(year):
    totals = defaultdict(Decimal)
    for row in year.rows:
        totals[row.date, row.symbol] += row.profit
    assert [key for key, total in totals.items() if total] == []


def test_each_accounts_profits_sum_to_its_cash_flows_and_what_it_holds(year):
    profits = defaultdict(Decimal)
    for row in year.rows:
        profits[row.account] += row.profit
    cash, worth = year.cash_flows(), year.holdings()
    assert all(profits.values())
    assert profits == {account: cash[account] + worth[account] for account in cash}


def test_each_row_opens_where_the_last_closed_and_ends_at_the_engines_position(year):
    held = defaultdict(int)
    for row in year.rows:
        assert row.opening == held[row.account, row.symbol]
        traded = row.bought - row.sold + row.transferred
        assert row.closing == row.opening + traded - row.exercised + row.assigned - row.expired
        held[row.account, row.symbol] = row.closing
    positions = {(p.account, p.symbol): p.quantity for p in year.engine.view.positions()}
    assert {key: quantity for key, quantity in held.items() if quantity} == positions
