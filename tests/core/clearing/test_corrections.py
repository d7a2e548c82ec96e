"""Wrong settlements, once corrected, leave what the right ones would have left."""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from flexengine.core.engine import Engine
from tests.support.desk import Desk, of_type

FIRST, EXPIRY, LAST_DAY = date(2027, 1, 25), date(2027, 2, 5), date(2027, 2, 26)
CALL, PUT = "LEG27-20270205-226-C-A", "LEG27-20270205-228-P-A"
FLEXIBLE = "LEG27-20270205-231.25-C-E"


class Books:
    """What a reader of the events believes, counting the last word on each subject."""

    def __init__(self):
        self.marks, self.cash, self.closed, self.corrections = {}, Counter(), Counter(), Counter()

    def follow(self, events):
        for event in events:
            self.corrections[event.type] += getattr(event, "correction", False)
            if event.type == "series_marked":
                self.marks[event.series, event.date] = event.price, event.source
            elif event.type == "marked_to_market":
                self.cash[event.account, event.series, event.marked_on] += event.amount
            elif event.type == "future_closed":
                self.closed[event.account, event.price] += event.quantity

    def totals(self):
        return self.marks, dict(self.cash), {key: n for key, n in self.closed.items() if n}


def business_days():
    days = [FIRST + timedelta(days=n) for n in range((LAST_DAY - FIRST).days + 1)]
    return [day for day in days if day.weekday() < 5 and day != date(2027, 2, 15)]


def right_prices(draw):
    """Each day's commands: the future's settlement and, on some days, the put's."""
    prices, future = [], Decimal(230)
    for day in business_days():
        future += draw.randint(-60, 60) * Decimal("0.025")
        prices.append((day, "set_settlement", {"future": "LEG27", "price": future}))
        if day < EXPIRY and draw.random() < 0.5:
            premium = max(228 - future, 0) + draw.randint(20, 80) * Decimal("0.025")
            prices.append((day, "set_option_settlement", {"series": PUT, "price": premium}))
    return prices


def with_mistakes(prices, draw):
    """As (day and time sent, the price's day, type, fields). Some come wrong, and some late."""
    sent = []
    for day, type, fields in prices:
        right_at = f"{day} 15:00"
        if draw.random() < 0.5:
            if draw.random() < 0.8:
                wrong = fields | {"price": fields["price"] + draw.randint(1, 9)}
                sent.append((right_at, day, type, wrong))
            later = day + timedelta(days=draw.randint(1, 9))
            # An exercise stands, so the prices that bear on the expiry are right in time for it.
            right_at = f"{EXPIRY} 18:00" if day <= EXPIRY <= later else f"{later} 07:00"
        sent.append((right_at, day, type, fields))
    return sorted(sent, key=lambda each: each[0])


def run(sent, restart=False):
    desk, books = Desk(f"{FIRST} 09:00").open(FLEXIBLE), Books()
    for series, quantity in ((CALL, 20), (PUT, 50), (FLEXIBLE, 11)):
        trade = {"buyer": "a", "seller": "b", "quantity": quantity, "price": 2}
        desk.do("official", "record_trade", id=series, series=series, **trade)
    notices = [(f"{day} 10:00", day, "exercise", {}) for day in business_days()[:8:2]]
    for moment, day, type, fields in sorted(sent + notices, key=lambda each: each[0]):
        books.follow(desk.go_to(moment))
        if restart:
            desk.engine = Engine.restore(desk.engine.snapshot())
        if type == "exercise":
            books.follow(desk.do("a", type, id="n", series=CALL, quantity=2))
        else:
            books.follow(desk.do("clearing", type, date=day, **fields))
    books.follow(desk.go_to("2027-03-10 09:00"))
    assert desk.view.positions() == []
    return books


@pytest.mark.parametrize("seed", range(8))
def test_marks_and_closing_prices_end_as_if_the_right_prices_had_come_first(seed):
    draw = random.Random(seed)
    prices = right_prices(draw)
    right = run([(f"{day} 15:00", day, type, fields) for day, type, fields in prices])
    corrected = run(with_mistakes(prices, draw), restart=seed % 2 == 1)

    assert all(right.totals())
    assert corrected.totals() == right.totals()
    assert corrected.corrections.total() > 0 == right.corrections.total()


def test_a_price_sent_again_unchanged_corrects_nothing():
    desk = Desk()
    trade = {"buyer": "a", "seller": "b", "quantity": 20, "price": 2}
    desk.do("official", "record_trade", id="t", series=CALL, **trade)
    desk.go_to("14:00")
    desk.do("clearing", "set_settlement", future="LEG27", price=231)
    assert of_type(desk.go_to("21:00"), "series_marked")
    events = desk.do("clearing", "set_settlement", future="LEG27", price=231)
    assert [event.type for event in events] == ["settlement_set"]
