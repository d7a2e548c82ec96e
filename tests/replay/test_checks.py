from decimal import localcontext

import pytest

from flexengine.replay import loads, run, timeline
from tests.support.numbers import AWKWARD_CONTEXT

DAY = """\
date: 2027-01-12
settlements: {LEG27: 230}
risk_factors: {call: 0.5}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - {at: 09:00, by: a, place_order: {id: a, series: call, side: sell, quantity: 1, price: 2}}
  - {by: b, place_order: {id: b, series: call, side: sell, quantity: 5, price: 2.5}}
  - by: c
    place_order: {id: c, series: call, side: buy, quantity: 3, price: 2.5}
"""
CALL = "LEG27-20270205-230-C-A"


def failures(checks):
    return run(loads(f"{DAY}    {checks}")).failures


@pytest.mark.parametrize(
    "checks",
    [
        "expect: {trade: [{price: 2.00, time: 09:00}, {series: call, premium: 2000}]}",
        "expect: {trade: [{}, {}], rejected: [], order_cancelled: []}",
        "positions: {c: {call: 3, LEG27: 0}, official: {call: 0}}",
        "book: {call: {asks: [[2.50, 3]], indicative_price: null}}",
        "limits: {c: {LEG27: {net: 1.5}}, official: {LEG27: {net: 0, limit: 6300}}}",
    ],
)
def test_only_what_is_named_is_checked(checks):
    assert failures(checks) == []


@pytest.mark.parametrize(
    ("checks", "expected", "actual"),
    [
        ("expect: {trade: [{price: 2}, {price: 2}]}", "{price: 2}", "{price: 2.5}"),
        ("expect: {trade: [{seller: b}, {seller: a}]}", "{seller: a}", "{seller: b}"),
        ("expect: {trade: [{}, {}, {quantity: 1}]}", "{quantity: 1}", "nothing"),
        ("expect: {trade: {price: 2}}", "nothing", "Trade 2: 2 LEG27"),
        ("expect: {trade: []}", "nothing", "Trade 2: 2 LEG27"),
        ("expect: {rejected: {}}", "{}", "nothing"),
        ("positions: {c: {call: 2}}", f"{{{CALL}: 2}}", f"{{{CALL}: 3}}"),
        ("book: {call: {asks: []}}", "{asks: []}", "{asks: [[2.5, 3]]}"),
        ("book: {call: {bids: [[1, 1]]}}", "{bids: [[1, 1]]}", "{bids: []}"),
        ("book: {LEH27-20270205-230-C-A: {}}", "{}", "there is no future LEH27"),
        ("series: {call: {standard: no}}", "{standard: false}", "{standard: true}"),
        ("values: {call: {volatility: 0.2}}", "{volatility: 0.2}", "{volatility: 0.16}"),
        ("strikes: {LEG27-20270205: {count: 0}}", "{count: 0}", "{count: 49}"),
        ("limits: {b: {LEG27: {net: 1}}}", "{LEG27: {net: 1}}", "{LEG27: {net: -1}}"),
    ],
)
def test_a_failure_has_expected_beside_actual(checks, expected, actual):
    [failure] = failures(checks)
    assert (failure.line, failure.step, failure.expected[-1]) == (10, 3, expected)
    assert failure.actual[-1].startswith(actual)


def test_a_failure_is_on_the_line_of_the_first_difference():
    [event] = failures("expect:\n      trade:\n        - {price: 2}\n        - {price: 3}")
    [book] = failures("book:\n      LEG27-20270205-232-C-A: {}\n      call: {asks: []}")
    assert (event.line, book.line) == (13, 12)


def test_an_unexpected_rejection_fails_and_the_run_goes_on():
    result = run(loads(DAY.replace("price: 2}", "price: 2.01}")))
    [failure] = result.failures
    assert (failure.line, failure.subject) == (6, "place_order was rejected")
    assert "rule 101A01.C" in failure.actual[0]
    assert result.events[-1].type == "trade"


def test_a_retry_adds_no_events():
    result = run(loads(DAY + DAY[DAY.index("  - by: c") :]))
    assert (result.steps[-1].events, result.steps[-1].repeated) == ([], True)
    assert "A retry" in list(timeline(result))[-1]


@pytest.mark.parametrize(
    ("checks", "cause"),
    [
        ("positions: {oficial: {call: 0}}", "no account 'oficial'; did you mean 'official'?"),
        ("limits: {oficial: {LEG27: {net: 0}}}", "no owner 'oficial'; did you mean 'official'?"),
        ("positions: {c: {LEH27: 0}}", "no future LEH27"),
        ("positions: {c: {LFG27: 0}}", "LF"),
        ("limits: {c: {LEH27: {net: 0}}}", "no future LEH27"),
        ("strikes: {LEH27-20270205: {count: 0}}", "no future LEH27"),
    ],
)
def test_a_misspelt_name_does_not_meet_an_expectation_of_zero(checks, cause):
    [failure] = failures(checks)
    assert cause in failure.actual[0]


def test_the_programs_decimal_context_makes_no_difference():
    text = DAY + "    expect: {trade: [{premium: 800.00}, {premium: 2000}]}"
    usual = list(timeline(run(loads(text))))
    with localcontext(AWKWARD_CONTEXT):
        assert list(timeline(run(loads(text)))) == usual


def test_each_run_starts_afresh():
    scenario = loads(DAY)
    assert run(scenario).events == run(scenario).events
