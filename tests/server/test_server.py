import os
import shutil
import socket
import subprocess
import sys

import pytest
from structlog.testing import capture_logs

from flexengine.inputs.problems import InputError
from flexengine.server.addresses import warn_if_exposed
from flexengine.venue.tokens import hash_token
from tests.support.served import (
    START,
    bearer,
    order,
    serving,
    token,
    venue_settings,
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


def warnings(logs):
    return [each["event"] for each in logs if each["log_level"] == "warning"]


@pytest.mark.parametrize(
    ("clock", "safeguards", "expected"),
    [(None, False, ["safeguards_off"]), (None, True, []), (START, False, [])],
    ids=["real clock", "real clock with safeguards", "sandbox"],
)
async def test_the_warning_that_safeguards_are_off(tmp_path, clock, safeguards, expected):
    with capture_logs() as logs:
        await start(tmp_path, settings=venue_settings(safeguards=safeguards), start=clock)
    assert warnings(logs) == expected


async def test_a_reload_that_turns_safeguards_off_warns_once(tmp_path):
    async with serving(tmp_path, venue_settings(safeguards=True), start=None) as served:
        with capture_logs() as logs:
            await served.server.reconfigure(venue_settings())
            await served.server.reconfigure(venue_settings({"new": {}}))
    assert warnings(logs) == ["safeguards_off"]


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


BOTH_FAMILIES = """
import asyncio, pathlib, sys
from tests.support.served import serving

async def main():
    async with serving(pathlib.Path(sys.argv[1]), host="::", fix_port=0) as served:
        for host in ("127.0.0.1", "[::1]"):
            response = await served.http.get(f"http://{host}:{served.server.port}/healthz")
            _, fix = await asyncio.open_connection(host.strip("[]"), served.server.fix_port)
            fix.close()
            print(host, response.status_code, file=sys.stderr)

asyncio.run(main())
"""


def test_the_ipv6_wildcard_takes_ipv4_too(tmp_path):
    """It runs in a network namespace of its own, in which loopback is the only interface."""
    isolated = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && "$@"', "-"]
    if not shutil.which("unshare") or subprocess.run([*isolated, "true"]).returncode:
        pytest.skip("needs unshare, ip, and leave to make a network namespace")
    program = [sys.executable, "-c", BOTH_FAMILIES, tmp_path]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([*isolated, *program], env=environment, capture_output=True, text=True)
    assert done.stderr.splitlines()[-2:] == ["127.0.0.1 200", "[::1] 200"]
