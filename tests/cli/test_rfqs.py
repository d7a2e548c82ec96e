import asyncio

import pytest

from tests.cli.terminal import Terminal
from tests.support.desk import CALL

FILLS = "25 of 25 at an average of 2.52 (15 at 2.5, 10 at 2.55), and pay $25,200.00."


async def respond(venue):
    for name, price in (("mm1", "2.5"), ("mm2", "2.55")):
        maker = await venue.connect(name)
        await maker.place_order(id="o", series=CALL, side="sell", quantity=20, price=price)


async def until_a_limit_is_set(venue):
    async with asyncio.timeout(30):
        await anext(e async for e in venue.official.events() if e.type == "rfq_limit_set")


async def test_a_limit_trades_at_the_responders_prices(venue):
    ranch = Terminal(venue)
    asked = await ranch.lines(f"rfq {CALL} 25 --side buy --limit 3 --id r")
    assert asked[-1] == "Your limit is private, and the RFQ can trade at 08:50:00, in 5:00."
    assert (await Terminal(venue, "mm1").json(f"book {CALL}"))["bids"] == []
    await respond(venue)
    assert await ranch.lines("rfqs") == [
        f"ranch's r: buy 25 {CALL}",
        "  It can trade at 08:50:00, in 5:00.",
        "  Private limit: 3",
        "  Offers: 20 at 2.5, 20 at 2.55",
    ]
    await venue.advance(minutes=5)
    assert (await ranch.lines("rfqs"))[-1] == "  It traded 25 at an average of 2.52."


async def test_wait_says_what_the_limit_got(venue):
    waiting = asyncio.create_task(
        Terminal(venue).lines(f"rfq {CALL} 25 --side buy --limit 3 --wait")
    )
    await until_a_limit_is_set(venue)
    await respond(venue)
    await venue.advance(minutes=5)
    assert (await waiting)[-1] == f"You bought {FILLS}"


async def test_wait_ends_when_all_or_none_cannot_be_filled(venue):
    waiting = asyncio.create_task(
        Terminal(venue).lines(f"rfq {CALL} 50 --side buy --limit 3 --all-or-none --wait")
    )
    await until_a_limit_is_set(venue)
    await respond(venue)
    await venue.advance(minutes=5)
    assert (await waiting)[-1] == "Nothing traded. Offers: 20 at 2.5, 20 at 2.55"


async def test_take_shows_the_fills_and_asks_before_it_sets_a_limit(venue):
    ranch = Terminal(venue)
    await ranch.lines(f"rfq {CALL} 25 --side buy")
    assert "nobody has responded" in await ranch.refusal(f"take {CALL}")
    await respond(venue)
    assert await ranch.lines(f"take {CALL} --dry-run") == [f"Right now you would buy {FILLS}"]

    unanswered = await ranch.run(f"take {CALL}")
    assert unanswered.exit_code == 1
    assert "Set your limit at 2.55?" in unanswered.stdout
    assert (await ranch.json("rfqs"))["rfqs"][0]["limit"] is None

    await ranch.lines(f"take {CALL} --yes")
    assert (await ranch.json("rfqs"))["rfqs"][0]["limit"] == "2.55"


async def test_in_an_open_series_take_trades_at_once(venue):
    ranch = Terminal(venue)
    await ranch.lines(f"rfq {CALL} 25")
    await respond(venue)
    await venue.advance(minutes=5)
    assert "give --side" in await ranch.refusal(f"take {CALL}")
    assert (await ranch.lines(f"take {CALL} --side buy --limit 3"))[-1] == f"You bought {FILLS}"
    assert "no RFQ that can take a limit" in await ranch.refusal(f"take {CALL} --side buy")


async def test_the_requesters_own_order_is_no_response(venue):
    ranch = Terminal(venue)
    await ranch.lines(f"rfq {CALL} 25")
    await ranch.lines(f"order {CALL} sell 10 2.5")
    await respond(venue)
    assert "  Offers: 20 at 2.5, 20 at 2.55" in await ranch.lines("rfqs")


async def test_an_official_takes_for_a_customer(venue):
    official = Terminal(venue, "official")
    await venue.token("ranch")
    await official.lines(f"rfq {CALL} 25 --side buy --account ranch")
    await respond(venue)
    await venue.advance(minutes=5)
    assert (await official.lines(f"take {CALL} --yes --account ranch"))[-1] == f"You bought {FILLS}"
    await venue.sync()
    assert venue.official.position(CALL, account="ranch") == 25


async def test_a_dry_run_sends_nothing(venue):
    ranch = Terminal(venue)
    shown = await ranch.lines(f"rfq {CALL} 25 --side buy --limit 3 --dry-run")
    assert shown == ["Right now nothing would trade."]
    assert (await ranch.run(f"rfq {CALL} 9 --dry-run")).exit_code == 1
    assert await ranch.lines("rfqs") == ["No RFQs."]


async def test_a_refusal_gives_its_rule_and_status_1(venue):
    result = await Terminal(venue).run(f"rfq {CALL} 9")
    assert result.exit_code == 1
    assert "(below_minimum, rule 101A31.B)" in result.stdout


@pytest.mark.venue(safeguards=True)
async def test_a_slipped_decimal_needs_confirm(venue):
    ranch, line = Terminal(venue), f"rfq {CALL} 25 --side buy --limit 25"
    result = await ranch.run(line)
    assert result.exit_code == 1
    assert "$250,000" in result.stdout
    assert "add --confirm" in result.stderr
    assert "Your limit is private" in (await ranch.lines(line, "--confirm"))[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--limit 3", "side"),
        ("--side buy --limit 3 --price 3", "price"),
        ("--side buy --all-or-none", "limit"),
        ("--side buy --wait", "--wait needs --limit"),
        ("--side buy --limit cheap", "limit: should be a decimal number"),
    ],
)
async def test_options_that_do_not_go_together_are_named(venue, options, message):
    assert message in await Terminal(venue).refusal(f"rfq {CALL} 25 {options}")
