import pytest

from tests.cli.terminal import Terminal
from tests.support import cli

PUT, CALL = "LEG27-20270120-225-P-E", "LEG27-20270120-235-C-E"
FENCE = f"B1:{PUT}_S1:{CALL}"
# What a buyer of cattle wants. The venue knows it only as the fence, sold.
REVERSED = f"S1:{PUT}_B1:{CALL}"


@pytest.mark.parametrize(
    ("line", "symbol"),
    [
        ("fence LEG27 2027-01-20 225 235", FENCE),
        ("option LEG27 2027-01-20 225 --puts --hedge 0.35@230", f"B1:{PUT}_B0.35:LEG27@230"),
        (
            "ratio LEG27 2027-01-20 235 240 --calls --ratios 1:3",
            f"B1:{CALL}_S3:LEG27-20270120-240-C-E",
        ),
        (
            "calendar LEG27,LEJ27 2027-01-20,2027-03-12 225 --puts",
            f"S1:{PUT}_B1:LEJ27-20270312-225-P-E",
        ),
        (
            "strip LEG27 2027-01-20,2027-01-27 225 --puts",
            f"B1:{PUT}_B1:LEG27-20270127-225-P-E",
        ),
    ],
)
def test_it_prints_the_symbol_alone_on_standard_output(line, symbol):
    result = cli.run("strategy", *line.split())
    assert result.stdout == f"{symbol}\n"
    assert result.stderr.startswith("Its buyer would ")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fense LEG27 2027-01-20 225 235", "did you mean 'fence'"),
        ("fence LEG27 2027-01-20 225", "takes these strikes: put, call"),
        ("fence LEG27 2027-01-20 235 225", "should be above put"),
        ("vertical LEG27 2027-01-20 225 235", "either --calls or --puts"),
        ("calendar LEG27 2027-01-20 225 --puts", "two expiries"),
        ("option LEG27 2027-01-20 225 --puts --hedge 0.35", "written like 0.35@232"),
    ],
)
def test_bad_input_is_named(line, message):
    assert message in cli.refusal("strategy", *line.split())


async def test_a_strategy_is_traded_and_shown_as_its_user_asked_for_it(venue):
    packer, maker = Terminal(venue, "packer"), Terminal(venue, "mm1")
    asked = await packer.lines(f"rfq {REVERSED} 20 --side buy --id r")
    assert f"buy 20 {REVERSED}" in asked[0]
    await maker.lines(f"order {FENCE} buy 30 -0.2")
    assert (await packer.lines(f"book {REVERSED}"))[-1].split() == ["0.2", "30"]
    assert (await packer.lines(f"rfqs {REVERSED}"))[-1] == "  Offers: 30 at 0.2"

    await venue.advance(minutes=5)
    taken = await packer.lines(f"take {REVERSED} --limit 0.5")
    assert taken[-1] == "You bought 20 of 20 at 0.2, and pay $1,600.00."
    assert await packer.rows("positions") == [["packer", PUT, "-20"], ["packer", CALL, "20"]]


async def test_a_reversed_strategy_has_the_opposite_value(venue):
    ranch = Terminal(venue)
    fence, reverse = await ranch.json(f"value {FENCE}"), await ranch.json(f"value {REVERSED}")
    assert float(fence["delta"]) < 0
    for name in ("value", "premium", "delta"):
        assert float(reverse[name]) == -float(fence[name])
    assert float(reverse["band_low"]) == -float(fence["band_high"])
    assert f"  {PUT} is worth" in (await ranch.lines(f"value {REVERSED}"))[2]


async def test_json_has_strategies_only_when_asked(venue):
    ranch = Terminal(venue)
    await ranch.lines(f"rfq {FENCE} 20")
    await ranch.lines(f"order {FENCE} buy 20 0")
    assert [row[2] for row in await ranch.rows("orders")] == [FENCE]
    assert FENCE in [row[0] for row in await ranch.rows("book LEG27")]
    assert (await ranch.json("orders"))["orders"] == []
    assert len((await ranch.json("orders --strategies"))["orders"]) == 1


async def test_an_unlawful_leg_is_named(venue):
    result = await Terminal(venue).run(f"rfq B1:{PUT}_S1:LEG27-20270120-235.1-C-E 20")
    assert result.exit_code == 1
    assert "235.1" in result.stdout
