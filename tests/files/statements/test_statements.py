"""Statements from a bare engine's events, with figures worked out by hand."""

from datetime import date
from decimal import Decimal, localcontext

import pytest

from flexengine.files.statements import Statements, statements
from flexengine.inputs.problems import InputError
from tests.support.desk import Desk

PUT = "LEG27-20270120-231-P-A"
HEDGED = f"B1:{PUT}_B0.5:LEG27@230"
TUESDAY, WEDNESDAY, THURSDAY = (date(2027, 1, day) for day in (12, 13, 14))


class Books(Desk):
    """Keeps statements from every event. One point of cattle is $400."""

    def __init__(self, **settings):
        super().__init__(settlements={}, **settings)
        self.statements = Statements(self.engine.setup.products)
        self.do("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
        self.open(PUT)

    def send(self, sender, type, **fields):
        return self._kept(super().send(sender, type, **fields))

    def go_to(self, text):
        return self._kept(super().go_to(text))

    def _kept(self, events):
        self.statements.add(events)
        return events

    def trade(self, buyer, seller, quantity, price, series=PUT):
        deal = {"buyer": buyer, "seller": seller, "quantity": quantity, "price": price}
        self.do("official", "record_trade", id=f"t{self.engine.seq}", series=series, **deal)

    def close(self, future, option=None):
        self.go_to("16:00")
        self.do("clearing", "set_settlement", future="LEG27", price=future)
        if option is not None:
            self.do("clearing", "set_option_settlement", series=PUT, price=option)
        self.go_to("21:00")

    def shown(self, day, columns, account="a", since=None):
        rows = self.statements.rows(since or day, day, {account})
        return [" ".join(str(getattr(row, name)) for name in columns.split()) for row in rows]


def test_a_days_profit_is_the_change_of_mark_and_the_gain_on_its_trades():
    books = Books()
    books.trade("a", "b", 20, 3)
    books.trade("a", "c", 10, "3.3")
    books.trade("d", "a", 10, "3.5")
    books.close(229, option="3.6")
    books.go_to("2027-01-13 09:00")
    books.close(231, option="2.5")
    columns = "opening bought sold closing average_cost previous_mark mark premium profit"
    assert books.shown(WEDNESDAY, columns, since=TUESDAY) == [
        "0 30 10 20 3.1 None 3.6 -23200.00 5600.00",
        "20 0 0 20 3.1 3.6 2.5 0.00 -8800.00",
    ]


def test_going_through_zero_starts_the_average_cost_again():
    books = Books()
    books.trade("a", "b", 10, 3)
    books.trade("b", "a", 30, 4)
    books.trade("c", "a", 10, "4.3")
    assert books.shown(TUESDAY, "closing average_cost") == ["-30 4.1"]


def test_until_the_mark_comes_a_series_is_valued_at_its_last_trade_that_stands():
    books = Books()
    books.trade("a", "b", 10, 3)
    books.trade("c", "d", 10, 4)
    assert books.shown(TUESDAY, "mark mark_source profit") == ["4 last_trade 4000.00"]
    books.do("official", "bust_trade", trade=2)
    assert books.shown(TUESDAY, "mark mark_source profit") == ["3 last_trade 0.00"]
    assert books.shown(TUESDAY, "symbol", account="c") == []
    books.close(230)
    assert books.shown(TUESDAY, "mark_source") == ["model"]


def test_an_exercise_moves_the_options_worth_to_futures_at_the_strike():
    books = Books()
    books.trade("a", "b", 10, 3)
    books.do("a", "exercise", id="e", series=PUT, quantity=4)
    books.close(226, option=5)
    columns = "symbol bought sold exercised assigned closing average_cost profit"
    assert books.shown(TUESDAY, columns) == [
        "LEG27 0 4 0 0 -4 231 8000.00",
        f"{PUT} 10 0 4 0 6 3 0.00",
    ]
    assert books.shown(TUESDAY, columns, account="b") == [
        "LEG27 4 0 0 0 4 231 -8000.00",
        f"{PUT} 0 10 0 4 -6 3 0.00",
    ]


def test_an_option_that_lapses_loses_its_last_mark():
    books = Books()
    books.trade("a", "b", 10, 3)
    books.close(230, option=2)
    books.go_to("2027-01-20 09:00")
    books.close(240)
    assert books.shown(date(2027, 1, 20), "expired closing mark profit") == ["10 0 None -8000.00"]
    assert books.shown(date(2027, 1, 21), "symbol") == []


def test_a_corrected_price_restates_its_own_day_and_the_next():
    books = Books()
    books.trade("a", "b", 10, 3)
    books.close(230, option=30)
    books.go_to("2027-01-13 09:00")
    books.close(230, option="3.2")
    books.go_to("2027-01-14 09:00")
    books.do("clearing", "set_option_settlement", series=PUT, price="3.1", date=TUESDAY)
    assert books.shown(THURSDAY, "profit", since=TUESDAY) == ["400.00", "400.00", "0.00"]


def test_a_bust_on_the_next_morning_comes_off_the_day_of_the_trade():
    books = Books(clearing_run="07:00")
    books.trade("a", "b", 10, 3)
    books.trade("a", "b", 10, 9)
    books.go_to("2027-01-13 06:00")
    books.do("official", "bust_trade", trade=2)
    assert books.shown(WEDNESDAY, "bought sold closing average_cost", since=TUESDAY) == [
        "10 0 10 3",
        "0 0 10 3",
    ]


def test_a_hedges_futures_are_bought_at_its_price_and_go_with_its_bust():
    books = Books().open(HEDGED)
    books.trade("a", "b", 20, 3, HEDGED)
    books.trade("a", "b", 10, 3, HEDGED)
    books.do("official", "bust_trade", trade=2)
    books.close(232, option=2)
    assert books.shown(TUESDAY, "symbol bought sold transferred average_cost profit") == [
        "LEG27 10 0 0 230 8000.00",
        f"{PUT} 20 0 0 3 -8000.00",
    ]


def test_futures_that_clearing_sets_enter_at_the_latest_settlement_as_corrected():
    books = Books()
    books.do("clearing", "set_futures_position", account="a", future="LEG27", quantity=5)
    books.close(232)
    books.do("clearing", "set_futures_position", account="b", future="LEG27", quantity=-5)
    columns = "transferred average_cost profit"
    assert books.shown(TUESDAY, columns) == ["5 230 4000.00"]
    assert books.shown(TUESDAY, columns, account="b") == ["-5 232 0.00"]
    books.do("clearing", "set_settlement", future="LEG27", price=231, date="2027-01-11")
    assert books.shown(TUESDAY, columns) == ["5 231 2000.00"]


def test_futures_with_no_settlement_yet_show_no_profit_from_nothing():
    books = Books()
    books.do("clearing", "set_futures_position", account="a", future="LEJ27", quantity=5)
    assert books.shown(TUESDAY, "average_cost mark profit") == ["None None 0.00"]
    books.go_to("2027-01-13 16:00")
    books.do("clearing", "set_settlement", future="LEJ27", price=228)
    assert books.shown(WEDNESDAY, "average_cost profit", since=TUESDAY) == ["228 0.00"] * 2


def test_days_on_which_nothing_happened_are_left_out_of_a_span():
    books = Books()
    books.trade("a", "b", 10, 3)
    books.close(230)
    assert books.shown(date(2027, 1, 17), "date", since=date(2020, 1, 1)) == [
        "2027-01-12",
        "2027-01-17",
    ]


def test_the_programs_own_decimal_context_makes_no_difference():
    books = Books()
    books.trade("a", "b", 20, "3.025")
    books.trade("a", "b", 10, "3.125")
    expected = books.statements.rows(TUESDAY, TUESDAY)
    with localcontext(prec=2):
        assert books.statements.rows(TUESDAY, TUESDAY) == expected
    assert expected[0].average_cost == Decimal("3.058333")


def test_a_statement_has_a_most_number_of_rows(monkeypatch):
    monkeypatch.setattr(statements, "MAX_ROWS", 1)
    books = Books()
    books.trade("a", "b", 10, 3)
    with pytest.raises(InputError, match="ask for fewer days, or for one account"):
        books.statements.rows(TUESDAY, TUESDAY)
