import asyncio
import socket

import pytest
from structlog.testing import capture_logs

from flexengine.inputs.problems import InputError
from flexengine.server import warn_if_exposed
from flexengine.venue.settings import VenueFile
from flexengine.venue.tokens import hash_token
from tests.support.served import (
    bearer,
    eventually,
    order,
    serving,
    token,
    venue_settings,
    write_venue_file,
)


async def status(served, account):
    return (await served.http.get("/v1/me", headers=bearer(account))).status_code


async def test_tokens_and_accounts_change_while_it_runs(tmp_path):
    changed = {"a": {"token_sha256": None}, "b": {"token_sha256": hash_token(token("b2"))}}
    changed |= {"c": {"role": "official"}, "new": {}}
    async with serving(tmp_path) as served:
        await served.open()
        async with (
            served.stream("a") as revoked,
            served.stream("b", "?events=false") as rotated,
            served.stream("c") as promoted,
            served.stream("d") as untouched,
        ):
            for each in (revoked, rotated, promoted, untouched):
                await each.ask(order("x"))
            await served.server.reconfigure(venue_settings(changed))
            assert await revoked.ending() == await rotated.ending() == ("unauthorized", 4401)
            assert await promoted.ending() == ("unavailable", 4503)
            assert (await untouched.ask({"type": "cancel_all"}))["counts"] == [1]
        assert [await status(served, name) for name in ("a", "b", "b2")] == [401, 401, 200]
        await served.do("new", **order("x"))
        live = (await served.get("c", "/v1/orders"))["orders"]
    assert [each["account"] for each in live] == ["a", "b", "new"]


async def test_a_revocation_does_not_wait_for_settings_that_are_refused(tmp_path):
    new_tick = {"LE": {"premium": {"tick": "0.05"}}}
    async with serving(tmp_path) as served:
        await served.open()
        settings = venue_settings({"a": {"token_sha256": None}, "new": {}}, products=new_tick)
        with pytest.raises(InputError, match="change the tick"):
            await served.server.reconfigure(settings)
        assert [await status(served, name) for name in ("a", "new", "b")] == [401, 401, 200]


async def test_a_broken_or_empty_venue_file_changes_nothing(tmp_path):
    async def refusals():
        return [each["cause"] for each in logs if each["event"] == "settings_refused"]

    async def added():
        return await status(served, "new") == 200

    path = write_venue_file(tmp_path)
    async with serving(tmp_path) as served:
        following = asyncio.create_task(served.server.follow(VenueFile(path)))
        for text, cause in [("", "has no accounts"), ("sead = 1", "venue.toml:1: sead: unknown")]:
            with capture_logs() as logs:
                path.write_text(text)
                assert cause in (await eventually(refusals))[0]
            assert await status(served, "a") == 200
        write_venue_file(tmp_path, {"new": {}})
        await eventually(added)
        following.cancel()


async def test_a_fault_in_reading_the_venue_file_does_not_stop_trading(tmp_path, monkeypatch):
    async def refused():
        return any(each["event"] == "settings_refused" for each in logs)

    path = write_venue_file(tmp_path)
    async with serving(tmp_path) as served:
        following = asyncio.create_task(served.server.follow(VenueFile(path)))
        monkeypatch.setattr(VenueFile, "settings_to_serve", lambda _: 1 / 0)
        with capture_logs() as logs:
            write_venue_file(tmp_path, {"new": {}})
            await eventually(refused)
        assert not following.done()
        following.cancel()


async def start(data, **options):
    async with serving(data, **options):
        pass


@pytest.mark.parametrize("option", ["port", "fix_port"])
async def test_a_port_in_use_is_named_and_the_data_is_left_free(tmp_path, option):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"127.0.0.1, port {port}: address already in use"):
            await start(tmp_path, **{option: port})
    await start(tmp_path)


async def test_a_second_venue_on_the_same_data_is_refused(tmp_path):
    async with serving(tmp_path) as served:
        with pytest.raises(InputError, match="is in use by"):
            await start(tmp_path)
        await served.settle()


async def test_a_group_of_products(tmp_path):
    async with serving(tmp_path, products=["HE", "DY"]) as served:
        products = (await served.get("a", "/v1/products"))["products"]
    assert [each["product"] for each in products] == ["HE", "DY"]


@pytest.mark.parametrize(
    ("address", "tls", "warns"),
    [
        ("127.0.0.1", False, False),
        ("::1", False, False),
        ("0.0.0.0", False, True),
        ("192.0.2.7", False, True),
        ("0.0.0.0", True, False),
    ],
)
def test_the_warning_beyond_loopback(address, tls, warns):
    with capture_logs() as logs:
        warn_if_exposed(address, has_tls=tls)
    assert [each["event"] for each in logs] == ["serving_without_tls"] * warns
