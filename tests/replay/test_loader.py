import codecs
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from flexengine.inputs.problems import InputError
from flexengine.replay import load, loads, run

DATA = Path(__file__).parents[3] / "shared" / "data"
HEAD = "date: 2027-01-12\nsettlements: {LEG27: 230}\nsymbols: {call: LEG27-20270205-230-C-A}\n"
ORDER = "place_order: {id: a, series: call, side: buy, quantity: 1, price: 1}"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no shared data beside this checkout")


def only_step(step):
    return loads(f"{HEAD}steps:\n  - {step}").steps[0]


def test_scalars_mean_what_a_person_meant():
    order = "{id: 007, series: call, side: buy, quantity: 010, price: 2.50, post_only: yes}"
    step = only_step(f"{{at: 8:45, by: no, place_order: {order}}}")
    command = step.command
    assert (step.by, command.id, command.quantity, command.post_only) == ("no", "007", 10, True)
    assert command.price == Decimal("2.5")
    assert step.at.isoformat() == "2027-01-12T08:45:00-06:00"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("08:45:00.25", "2027-01-12T08:45:00.250000-06:00"),
        ("1:05 pm", "2027-01-12T13:05:00-06:00"),
        ("12:10AM", "2027-01-12T00:10:00-06:00"),
        ("2027-01-13", "2027-01-13T00:00:00-06:00"),
        ("2027/7/1  08:45", "2027-07-01T08:45:00-05:00"),
        ("2027-01-13T03:00:00.000001Z", "2027-01-12T21:00:00.000001-06:00"),
        ("2027-11-07T01:30:00-06:00", "2027-11-07T01:30:00-06:00"),
    ],
)
def test_times(written, meant):
    assert only_step(f"at: {written}").at.isoformat() == meant


BAD_STEPS = [
    ("08:45", "5: step 1: should be a mapping"),
    ("at: 25:00", "5: step 1: at: '25:00' is not a time of day"),
    ("at: 2072-01-12", "5: step 1: at: 2072-01-12 is more than 5 years after 2027-01-12"),
    ("at: 845", "5: step 1: at: '845' is not a time"),
    ("at: 2027-02-30 09:00", "5: step 1: at: the calendar has no 2027-02-30"),
    ("at: 10:00\n  - at: 09:00", "6: step 2: at: the clock cannot go back"),
    ("by: a\n    place_ordr: {}", "6: step 1: place_ordr: .*did you mean 'place_order'"),
    (ORDER, "5: step 1: by: this field is required"),
    ("by: a", "5: step 1: by: this step has no command"),
    (f"by: [a]\n    {ORDER}", "5: step 1: by: should be an account's name"),
    ("by: a\n    venue_stopped:", "5: step 1: by: the venue itself sends"),
    (f"by: a\n    {ORDER}\n    cancel_all:", "7: step 1: cancel_all: a step has one command"),
    ("by: a\n    cancel_order:\n      idd: a", "7: step 1: cancel_order.idd: .*mean 'id'"),
    ("by: a\n    cancel_all: {type: halt}", "6: step 1: cancel_all.type: unknown field"),
    (
        "by: a\n    cancel_order: {qty: 1}",
        "6: .*qty: unknown field; valid: account, id, request_id$",
    ),
    ("by: a\n    amend_order: {id: a, price: 2,6}", "6: .*order.6: .*with a decimal point"),
    ("by: a\n    cancel_order: {id:a}", "6: .*id:a: .*put a space after the colon"),
    ("expect:\n    trade: []", "6: step 1: trade: this is an event type; indent it under"),
    ("at: 08:45\n   by: a", "6: not valid YAML: .*check the indentation against line 5"),
    ("by: a\n    cancel_all: {series: cal}", "6: step 1: cancel_all.series: .*mean 'call'"),
    (f"by: a\n    {ORDER.replace('y: 1', 'y: 1.5')}", "6: step 1: place_order.quantity: "),
    ("by: a\n    mass_quote: {id: a, quotes: [{series: x}]}", r"6: .*quotes\.0\.series: 'x'"),
    ("expect:\n      trades: []", "6: step 1: expect.trades: unknown event type; .* 'trade'"),
    ("expect:\n      trade:\n        - {}\n        - {prise: 1}", "8: .*did you mean 'price'"),
    ("expect: {interval_ended: {rfqs: [{oficial: a}]}}", "5: .*did you mean 'official'"),
    ("expect: {trade: {price: cheap}}", "5: step 1: expect.trade.price: should be a valid decimal"),
    ("expect: {trade: }", r"5: step 1: expect.trade: .*\[\] for none"),
    ("expect: [trade]", "5: step 1: expect: should map event types"),
    ("book: {call: {bid: []}}", "5: step 1: book.call.bid: .*did you mean 'bids'"),
    ("positions: {a: {cal: 1}}", "5: step 1: positions.a.cal: .*did you mean 'call'"),
    ("strikes: {LEG27: {count: 1}}", "5: step 1: strikes.LEG27: should be a future and an expiry"),
    ("configure: {venue: {products: {XX: {}}}}", "5: step 1: configure.venue.products.XX: unk"),
]
BAD_HEADS = [
    ("dates: 2027-01-12", "2: dates: unknown field; did you mean 'date'"),
    ("venue:\n  aceptance: official", "3: venue.aceptance: .*did you mean 'acceptance'"),
    ("venue:\n  clearing_run: 12:00", "3: venue.clearing_run: should be after"),
    ("venue:\n  products:\n    LE: {limit: 1}", "4: venue.products.LE.limit: .*mean 'limits'"),
    ("venue: {product_files: [none.toml]}", "2: venue.product_files: .*cannot be read"),
    ("accounts:\n  a: {owner: [b]}", "3: accounts.a.owner: .*did you mean 'owners'"),
    ("accounts:\n  a: {}\n  b: {member: c}", "4: accounts.b.member: 'c' is not an account"),
    ("symbols: {call: LEG27-2027}", "2: symbols.call: 'LEG27-2027' is not a series"),
    ("settlements:\n  LEG27: 230\n  CSCG27: 1.7", "4: settlements.CSCG27: .*cents per pound"),
    ("settlements: {ZCH27: 450}", "2: settlements.ZCH27: there is no product ZC"),
    ("settlements: {LEG27: 230, leg27: 231}", "2: settlements: two of these names"),
    ("settlements: none.csv", "2: settlements: none.csv: cannot be read"),
    ("settlements: {file: a.csv, contrct: LEG27}", "2: settlements.contrct: .*'contract'"),
    ("risk_factors: {LEG27-20270205-230-C-A: 2}", "2: risk_factors.*from 0 to 1"),
    ("settlements: {LEG27: 230}\naccounts: {clearing: {role: trader}}", "2: .*role 'clearing'"),
    ('symbols: {"\\e\\n": LEG27}\nsettlements: {x: 1}', r"3: settlements.x: .*: \\x1b\\n$"),
    ("snapshot: nonsense", "2: snapshot: "),
    ("snapshot: x\nvenue: {}", "1: `snapshot` holds everything"),
]


@pytest.mark.parametrize(("step", "message"), BAD_STEPS)
def test_a_bad_step_is_given_its_line(step, message):
    with pytest.raises(InputError, match=f"(?m)^scenario:{message}"):
        only_step(step)


@pytest.mark.parametrize(("head", "message"), BAD_HEADS)
def test_a_bad_heading_is_given_its_line(head, message):
    with pytest.raises(InputError, match=f"^scenario:{message}"):
        loads(f"date: 2027-01-12\n{head}\nsteps: []")


def test_every_bad_step_is_reported_up_to_a_limit():
    with pytest.raises(InputError) as caught:
        loads(f"{HEAD}steps:\n" + "  - at: noon\n" * 50)
    lines = [int(line.split(":")[1]) for line in str(caught.value).split("\n")]
    assert lines == list(range(5, 25))


def test_a_file_may_be_only_so_large(tmp_path):
    (tmp_path / "s.yaml").write_text(f"{HEAD}steps: []")
    with pytest.raises(InputError, match="larger than the limit of 50 bytes"):
        load(tmp_path / "s.yaml", max_bytes=50)


SAVED = {
    "mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "pasted": lambda text: text.replace(" ", "\xa0").encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, how):
    text = f"{HEAD}steps:\n  - at: 09:00\n    by: Müller\n    {ORDER}\n"
    (tmp_path / "s.yaml").write_bytes(SAVED[how](text))
    events = run(load(tmp_path / "s.yaml")).events
    assert events == run(loads(text)).events
    assert events[-1].account == "Müller"


def test_ready_made_accounts_keep_their_roles_unless_given_others():
    text = "accounts: {official: {}, ranch: }\nsteps: [{by: official, halt: {product: le}}]"
    assert run(loads(HEAD + text)).passed


def test_a_settlement_file_is_relative_to_the_scenario_and_may_need_choices(tmp_path):
    (tmp_path / "prices.csv").write_text("Date,Close\n01/08/2027,200\n01/11/2027,230\n")
    text = "date: 2027-01-12\nsteps: [strikes: {LEG27-20270205: {lowest: 206}}]\nsettlements: "
    with pytest.raises(InputError, match=r"scenario:3: .*\{file: \.\.\., contract: "):
        loads(text + "prices.csv", folder=tmp_path)
    choices = "{file: prices.csv, contract: LEG27, date_order: mdy, date: 2027-01-11}"
    assert run(loads(text + choices, folder=tmp_path)).passed


def test_settlements_are_for_the_products_own_previous_business_day():
    # Dairy alone is shut on the day after Thanksgiving.
    engine = loads("date: 2026-11-30\nsettlements: {LEG27: 230, DYG27: 60}\nsteps: []")._start()
    futures = [each for product in engine.view.products() for each in product.futures]
    assert {each.future: each.settled_on for each in futures if each.settlement} == {
        "LEG27": date(2026, 11, 27),
        "DYG27": date(2026, 11, 25),
    }


@needs_data
def test_a_file_from_cme_lists_its_options():
    order = ORDER.replace("call", "LEG11-20110204-108-C-A")
    text = "date: 2011-01-12\nsettlements: cme-settlements-2011-01-11.csv\n"
    assert run(loads(f"{text}steps: [{{at: 09:00, by: a, {order}}}]", folder=DATA)).passed


@pytest.mark.parametrize(
    ("step", "meant"),
    [
        ("{by: a, cancel_quote: {id: q}}", "cancel_order"),
        ("{by: a, place_quote: {id: q, offer_quantity: 10}}", "ask_quantity"),
        ("{expect: {fill: []}}", "trade"),
        ("{book: {LEG27-20270205-230-C-A: {offers: []}}}", "asks"),
    ],
)
def test_a_hint_goes_by_meaning_as_well_as_by_spelling(step, meant):
    with pytest.raises(InputError, match=f"did you mean '{meant}'"):
        loads(f"date: 2027-01-12\nsteps: [{step}]")


LOW_PUT, HIGH_CALL = "LEJ27-20270312-225-P-E", "LEJ27-20270312-240-C-E"


def with_strategy(symbol):
    return f"""\
date: 2027-01-12
symbols: {{both: "{symbol}", low_put: {LOW_PUT}, call: {HIGH_CALL}, april: LEJ27}}
steps:
  - by: ranch
    submit_rfq: {{id: r1, series: "{symbol}", quantity: 10}}
"""


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("B1:low_put_S1:call", f"B1:{LOW_PUT}_S1:{HIGH_CALL}"),
        (f"s1:{HIGH_CALL}_b1:low_put", f"B1:{LOW_PUT}_S1:{HIGH_CALL}"),
        ("B1:low_put_B0.35:april@232", f"B1:{LOW_PUT}_B0.35:LEJ27@232"),
    ],
)
def test_a_strategys_legs_may_be_short_names(written, meant):
    scenario = loads(with_strategy(written))
    assert scenario.symbols["both"] == scenario.steps[0].command.series == meant


def test_a_misspelt_leg_gets_a_hint():
    with pytest.raises(InputError, match="the leg 'cal' is unknown; did you mean 'call'"):
        loads(with_strategy("B1:low_put_S1:cal"))
