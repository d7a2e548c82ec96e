from tests.cli.terminal import Terminal

STANDARD = "LEG27-20270205-230-C-A"


async def test_an_order_is_listed_filled_cancelled_and_looked_up(venue):
    ranch, maker = Terminal(venue), Terminal(venue, "mm1")
    await maker.lines(f"order {STANDARD} sell 10 2.9 --id offer")
    assert await maker.rows("orders") == [["mm1", "offer", STANDARD, "sell", "2.9", "10"]]

    bid = f"order {STANDARD} buy 4 3"
    would = await ranch.lines(bid, "--dry-run")
    assert would == ["Right now you would buy 4 of 4 at 2.9, and pay $4,640.00."]
    assert (await ranch.lines(bid))[-1] == "You bought 4 of 4 at 2.9, and pay $4,640.00."

    assert "offer cancelled" in (await maker.lines("cancel offer"))[0]
    assert await maker.lines("orders") == ["No orders."]
    assert await maker.rows("orders offer") == [
        ["offer", STANDARD, "sell", "2.9", "10", "4", "2.9", "cancelled"]
    ]
    assert "no order with this id today" in await ranch.refusal("orders offer")


async def test_an_id_stays_text_and_makes_a_retry_safe(venue):
    ranch = Terminal(venue)
    for _ in range(2):
        await ranch.lines(f"order {STANDARD} BUY 1 2 --id [red]\x1b[2J")
    assert [row[1] for row in await ranch.rows("orders")] == ["[red]\\x1b[2J"]


async def test_cancel_withdraws_a_notice_and_a_voice_report(venue):
    client, maker = await venue.connect("ranch"), await venue.connect("mm1")
    trade = {"series": STANDARD, "quantity": 5, "price": 3}
    await maker.place_order(id="a", side="sell", **trade)
    await client.place_order(id="b", side="buy", **trade)
    await client.exercise(id="n", series=STANDARD, quantity=5)
    await client.report_trade(id="v", side="buy", counterparty="mm1", **trade)
    assert len(await client.fetch_notices()) == len(await client.fetch_voice_reports()) == 1

    ranch = Terminal(venue)
    await ranch.lines("cancel n --notice")
    await ranch.lines("cancel v --report")
    assert await client.fetch_notices() == await client.fetch_voice_reports() == []
    assert "only one of" in await ranch.refusal("cancel v --report --rfq")


async def test_bad_input_is_named(venue):
    refused = await Terminal(venue).refusal(f"order {STANDARD} by 10 2")
    assert "side: should be 'buy' or 'sell'" in refused
