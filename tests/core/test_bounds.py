"""Whatever an account can make the engine hold has a bound."""

import pytest

from tests.support.desk import CALL, Desk

ORDER = {"id": "o", "series": CALL, "side": "buy", "quantity": 10, "price": "2.5"}
STANDARD = "LEG27-20270205-230-C-A"


def flexible(strike):
    return f"LEG27-20270120-{strike}-C-E"


def outcome(events):
    return getattr(events[0], "reason", None) if events[0].type == "rejected" else "taken"


def ask(desk, account, series):
    id = f"r{desk.engine.seq}"
    return outcome(desk.send(account, "submit_rfq", id=id, series=series, quantity=10))


def place_until_refused(desk, account):
    """Returns how many orders were taken."""
    for count in range(1_000):
        order = ORDER | {"id": f"{desk.now:%d} {count}", "series": STANDARD}
        if outcome(desk.send(account, "place_order", **order)) == "too_many_ids":
            return count
    raise AssertionError("no order was refused")


@pytest.mark.parametrize(
    ("setting", "type", "reason"),
    [
        ("max_live_orders", "place_order", "too_many_orders"),
        ("max_live_rfqs", "submit_rfq", "too_many_rfqs"),
        ("max_live_rfqs", "report_trade", "too_many_reports"),
    ],
)
def test_what_an_account_has_live_is_bounded(setting, type, reason):
    desk = Desk(**{setting: 2}).open()
    fields = ORDER | ({"counterparty": "c"} if type == "report_trade" else {})
    for id in "12":
        desk.do("a", type, **fields | {"id": id})
    assert desk.send("a", type, **fields)[0].reason == reason
    desk.do("b", type, **fields)


def test_new_series_are_bounded_for_each_account_and_day():
    desk = Desk(max_new_series=2)
    assert [ask(desk, "a", flexible(strike)) for strike in (231, 232)] == ["taken", "taken"]
    assert ask(desk, "a", flexible(233)) == "too_many_series"
    assert ask(desk, "a", flexible(231)) == "taken"
    assert ask(desk, "b", flexible(233)) == "taken"
    desk.go_to("2027-01-13 09:00")
    assert ask(desk, "a", flexible(234)) == "taken"


def test_a_strategy_counts_as_new_and_so_does_each_new_flexible_leg():
    spread = f"B1:{flexible(231)}_S1:{flexible(232)}"
    assert ask(Desk(max_new_series=2), "a", spread) == "too_many_series"
    assert ask(Desk(max_new_series=3), "a", spread) == "taken"


def test_at_the_budget_for_ids_the_heaviest_account_is_refused_and_others_go_on():
    desk = Desk(max_remembered_ids=100)
    assert place_until_refused(desk, "a") == 80
    assert place_until_refused(desk, "b") == 16
    desk.do("a", "cancel_all")


def test_a_refused_account_still_gets_the_first_answer_to_a_retry():
    desk = Desk(max_remembered_ids=100)
    place_until_refused(desk, "a")
    retry = ORDER | {"id": "12 0", "series": STANDARD}
    assert desk.send("a", "place_order", **retry)[0].type == "repeated"


def test_ids_are_freed_as_the_days_pass():
    desk = Desk(max_remembered_ids=100)
    desk.go_to("2027-01-13 09:00")
    place_until_refused(desk, "a")
    desk.go_to("2027-01-15 09:00")
    assert place_until_refused(desk, "a") == 80
