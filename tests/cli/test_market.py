import asyncio

from tests.cli.terminal import Terminal
from tests.support.desk import CALL


async def open_with_a_trade(venue):
    ranch, maker = await venue.connect("ranch"), await venue.connect("mm1")
    await ranch.submit_rfq(id="r", series=CALL, quantity=20, side="buy", price="2.6")
    await maker.place_order(id="a", series=CALL, side="sell", quantity=30, price="2.5")
    await venue.advance(minutes=5)


async def test_a_book_in_its_interval(venue):
    ranch = Terminal(venue)
    await ranch.lines(f"rfq {CALL} 20 --side buy --price 2.6")
    await Terminal(venue, "mm1").lines(f"order {CALL} sell 30 2.5")
    heading, _, level = await ranch.lines(f"book {CALL.lower()}")
    assert heading == (
        f"{CALL} is in its response interval. Responses: 1. It would open with 20 at 2.5."
    )
    assert level.split() == ["20", "2.6", "2.5", "30"]


async def test_books_are_narrowed_by_product_or_future(venue):
    await open_with_a_trade(venue)
    ranch = Terminal(venue)
    for only in ("", "le", "leg27"):
        assert await ranch.rows(f"book {only}") == [[CALL, "open", "2.5", "10"]]
    for only in ("HE", "LEJ27"):
        assert await ranch.lines(f"book {only}") == ["No series is in use."]
    assert (await ranch.json(f"book {CALL}"))["asks"] == [["2.5", 10]]


async def test_positions_with_and_without_their_values(venue):
    ranch = Terminal(venue)
    assert await ranch.lines("positions") == ["No positions."]
    await open_with_a_trade(venue)
    assert await ranch.rows("positions") == [["ranch", CALL, "20"]]
    (valued,) = await ranch.rows("positions --values")
    assert valued[:4] == ["ranch", CALL, "20", "2.5"]


async def test_a_value_says_what_it_rests_on(venue):
    ranch = Terminal(venue)
    value = float((await ranch.json(f"value {CALL}"))["value"])
    worth, _, inputs, source, *_ = await ranch.lines(f"value {CALL}")
    assert worth.startswith(f"{CALL} is worth {value:.3f}, or $")
    assert "LEG27 at 230" in inputs
    assert "no option settlements" in source
    assert "LEJ27 has no price" in await ranch.refusal("value LEJ27-20270312-225-P-E")


async def test_the_tape_follows_one_products_trades(venue):
    following = asyncio.create_task(Terminal(venue, "mm2").lines("tape LE --trades --count 1"))
    await open_with_a_trade(venue)
    ranch, maker = await venue.connect("ranch"), await venue.connect("mm1")
    trade = {"series": CALL, "quantity": 10, "price": "2.5"}
    # The tape shows only what happens once it has connected.
    for _ in range(300):
        await maker.place_order(id=maker.new_id(), side="sell", **trade)
        await ranch.place_order(id=ranch.new_id(), side="buy", **trade)
        if (await asyncio.wait([following], timeout=0.1))[0]:
            break
    (line,) = await following
    assert f"{CALL} at 2.5" in line
    assert "ranch" not in line


async def test_bad_symbols_are_named(venue):
    ranch = Terminal(venue)
    assert "is not a series" in await ranch.refusal("book LEG27-x")
    assert "no product XX" in await ranch.refusal("book XXG27-20270120-1-C-E")
    assert "did you mean 'LE'" in await ranch.refusal("tape LEE")
