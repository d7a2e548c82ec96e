import asyncio
from decimal import Decimal

import pytest

from flexengine.client import Client, ClientError, FellBehind, InputError, Refused, commands
from flexengine.client.address import http_url
from flexengine.venue.errors import CommandFailed
from flexengine.venue.venue import Venue
from tests.support.desk import CALL

STANDARD = "LEG27-20270205-230-C-A"
BID = {"series": STANDARD, "side": "buy", "quantity": 5, "price": Decimal(2)}


async def test_refusals_and_malformed_commands_say_why(venue):
    ranch = await venue.connect("ranch")
    with pytest.raises(Refused, match=r"submit_rfq refused \(below_minimum, rule 101A31.B\)") as no:
        await ranch.submit_rfq(id="r", series=CALL, quantity=9)
    assert (no.value.reason, no.value.rule, no.value.field) == (
        "below_minimum",
        "101A31.B",
        "quantity",
    )
    with pytest.raises(InputError, match="price: a binary float is not exact"):
        await ranch.place_order(id="x", **BID | {"price": 2.1})
    with pytest.raises(InputError, match="did you mean 'series'"):
        await ranch.cancel_all(serie=CALL)
    with pytest.raises(InputError, match="is not a series"):
        ranch.book("LEG27-oops")
    await ranch.place_order(id="x", **BID | {"price": "2.100"})
    assert ranch.book(STANDARD.lower()).bids == [(Decimal("2.1"), 5)]
    answers = await ranch.send_all([commands.CancelOrder(id="no"), commands.CancelOrder(id="x")])
    assert [[event.type for event in each] for each in answers] == [
        ["rejected"],
        ["order_cancelled"],
    ]


async def test_positions_follow_a_bust_exercise_and_expiry(venue):
    ranch, maker = await venue.connect("ranch"), await venue.connect("mm1")
    await ranch.submit_rfq(id="r", series=CALL, quantity=30, side="buy", price=3)
    for id, quantity in (("a", 10), ("b", 20)):
        await maker.place_order(id=id, series=CALL, side="sell", quantity=quantity, price=3)
    await venue.advance(minutes=5)
    await venue.official.bust_trade(trade=1)
    assert (ranch.position(CALL), venue.official.position(CALL, account="mm1")) == (20, -20)
    await venue.advance(days=8)
    assert ranch.book(CALL) is None
    await ranch.abandon(id="n", series=CALL, quantity=5)
    await venue.clearing.set_settlement(future="LEG27", price=240)
    await venue.advance(hours=12)
    assert [(each.symbol, each.quantity) for each in ranch.positions] == [("LEG27", 15)]
    assert [(each.symbol, each.quantity) for each in maker.positions] == [("LEG27", -15)]


async def test_products_follow_prices_halts_and_days(venue):
    ranch = await venue.connect("ranch")
    await venue.clearing.record_futures_price(future="LEG27", price="231.5")
    assert ranch.future(CALL).price == Decimal("231.5")
    await venue.official.halt(product="LE")
    assert ranch.product(CALL).halted
    assert ranch.future("LBSF27") is not None
    await venue.advance(days=4)
    assert (ranch.now, ranch.future("LBSF27")) == (venue.now, None)
    assert ranch.products == (await venue.connect("newcomer")).products


async def test_a_reader_that_falls_behind_is_told_and_the_state_stays_right(venue):
    ranch = await venue.connect("ranch", backlog=2)
    await ranch.send_all([commands.PlaceOrder(id=id, **BID) for id in "abcde"])
    with pytest.raises(FellBehind, match="3 unread events"):
        await anext(ranch.events())
    update = await anext(ranch.updates())
    assert [event.id for event in update.events] == ["d", "e"]
    assert [book.bids for book in update.books] == [[(2, 25)]]
    assert len(ranch.orders) == 5


async def test_it_has_one_reader_and_closing_ends_it(venue):
    ranch = await venue.connect("ranch")
    reading = asyncio.ensure_future(anext(ranch.events(), "ended"))
    await venue.sync()
    with pytest.raises(ClientError, match="one reader"):
        await anext(ranch.events())
    await ranch.close()
    assert await reading == "ended"
    with pytest.raises(ClientError, match="closed"):
        await ranch.cancel_all()
    assert ranch.positions == []


async def test_a_client_that_has_not_connected_claims_to_know_nothing():
    client = Client("http://127.0.0.1:1", "token")
    for name in ("positions", "orders", "books", "products", "account", "role", "now"):
        with pytest.raises(ClientError, match="not connected"):
            getattr(client, name)
    for method in (client.position, client.book, client.product, client.future):
        with pytest.raises(ClientError, match="not connected"):
            method(CALL)
    with pytest.raises(ClientError, match="async with"):
        await client.cancel_all()


async def test_a_product_is_found_by_its_code_or_by_anything_in_it(venue):
    ranch = await venue.connect("ranch")
    for symbol in ("LE", "le", "LEG27", CALL, f"B1:{CALL}_S1:{STANDARD}"):
        assert ranch.product(symbol) == ranch.products["LE"]
    with pytest.raises(InputError, match="did you mean 'LE'"):
        ranch.product("LEE")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("localhost:8000", "http://localhost:8000"),
        (" http://127.0.0.1:8000/#token=abc\n", "http://127.0.0.1:8000"),
        ("wss://pit.example/flex/v1/stream", "https://pit.example/flex"),
        ("HTTP://[::1]:9/", "http://[::1]:9"),
    ],
)
def test_addresses_as_people_paste_them(written, meant):
    assert http_url(written) == meant


@pytest.mark.parametrize(
    "url", ["", "ftp://x", "x:port#token=secret", "http://a:secret@x", "a b", "a..b"]
)
def test_a_bad_address_is_named_without_its_secrets(url):
    with pytest.raises(InputError, match="is not a venue's address") as error:
        http_url(url)
    assert "secret" not in str(error.value)


async def test_a_fault_of_the_venues_is_not_blamed_on_the_command(venue, monkeypatch):
    def fail(*arguments, **options):
        raise CommandFailed("the engine met a fault")

    ranch = await venue.connect("ranch")
    with monkeypatch.context() as patch:
        patch.setattr(Venue, "submit", fail)
        with pytest.raises(ClientError, match="the engine met a fault"):
            await ranch.cancel_all()
    assert await ranch.cancel_all() == []
