"""The files in docs/deploy, checked with the programs that will read them."""

import asyncio
import json
import re
import shlex
import shutil
import ssl
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
import trustme
from structlog.testing import capture_logs
from typer.main import get_command
from websockets.exceptions import InvalidStatus

from flexengine.cli import app
from tests.support.postgres import free_port
from tests.support.served import Served, events_in, eventually, order, serving

CHECKOUT = Path(__file__).parents[2]
DEPLOY = CHECKOUT / "docs" / "deploy"

# What a distribution's own nginx.conf supplies, with every path inside the test's folder.
NGINX_MAIN = """
daemon off; master_process off; pid nginx.pid; error_log error.log; events {}
http {
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    include site.conf;
}
"""


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or pytest.skip(f"{name} is not installed")


def adapted(name, replacements):
    text = (DEPLOY / name).read_text("utf-8")
    for old, new in replacements.items():
        assert text.count(old) == 1, old
        text = text.replace(old, str(new))
    return text


def parse_serve(words):
    """The options of a `serve` command line. An unknown one raises."""
    assert words[0] == "serve"
    return get_command(app).commands["serve"].make_context("serve", words[1:]).params


def test_systemd_finds_no_fault_in_the_unit(tmp_path):
    unit = tmp_path / "flexengine.service"
    unit.write_text(adapted(unit.name, {"/opt/flexengine/bin/flexengine": sys.executable}))
    done = subprocess.run(
        [program("systemd-analyze"), "verify", unit], capture_output=True, text=True
    )
    # An unknown setting is only a warning, which names the unit.
    assert (done.returncode, re.findall(".*flexengine.*", done.stderr)) == (0, [])


def test_the_unit_serves_the_port_that_nginx_expects():
    [command] = re.findall("(?m)^ExecStart=(.*)", (DEPLOY / "flexengine.service").read_text())
    options = parse_serve(shlex.split(command)[1:])
    assert f"server {options['host']}:{options['port']};" in (DEPLOY / "nginx.conf").read_text()


def test_the_container_file_copies_what_exists_and_exposes_the_port_that_it_serves():
    text = (DEPLOY / "Containerfile").read_text()
    sources = " ".join(re.findall(r"(?m)^COPY (?!--)(.*) \S+$", text)).split()
    assert "pyproject.toml" in sources
    assert [name for name in sources if not (CHECKOUT / name).exists()] == []
    options = parse_serve(json.loads(re.search("(?m)^CMD (.*)", text)[1]))
    assert f"EXPOSE {options['port']}\n" in text


@pytest.fixture
def mistakes():
    """Changes to the site, which a test may give."""
    return {}


@pytest.fixture
async def proxied(tmp_path, mistakes):
    """A venue as a client sees it through nginx, on a port that is not the default for TLS."""
    nginx, port = program("nginx"), free_port()
    authority, trust = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(
        tmp_path / "tls.pem"
    )

    async def answers():
        with suppress(OSError):
            (await asyncio.open_connection("127.0.0.1", port))[1].close()
            return True

    async with serving(tmp_path / "data") as direct:
        replacements = {
            "127.0.0.1:8000": f"127.0.0.1:{direct.server.port}",
            "listen 443": f"listen 127.0.0.1:{port}",
            "/etc/ssl/flexengine/fullchain.pem": tmp_path / "tls.pem",
            "/etc/ssl/flexengine/privkey.pem": tmp_path / "tls.pem",
        }
        (tmp_path / "site.conf").write_text(adapted("nginx.conf", replacements | mistakes))
        (tmp_path / "nginx.conf").write_text(NGINX_MAIN)
        options = ["-p", tmp_path, "-c", "nginx.conf", "-e", "error.log"]
        process = await asyncio.create_subprocess_exec(nginx, *options)
        try:
            await eventually(answers)
            served = Served(f"https://127.0.0.1:{port}", trust)
            async with served.http:
                yield served
        finally:
            process.terminate()
            await process.wait()


async def test_a_browser_loads_the_console_and_trades_through_nginx(proxied):
    assert "<html" in (await proxied.http.get("/")).text
    await proxied.open()
    async with proxied.stream("a", origin=proxied.url) as socket:
        await socket.next("snapshot")
        await socket.ask(order("bid"))
        await proxied.do("b", **order("offer", "sell"))
        assert "trade" in [event["type"] for event in events_in(await socket.so_far())]


async def test_a_file_of_several_megabytes_gets_past_nginx(proxied):
    response = await proxied.post("a", b" " * 3_000_000, "/v1/imports")
    assert response.json()["error"] == "forbidden"


@pytest.mark.parametrize(
    ("mistakes", "event", "cause"),
    [
        ({"proxy_set_header Upgrade $http_upgrade;": ""}, "upgrade_dropped", "no Upgrade header"),
        ({"Host $http_host": "Host $host"}, "origin_refused", "lacks the page's port"),
    ],
    ids=["no Upgrade", "no port in Host"],
)
async def test_the_log_names_a_mistake_in_the_site(proxied, event, cause):
    with capture_logs() as logs, pytest.raises(InvalidStatus):
        async with proxied.stream("a", origin=proxied.url):
            pass
    [line] = logs
    assert line["event"] == event
    assert cause in line["cause"]
