import os
import re
import signal
import socket
import subprocess
import sys

import httpx
import pytest

from flexengine.cli import demo
from tests.support import cli


def start(folder, *args):
    return subprocess.Popen(
        [sys.executable, "-m", "flexengine", "demo", "--port", "0", "--no-browser", *args],
        env=os.environ | {"TMPDIR": str(folder)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def test_it_trades_on_christmas_day_and_stops_when_asked(tmp_path):
    process = start(tmp_path, "--date", "2026-12-25", "--speed", "300", "--trades", "1")
    try:
        printed, errors = process.communicate(timeout=100)
    finally:
        process.kill()
    assert (process.returncode, errors) == (0, "")
    assert "Monday 2026-12-28" in printed
    assert len(re.findall(r"Trade \d+: ", printed)) == 1
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_its_links_sign_in_and_a_signal_tidies_up(tmp_path, stop):
    process = start(tmp_path)
    try:
        links = (re.search(r"(http\S+)/#token=(\S+)", line) for line in process.stdout)
        for role, link in zip(
            ("official", "trader", "clearing"), filter(None, links), strict=False
        ):
            headers = {"Authorization": f"Bearer {link[2]}"}
            me = httpx.get(f"{link[1]}/v1/me", headers=headers, trust_env=False)
            assert me.json()["role"] == role
        assert list(tmp_path.iterdir())
        process.send_signal(stop)
        printed, errors = process.communicate(timeout=60)
    finally:
        process.kill()
    assert (process.returncode, errors, role) == (0, "", "clearing")
    assert "The demo has stopped" in printed
    assert list(tmp_path.iterdir()) == []


def test_a_taken_port_is_an_error_if_it_was_asked_for(monkeypatch):
    monkeypatch.setattr("flexengine.api.logs.configure_logging", lambda level: None)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: address already in use" in cli.refusal("demo", "--port", port)
        monkeypatch.setattr(demo, "DEFAULT_PORT", port)
        assert demo._default_port("127.0.0.1") == 0
    assert demo._default_port("127.0.0.1") == port
