"""Changes to the venue file, the product files and the certificate, while the venue trades."""

import asyncio
import os
import signal
import ssl
import sys

import pytest
import trustme
from structlog.testing import capture_logs

from flexengine.server import reloading, tls
from flexengine.server.reloading import Reloader
from flexengine.server.tls import Certificate
from flexengine.venue.settings import VenueFile
from tests.support.served import bearer, order, serve_process, serving, write_venue_file
from tests.support.venues import until

HANG_UP_ON_IMPORT = """
import os, signal, sys

def hook(event, arguments):
    if event == "import" and arguments[0] == "flexengine.server":
        os.kill(os.getpid(), signal.SIGHUP)
        print("SIGHUP sent", file=sys.stderr, flush=True)

sys.addaudithook(hook)
"""


@pytest.fixture
async def served(tmp_path, monkeypatch):
    """A venue that follows its file, `path`, and in which the account `f` has an order."""
    monkeypatch.setattr(reloading, "POLL_SECONDS", 0.005)
    file = VenueFile(write_venue_file(tmp_path))
    async with serving(tmp_path / "data", file.settings) as served:
        await served.open()
        await served.do("f", **order("resting"))
        served.path, served.reloader = file.path, Reloader(served.server, file)
        served.task = asyncio.create_task(served.reloader.run())
        with capture_logs() as served.logs:
            yield served
        served.task.cancel()


async def logged(served, event):
    await until(lambda: any(line["event"] == event for line in served.logs))
    line = next(line for line in served.logs if line["event"] == event)
    served.logs.remove(line)
    return line


async def signs_in(served, account):
    return (await served.http.get("/v1/me", headers=bearer(account))).status_code == 200


async def live_orders(served):
    return [each["id"] for each in (await served.get("official", "/v1/orders"))["orders"]]


def halves(path):
    """The first half is a valid venue file, without the account `f`."""
    text = path.read_text() + "\n[accounts.new]\n"
    cut = text.index("[accounts.f]")
    return text[:cut], text[cut:]


async def test_a_save_that_stalls_half_way_removes_nobody(served, monkeypatch):
    monkeypatch.setattr(reloading, "REMOVAL_SECONDS", 3_600)
    first, rest = halves(served.path)
    served.path.write_text(first)
    await logged(served, "settings_waiting")
    with served.path.open("a") as file:
        file.write(rest)
    await logged(served, "settings_changed")
    assert "new" in served.server.settings.accounts
    assert await live_orders(served) == ["resting"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells of a file's writers")
async def test_a_file_that_is_still_open_for_writing_waits_however_long(served, monkeypatch):
    monkeypatch.setattr(reloading, "REMOVAL_SECONDS", 0)
    answers, ask = [], reloading._is_open_for_writing
    monkeypatch.setattr(
        reloading, "_is_open_for_writing", lambda path: answers.append(ask(path)) or answers[-1]
    )
    first, rest = halves(served.path)
    with served.path.open("w") as file:
        print(first, file=file, flush=True)
        await until(lambda: len(answers) > 5)
        file.write(rest)
    await logged(served, "settings_changed")
    assert "new" in served.server.settings.accounts
    assert await live_orders(served) == ["resting"]


async def test_a_removal_that_lasts_is_applied(served, monkeypatch):
    monkeypatch.setattr(reloading, "REMOVAL_SECONDS", 0.05)
    served.path.write_text(halves(served.path)[0])
    await logged(served, "settings_changed")
    assert not await signs_in(served, "f")


async def test_a_cut_that_loses_only_a_token_waits_too_unless_a_reload_is_asked_for(
    served, monkeypatch
):
    monkeypatch.setattr(reloading, "REMOVAL_SECONDS", 3_600)
    served.path.write_text(served.path.read_text().replace("[accounts.f]\n", "[accounts.f]\n#"))
    await logged(served, "settings_waiting")
    assert await signs_in(served, "f")
    served.reloader.request()
    await logged(served, "settings_changed")
    assert not await signs_in(served, "f")


async def test_a_broken_or_empty_venue_file_changes_nothing(served, tmp_path):
    for text, cause in [("", "has no accounts"), ("sead = 1", "venue.toml:1: sead: unknown")]:
        served.path.write_text(text)
        assert cause in (await logged(served, "settings_refused"))["cause"]
        assert await signs_in(served, "a")
    write_venue_file(tmp_path, {"new": {}})
    await logged(served, "settings_changed")
    assert await signs_in(served, "new")


async def test_a_fault_in_reading_the_file_does_not_stop_trading(served, tmp_path, monkeypatch):
    monkeypatch.setattr(VenueFile, "settings_to_serve", lambda _: 1 / 0)
    write_venue_file(tmp_path, {"new": {}})
    await logged(served, "settings_refused")
    assert not served.task.done()


def issue_certificate(folder, key_type=trustme.KeyType.ECDSA):
    """Writes cert.pem and key.pem, and returns a client's context that trusts only them."""
    authority, trust = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    certificate = authority.issue_cert("127.0.0.1", key_type=key_type)
    certificate.cert_chain_pems[0].write_to_path(folder / "cert.pem")
    certificate.private_key_pem.write_to_path(folder / "key.pem")
    return trust


async def shake_hands(port, trust):
    _, writer = await asyncio.open_connection("127.0.0.1", port, ssl=trust)
    writer.transport.abort()


async def test_a_renewed_certificate_is_served_and_a_broken_one_is_not(tmp_path, monkeypatch):
    monkeypatch.setattr(tls, "WATCH_SECONDS", 0.01)
    old = issue_certificate(tmp_path)
    certificate = Certificate(tmp_path / "cert.pem", tmp_path / "key.pem")
    watching = asyncio.create_task(certificate.watch())
    async with serving(tmp_path / "data", tls=certificate.context, fix_port=0) as served:
        with capture_logs() as served.logs:
            (tmp_path / "key.pem").write_text("half a key")
            await logged(served, "certificate_refused")
            await shake_hands(served.server.port, old)

            new = issue_certificate(tmp_path, trustme.KeyType.RSA)
            await logged(served, "certificate_reloaded")
            await shake_hands(served.server.port, new)
            await shake_hands(served.server.fix_port, new)
    watching.cancel()


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="SIGHUP is POSIX's")
async def test_sighup_reloads_and_trading_goes_on(tmp_path):
    files = ["--tls-cert", tmp_path / "cert.pem", "--tls-key", tmp_path / "key.pem"]
    old = issue_certificate(tmp_path)
    async with serve_process(write_venue_file(tmp_path), *files, trust=old) as served:
        await served.open()
        async with served.stream("a", "?events=false") as socket:
            await socket.ask(order("before"))
            new = issue_certificate(tmp_path)
            served.process.send_signal(signal.SIGHUP)
            await until(lambda: "settings_changed" in "".join(served.logs))
            await shake_hands(served.port, new)
            assert (await socket.ask({"type": "cancel_all"}))["counts"] == [1]


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="SIGHUP is POSIX's")
async def test_sighup_does_not_end_a_venue_that_is_still_starting(tmp_path, monkeypatch):
    # Python runs this at start-up. It sends SIGHUP just as `serve` first imports the server.
    (tmp_path / "sitecustomize.py").write_text(HANG_UP_ON_IMPORT)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    async with serve_process(write_venue_file(tmp_path)) as served:
        assert "SIGHUP sent\n" in served.logs
        await served.settle()
