"""`flexengine replay --update`."""

import re
from pathlib import Path

import pytest

from flexengine.replay import loads, run
from flexengine.replay.update import updated
from tests.support import cli

SCENARIOS = Path(__file__).parents[2] / "scenarios"
DAY = """\
# Two offers, and a bid that takes from both.
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {call: LEG27-20270205-230-C-A}
steps:
  - {at: 09:00, by: a, place_order: {id: a, series: call, side: sell, quantity: 1, price: 2}}
  - {by: b, place_order: {id: b, series: call, side: sell, quantity: 5, price: 2.5}}
  - by: c
    place_order: {id: c, series: call, side: buy, quantity: 3, price: 2.50}  # Généreux.
"""
TRADES = "    expect: {trade: [{price: 2}, {price: 2.5}]}\n"


def refreshed(checks):
    """What the last step's checks become. Nothing above them may change, and they must pass."""
    text, _ = updated(DAY + checks)
    assert text.startswith(DAY)
    assert run(loads(text)).passed
    assert updated(text) == (text, [])
    return text.removeprefix(DAY)


def test_a_step_with_no_expectation_gets_its_trades_above_the_next_comment():
    assert refreshed("  # Later.\n  - at: +1h\n") == (
        "    expect:\n"
        "      trade:\n"
        "        - {trade: 1, series: call, price: 2, quantity: 1, buyer: c, seller: a}\n"
        "        - {trade: 2, series: call, price: 2.5, quantity: 2, buyer: c, seller: b}\n"
        "  # Later.\n  - at: +1h\n"
    )


def test_only_a_wrong_value_changes():
    checks = """\
    expect:
      trade:
        - {price: 2.000,   seller: x}  # The cheap one.
        # Then the rest.
        - price: 9  # Wrong.
    """
    assert refreshed(checks) == checks.replace("seller: x", "seller: a").replace("9", "2.5")


def test_a_further_event_gets_the_fields_that_the_author_chose():
    checks = "    expect:\n      trade:\n      - {price: 2}  # One.\n"
    assert refreshed(checks) == checks + "      - {price: 2.5}\n"


def test_comments_outlive_the_events_that_they_were_on():
    checks = TRADES + (
        "  - expect:\n      trade:\n      - {id: 1}  # One.\n      # Two.\n      - {id: 2}\n"
    ).replace("id:", "trade:")
    assert refreshed(checks).endswith("      # One.\n      # Two.\n      trade: []\n")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("positions: {c: {}}", "positions: {c: {call: 3}}"),
        ("positions: {c: {call: 1, leg27: 4}}", "positions: {c: {call: 3, leg27: 0}}"),
        ("book: {call: {}}", "book: {call: {bids: [], asks: [[2.5, 3]]}}"),
        ("book: {call: {asks: [[2, 3], [3, 1]]}}", "book: {call: {asks: [[2.5, 3]]}}"),
        ("book: {call: {asks: [[2.50, 1]]}}", "book: {call: {asks: [[2.50, 3]]}}"),
        ("series: {call: {standard: no}}", "series: {call: {standard: true}}"),
        ("limits: {c: {LEG27: {limit: null}}}", "limits: {c: {LEG27: {limit: 6300}}}"),
    ],
)
def test_checks_of_state_are_filled_in_or_refreshed(before, after):
    assert refreshed(f"{TRADES}    {before}\n") == f"{TRADES}    {after}\n"


def test_a_step_on_one_line_stays_on_it_and_awkward_text_is_quoted():
    step = "  - {by: 'x: #y', cancel_order: {id: z}, expect: {rejected: {sender: me}}}\n"
    assert refreshed(TRADES + step).endswith(step.replace("me}", '"x: #y"}'))
    assert refreshed(TRADES + "  - {by: a, cancel_order: {id: z}}").endswith(
        "{id: z}, expect: {rejected: {reason: unknown_order}}}"
    )


def test_a_shared_check_and_a_misspelt_account_are_left_to_fail():
    text = DAY + "    expect: &both {trade: []}\n  - {expect: *both, positions: {cc: {call: 0}}}\n"
    assert updated(text) == (text, [])


@pytest.mark.parametrize("path", sorted((SCENARIOS / "conformance/flexible").glob("[a-f]*.yaml")))
def test_real_files_with_their_numbers_spoilt_pass_again(path):
    text = path.read_text("utf-8")
    spoilt = re.sub(r"(?m)(?<=trade: \{)price: [\d.]+|(?<=- \{)price: [\d.]+", "price: 99", text)
    new_text, _ = updated(spoilt.replace("reason: ", "reason: no_"), folder=path.parent)
    assert run(loads(new_text, folder=path.parent)).passed
    assert re.findall("#.*", new_text) == re.findall("#.*", text)


def test_the_command_saves_the_file_with_its_own_line_ends(tmp_path):
    path = tmp_path / "day.yaml"
    path.write_bytes(DAY.replace("\n", "\r\n").encode())
    result = cli.run("replay", "--update", "--quiet", path)
    assert (result.exit_code, result.stderr) == (0, f"Updated {path}: step 3\n")
    assert path.read_bytes() == updated(DAY)[0].replace("\n", "\r\n").encode()
    assert list(tmp_path.iterdir()) == [path]
