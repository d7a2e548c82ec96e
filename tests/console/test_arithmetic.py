"""The console's exact arithmetic and strategy symbols, checked against the venue's own."""

import random
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pytest
import pytest_asyncio

pytest.importorskip("playwright")

from flexengine.contracts.strategies import Hedge, Leg, Strategy

pytestmark = pytest.mark.asyncio(loop_scope="session")

CALL_EACH = """async ([path, name, cases]) => {
    const module = await import(`./js/contracts/${path}.js`);
    return cases.map((args) => JSON.parse(JSON.stringify(module[name](...args))));
}"""


@pytest_asyncio.fixture(loop_scope="session")
async def call(served):
    """Calls a function of js/contracts in the browser, once for each list of arguments."""
    page = await served.page()
    await page.goto(served.url)
    return lambda path, name, cases: page.evaluate(CALL_EACH, [path, name, cases])


def option(strike, right, expiry="20270312", future="LEJ27", style="E"):
    return f"{future}-{expiry}-{strike}-{right}-{style}"


async def test_decimals_are_exact(call):
    chance = random.Random(1)
    numbers = [
        Decimal(chance.randint(-(10**20), 10**20)).scaleb(-chance.randint(0, 22))
        for _ in range(400)
    ]
    pairs = [*zip(numbers[::2], numbers[1::2], strict=True), (Decimal("-0.00005"), Decimal(1))]
    texts = [[str(one), str(other)] for one, other in pairs]

    sums = await call("decimal", "add", texts)
    products = await call("decimal", "multiply", texts)
    quotients = await call("decimal", "divide", [[*pair, 4] for pair in texts])

    with localcontext(prec=100, rounding=ROUND_HALF_UP):
        assert list(map(Decimal, sums)) == [one + other for one, other in pairs]
        assert list(map(Decimal, products)) == [one * other for one, other in pairs]
        assert list(map(Decimal, quotients)) == [round(one / other, 4) for one, other in pairs]
    assert await call("decimal", "floorToStep", [["1.26", "0.025"], ["-1.26", "0.025"]]) == [
        "1.25",
        "-1.275",
    ]


async def test_the_standard_form_of_a_strategy_is_the_venues(call):
    chance = random.Random(2)
    options = [
        option(strike, right, expiry, future, style)
        for future, expiry in [("LEZ27", "20270312"), ("LEG28", "20270219"), ("LEG28", "20270312")]
        for strike in ("99.75", "225", "1000")
        for right in "CP"
        for style in "AE"
    ]
    strategies = []
    for _ in range(200):
        chosen = chance.sample(options, chance.randint(2, 5))
        legs = tuple(Leg(chance.choice([-6, -2, -1, 1, 2, 4]), series) for series in chosen)
        hedge = Hedge(Decimal(chance.choice(["0.36", "-1.2"])), "LEZ27", Decimal("232.50"))
        strategies.append(Strategy(legs, chance.choice([None, hedge])))

    def as_json(strategy):
        hedge = strategy.hedge and {
            name: str(value) for name, value in strategy.hedge._asdict().items()
        }
        return [{"legs": [leg._asdict() for leg in strategy.legs], "hedge": hedge}]

    found = await call("strategies", "standardForm", [as_json(each) for each in strategies])

    expected = [(str(form), multiple) for form, multiple in map(Strategy.standard_form, strategies)]
    assert [(each["symbol"], each["direction"] * each["factor"]) for each in found] == expected


async def test_a_strategy_is_named_the_way_that_it_is_usually_quoted(call):
    put, high_put, call_option = option(225, "P"), option(230, "P"), option(240, "C")
    later_put = option(225, "P", "20270326")
    names = {
        f"B1:{put}_S1:{call_option}": "LEJ27 12Mar27 225/240 Fence Eur",
        f"B1:{put}_S1:{high_put}": "LEJ27 12Mar27 225/230 Put spread Eur",
        f"B1:{option(230, 'C')}_B1:{high_put}": "LEJ27 12Mar27 230 Straddle Eur",
        f"B1:{put}_S1:{later_put}": "LEJ27 12Mar27/26Mar27 225 Put calendar Eur",
        f"B1:{put}_B0.35:LEJ27@232": "LEJ27 12Mar27 225 Put Eur, hedged +0.35 LEJ27 at 232",
        f"B3:{put}_S2:{high_put}": "+3 LEJ27 12Mar27 225 Put Eur, -2 LEJ27 12Mar27 230 Put Eur",
    }

    found = await call("direction", "instrumentName", [[symbol] for symbol in names])

    assert found == list(names.values())


async def test_a_pay_off_has_its_break_evens_and_bounds(call):
    def held(cost, *positions):
        return [[{"symbol": symbol, "quantity": size} for size, symbol in positions], cost, "400"]

    put, straddle, free_fence, hedged_cattle, butterfly = await call(
        "payoff",
        "payoff",
        [
            held("37", (10, option(225, "P"))),
            held("9.05", (1, option(230, "C")), (1, option(230, "P"))),
            held("0", (1, option(225, "P")), (-1, option(240, "C"))),
            held("231", (1, "LEJ27"), (1, option(225, "P")), (-1, option(240, "C"))),
            held("2", (1, option(220, "C")), (-2, option(230, "C")), (1, option(240, "C"))),
        ],
    )

    def summary(payoff):
        return payoff["breakEvens"], payoff["worst"], payoff["best"]

    assert summary(put) == (["221.3"], "-14800", "885200")
    assert summary(straddle) == (["220.95", "239.05"], "-3620", None)
    assert summary(free_fence) == (["225", "240"], None, "90000")
    assert summary(hedged_cattle) == (["231"], "-2400", "3600")
    assert summary(butterfly) == (["222", "238"], "-800", "3200")
