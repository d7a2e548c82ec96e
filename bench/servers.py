"""`flexengine serve` and the floor, each as a process of its own on the loopback."""

import hashlib
import os
import resource
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import httpx
import tomlkit

from bench.market import INTERVAL, ROOMY, SERIES, START, trader
from bench.measure import Unavailable, WrongResult, require
from flexengine.contracts.times import DAY

HOST = "127.0.0.1"
TRADERS = 110
PATIENCE_SECONDS = 120
FUTURES = {"LEG27": 230, "HEG27": 85}


def token(account: str) -> str:
    return f"benchmark-{account}"


def rfqs_for(series: list[str]) -> list[dict[str, Any]]:
    return [{"type": "submit_rfq", "id": each, "series": each, "quantity": 10} for each in series]


class Server:
    def __init__(self, folder: Path, environment: dict[str, str] | None = None) -> None:
        self.folder = folder
        self._environment = environment
        with socket.create_server((HOST, 0)) as one, socket.create_server((HOST, 0)) as other:
            self.port, self.fix_port = one.getsockname()[1], other.getsockname()[1]
        self._http = httpx.Client(
            base_url=f"http://{HOST}:{self.port}", timeout=PATIENCE_SECONDS, trust_env=False
        )
        self._log = folder / "log"
        self.arguments: list[object] = []

    def start(self) -> None:
        with self._log.open("w") as log:
            command = [sys.executable, "-m", *map(str, self.arguments)]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=self._environment)

    def wait_for(self, status: int) -> None:
        """Until /healthz gives it: 200 when it trades, and 503 as a standby."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(httpx.TransportError):
                if self._http.get("/healthz").status_code == status:
                    return
            time.sleep(0.02)
        raise WrongResult(f"the server did not become ready:\n{self._log.read_text()}")

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait(PATIENCE_SECONDS)

    def call(self, account: str, path: str, body: object = None) -> httpx.Response:
        method = "GET" if body is None else "POST"
        headers = {"Authorization": f"Bearer {token(account)}"}
        response = self._http.request(method, path, json=body, headers=headers)
        require(response.is_success, f"{path}: {response.text}")
        return response

    def send(self, account: str, commands: list[dict[str, Any]]) -> None:
        for start in range(0, len(commands), 1_000):
            answer = self.call(account, "/v1/commands", commands[start : start + 1_000]).json()
            for event in answer["events"]:
                require(event["type"] != "rejected", f"a command was refused: {event}")

    def metric(self, name: str) -> float:
        lines = self.call("official", "/metrics").text.splitlines()
        return next(float(line.split()[1]) for line in lines if line.startswith(f"{name} "))

    def cpu_seconds(self) -> float:
        """Of all its threads, and of the processes that have written its snapshots."""
        fields = self._status("stat").rpartition(")")[2].split()
        return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")

    def resident_bytes(self) -> int:
        return int(self._status("statm").split()[1]) * os.sysconf("SC_PAGE_SIZE")

    def cap_address_space(self, most: int) -> None:
        if sys.platform != "linux":
            raise Unavailable("capping a server's memory needs Linux")
        resource.prlimit(self.process.pid, resource.RLIMIT_AS, (most, most))

    def journal_bytes(self) -> int:
        """The size of the whole database: records, their index and snapshots."""
        address = f"{(self.folder / 'data' / 'journal.sqlite').as_uri()}?mode=ro"
        with closing(sqlite3.connect(address, uri=True)) as database:
            query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            return int(database.execute(query).fetchone()[0])

    def _status(self, name: str) -> str:
        if sys.platform != "linux":
            raise Unavailable("reading a server's CPU time and memory needs Linux")
        return Path("/proc", str(self.process.pid), name).read_text()

    def now(self) -> datetime:
        return datetime.fromisoformat(self.call("official", "/v1/clock").json()["now"])

    def clock(self, **changes: object) -> None:
        self.call("official", "/v1/clock", changes)

    def go_to(self, moment: datetime) -> None:
        self.clock(advance_seconds=max((moment - self.now()).total_seconds(), 0))

    def request_quotes(self, series: list[str]) -> None:
        yesterday = str(self.now().date() - DAY)
        for future in sorted({symbol.partition("-")[0] for symbol in series}):
            settlement = {"future": future, "price": FUTURES[future], "date": yesterday}
            self.send("clearing", [{"type": "set_settlement", **settlement}])
        self.send(trader(0), rfqs_for(series))

    def open(self, *series: str) -> None:
        self.request_quotes(list(series or [SERIES]))
        self.clock(advance_seconds=INTERVAL.total_seconds())


@contextmanager
def venue(
    *options: str, fix: bool = False, status: int = 200, environment: dict[str, str] | None = None
) -> Iterator[Server]:
    """With the release's `environment`, it is the release's venue."""
    with tempfile.TemporaryDirectory(prefix="flexengine-bench-") as name:
        server, config = Server(Path(name), environment), Path(name, "venue.toml")
        config.write_text(_venue_file(), encoding="utf-8")
        server.arguments = ["flexengine", "serve", "--config", config, "--data", Path(name, "data")]
        server.arguments += ["--fix-port", server.fix_port] * fix
        server.arguments += ["--port", server.port, "--start", f"{START:%Y-%m-%d %H:%M}", *options]
        yield from _running(server, status)


@contextmanager
def floor() -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="flexengine-bench-") as name:
        server = Server(Path(name))
        server.arguments = ["bench.floor", name, server.port, server.fix_port]
        yield from _running(server, 200)


def _running(server: Server, status: int) -> Iterator[Server]:
    server.start()
    try:
        server.wait_for(status)
        yield server
    finally:
        server.kill()


def _venue_file() -> str:
    roles = {trader(number): "trader" for number in range(TRADERS)}
    roles |= {"official": "official", "clearing": "clearing"}
    accounts: dict[str, dict[str, object]] = {
        name: {"role": role, "token_sha256": hashlib.sha256(token(name).encode()).hexdigest()}
        for name, role in roles.items()
    }
    accounts[trader(0)]["fix"] = {"comp_id": trader(0)}
    products = {future[:-3]: ROOMY for future in FUTURES}
    return tomlkit.dumps({"seed": 1, "products": products, "accounts": accounts})
