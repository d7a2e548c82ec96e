import asyncio
import json
import signal
import ssl
import subprocess
import sys
from contextlib import suppress

import httpx
import pytest
import trustme
from websockets.exceptions import ConnectionClosed

from tests.support.cli import refusal, run
from tests.support.desk import CALL
from tests.support.served import (
    START,
    WAIT_SECONDS,
    eventually,
    order,
    serve_process,
    token,
    write_venue_file,
)

SEED = 7_351_946_082_113


async def test_a_trade_survives_a_kill_and_every_answer_survives_sigterm(tmp_path):
    config = write_venue_file(tmp_path)
    async with serve_process(config) as served:
        await served.open()
        await served.post("b", order("x", "sell"))
        first = (await served.post("a", order("x"))).json()
        served.process.kill()

    async with serve_process(config, port=served.port) as served:
        assert (await served.get("a", "/v1/clock"))["now"] >= "2027-01-12T09:05"
        assert (await served.post("a", order("x"))).json() == first
        answered = set()
        async with served.stream("a", "?events=false") as socket:
            for n in range(200):
                await socket.send({"ref": f"o{n}", "commands": [order(f"o{n}", price=1)]})
            answered.add((await socket.next("answer"))["ref"])
            served.process.send_signal(signal.SIGTERM)
            with suppress(ConnectionClosed):
                while True:
                    answered.add((await socket.next("answer"))["ref"])
        assert socket.connection.close_code in (1012, 4503)
        assert await asyncio.wait_for(served.process.wait(), WAIT_SECONDS) == 0
    assert "stopped" in [json.loads(line)["event"] for line in served.logs]

    async with serve_process(config) as served:
        assert {each["id"] for each in (await served.get("a", "/v1/orders"))["orders"]} == answered
        positions = (await served.get("b", "/v1/positions"))["positions"]
    assert positions == [{"account": "b", "symbol": CALL, "quantity": -10}]


async def test_tls_token_commands_and_logs(tmp_path):
    async def signs_in():
        response = await served.http.get("/v1/me", headers={"Authorization": f"Bearer {added}"})
        return response.status_code == 200

    authority, trust = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    certificate = authority.issue_cert("127.0.0.1")
    certificate.cert_chain_pems[0].write_to_path(tmp_path / "cert.pem")
    certificate.private_key_pem.write_to_path(tmp_path / "key.pem")
    config = write_venue_file(tmp_path, seed=SEED)
    args = ["--tls-cert", tmp_path / "cert.pem", "--tls-key", tmp_path / "key.pem"]
    args += ["--fix-port", 0, "--log-level", "debug", "--products", "le,HE"]

    async with serve_process(config, *args, trust=trust) as served:
        assert len((await served.get("a", "/v1/products"))["products"]) == 2
        with pytest.raises(httpx.TransportError):
            await served.http.get(f"http://127.0.0.1:{served.port}/healthz")
        _, fix = await asyncio.open_connection("127.0.0.1", served.fix_port, ssl=trust)
        fix.close()
        reader, malformed = await asyncio.open_connection("127.0.0.1", served.port, ssl=trust)
        malformed.write(f"{token('b')}\r\n\r\n".encode())
        assert b" 400 " in await reader.readline()
        malformed.close()

        added = run("token", "add", "new", "--config", config).stdout.strip()
        await eventually(signs_in)
        async with served.stream(None, f"?token={token('c')}") as mistaken:
            await mistaken.send(token("c"))
            assert await mistaken.ending() == ("invalid", 4422)
        async with served.stream("a") as socket:
            await socket.next("snapshot")
            run("token", "revoke", "a", "--config", config)
            assert await socket.ending() == ("unauthorized", 4401)

    lines = [json.loads(line) for line in served.logs]
    assert "uvicorn.error" in {line["logger"] for line in lines}
    assert not [line for line in lines if line["level"] == "error"]
    secrets = [added, str(SEED), *map(token, "abc")]
    assert not [each for each in secrets if each in "".join(served.logs)]


def test_the_environment_names_the_journal_if_no_flag_does(tmp_path, monkeypatch):
    monkeypatch.setenv("FLEXENGINE_JOURNAL", "mysql:///x")
    assert "should start with postgresql://" in refusal(
        "serve", "--config", write_venue_file(tmp_path)
    )


def test_a_damaged_journal_is_an_error_and_not_a_traceback(tmp_path, monkeypatch):
    monkeypatch.setenv("FLEXENGINE_JOURNAL", "mysql:///outranked-by-the-flag")
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "journal.sqlite").write_bytes(b"not a database" * 100)
    args = ["--config", write_venue_file(tmp_path), "--port", "0", "--start", START]
    args += ["--data", tmp_path / "data"]
    result = subprocess.run(
        [sys.executable, "-m", "flexengine", "serve", *args],
        capture_output=True,
        text=True,
        timeout=WAIT_SECONDS,
    )
    assert result.returncode == 2
    assert result.stderr.startswith("error: ")
    assert str(tmp_path / "data") in result.stderr


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["--speed", 60], "--speed is for a sandbox clock"),
        (["--start", "12/01/2027"], "--start: '12/01/2027' is not a date and time"),
        (["--start", "1999-01-01"], "--start: should be between 2000 and 2099"),
        (["--start", START, "--speed", 0], "speed: should be above 0"),
        (["--products", "LE,LB"], "unknown product 'LB'; did you mean 'LBS'?"),
        (["--journal", "mysql://u:secret@db/x"], "a journal's URL should start with postgresql://"),
        (["--journal", "mysql:///x", "--data", "d"], "a journal's URL should start with"),
        (["--config", "absent.toml"], "absent.toml: there is no such file; give --config FILE"),
        (["--tls-key", __file__], "--tls-key needs --tls-cert"),
        (["--tls-cert", "absent.pem"], "absent.pem: cannot be read"),
        (["--tls-cert", __file__], "--tls-cert and --tls-key should be a PEM certificate"),
    ],
)
def test_a_bad_option_is_named_before_anything_starts(tmp_path, args, cause):
    config = write_venue_file(tmp_path)
    assert refusal("serve", "--config", config, "--port", 0, *args).startswith(cause)
    assert list(tmp_path.iterdir()) == [config]
