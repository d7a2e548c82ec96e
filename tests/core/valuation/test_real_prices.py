"""Values and safeguards against CME's own settlements. `pytest -s` prints the figures."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, time
from statistics import median, quantiles

import pytest

from flexengine.contracts.symbols import parse_series
from flexengine.contracts.times import at
from flexengine.core.commands import PlaceOrder
from flexengine.core.engine import Engine
from tests.support.desk import make_setup, of_type
from tests.support.settlement_files import joined, read, shared, split

DAYS = [date(2010, 12, 30), date(2011, 1, 11)]
# The columns of CME's daily file.
STAMP, OPEN, HIGH, LOW, LAST, SETTLE, PRIOR_SETTLE = 0, 7, 8, 9, 10, 11, 13


def cme_file(day):
    return shared(f"cme-settlements-{day}.csv").read_text(encoding="latin-1")


def after_import(command, day, **settings):
    engine = Engine.start(make_setup(**settings), at(day, time(18)))
    assert not of_type(engine.handle(command, "clearing", engine.now), "rejected")
    return engine


def every_other_strike(options):
    """The priced rows of each expiry's odd strikes (first, third and so on), and of its even."""
    strikes = defaultdict(set)
    priced = [(row, parse_series(row.series)) for row in options if row.price is not None]
    for _, terms in priced:
        strikes[terms.future, terms.expiry].add(terms.strike)
    odd, even = [], []
    for row, terms in priced:
        place = sorted(strikes[terms.future, terms.expiry]).index(terms.strike)
        (even if place % 2 else odd).append(row)
    return odd, even


def errors_in_ticks(engine, rows):
    ticks = {each.code: each.premium.tick for each in engine.setup.products}
    return [
        float(abs(engine.view.value(row.series).value - row.price) / ticks[row.series[:2]])
        for row in rows
    ]


def accuracy(name, command, day, shown, hidden):
    """The median and 90th percentile of the errors in the hidden cattle and hog options."""
    engine = after_import(replace(command, options=tuple(shown)), day)
    errors = errors_in_ticks(engine, [row for row in hidden if row.series[:2] in ("LE", "HE")])
    assert len(errors) > 200
    middle, high = median(errors), quantiles(errors, n=10)[-1]
    figures = f"median {middle:.2f}, 90th percentile {high:.2f}, worst {max(errors):.1f}"
    print(f"\n{day}, {name}, {len(errors)} options: {figures} ticks")
    return middle, high


@pytest.mark.parametrize("day", DAYS, ids=str)
def test_hidden_cattle_and_hog_options_are_valued_close_to_their_settlements(day):
    command = read(cme_file(day), today=day).command
    odd, even = every_other_strike(command.options)

    middle, high = accuracy("even strikes hidden", command, day, odd, even)
    assert middle <= 0.5
    assert high <= 2
    # This half includes each expiry's lowest strike, which is beyond the last one shown.
    middle, high = accuracy("odd strikes hidden", command, day, even, odd)
    assert middle <= 0.5
    assert high <= 2.25
    middle, _ = accuracy("flat volatility", command, day, [], even)
    assert middle > 5


def questioned(engine, rows):
    """The orders at these rows' prices that a safeguard would stop, and how many were tried."""
    stopped, tried = [], 0
    for row in dict.fromkeys(rows):
        for side in ("buy", "sell") if row.price else ():
            order = PlaceOrder(id="a", series=row.series, side=side, quantity=1, price=row.price)
            rejected = engine.preview(order, "a").rejected
            tried += rejected is None
            # Many whey settlements are between two ticks, where no order can be.
            if rejected and "positive multiples" not in rejected.message:
                stopped.append(rejected.message)
    return stopped, tried


@pytest.mark.parametrize("day", DAYS, ids=str)
def test_no_settlement_needs_confirming_as_an_order_on_the_next_morning(day):
    command = read(cme_file(day), today=day).command
    engine = after_import(command, day, safeguards=True)
    engine.advance(at(engine.view.schedule("LE").days.add(day, 1), time(9, 30)))

    stopped, tried = questioned(engine, command.options)
    print(f"\n{day}: {tried} orders at the settlement prices")
    assert stopped == []
    assert tried > 1_000


def with_prices_from(column, text, day):
    """The file as if this column held the settlements, and it were dated `day`."""
    rows = [row for row in split(text) if len(row) > PRIOR_SETTLE]
    for row in rows:
        price = row[column] if row[column] == "CAB" else row[column].rstrip("AB")
        row[STAMP], row[SETTLE] = f"{day:%m/%d/%y} 06:00 PM", price
        row[OPEN : LAST + 1] = ["----"] * 4
    return read(joined(rows), today=day).command


def test_no_price_of_a_real_day_needs_confirming_after_the_day_before():
    day, day_before = date(2011, 1, 11), date(2011, 1, 10)
    text = cme_file(day)
    before = with_prices_from(PRIOR_SETTLE, text, day_before)
    engine = after_import(before, day_before, safeguards=True)
    engine.advance(at(day, time(9, 30)))

    columns = (OPEN, HIGH, LOW, LAST, SETTLE)
    rows = [row for column in columns for row in with_prices_from(column, text, day).options]
    stopped, tried = questioned(engine, rows)
    print(f"\n{day}: {tried} orders at the day's prices")
    assert stopped == []
    assert tried > 1_500
    evening = engine.handle(read(text, today=day).command, "clearing", at(day, time(18)))
    assert not of_type(evening, "rejected")
