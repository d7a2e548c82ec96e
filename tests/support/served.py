"""A served venue on real loopback sockets: in this process, or as `flexengine serve`.

async with serving(tmp_path) as venue:
    await venue.do("a", "submit_rfq", id="r", series=CALL, quantity=20)
    await venue.advance(minutes=5)
"""

import asyncio
import json
import sys
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from functools import cache

import httpx
import tomlkit
from websockets.asyncio.client import connect

from flexengine.core.codec import decode_json, encode
from flexengine.server import Server
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import hash_token
from tests.support.desk import CALL, TRADERS

START = "2027-01-12 09:00"
WAIT_SECONDS = 60

_default_trust = cache(httpx.create_ssl_context)


def token(account):
    return f"token-{hash_token(account)[:20]}"


def bearer(account):
    return {"Authorization": f"Bearer {token(account)}"}


def venue_fields(accounts=None, **fields):
    """The traders `a` to `f`, `official`, `clearing`, and any others, each with its `token`."""
    named = {name: {} for name in TRADERS}
    named |= {role: {"role": role} for role in ("official", "clearing")} | (accounts or {})
    keyed = {name: {"token_sha256": hash_token(token(name))} | each for name, each in named.items()}
    return {"seed": 1, **fields, "accounts": keyed}


def venue_settings(accounts=None, **fields):
    return VenueSettings.model_validate(venue_fields(accounts, **fields))


def write_venue_file(folder, accounts=None, **fields):
    path = folder / "venue.toml"
    path.write_text(tomlkit.dumps(venue_fields(accounts, **fields)), encoding="utf-8")
    return path


def order(id, side="buy", price="2.5", quantity=10):
    fields = {"id": id, "series": CALL, "side": side, "price": price, "quantity": quantity}
    return {"type": "place_order", **fields}


def events_in(frames):
    return [event for frame in frames if frame["type"] == "events" for event in frame["events"]]


async def eventually(check):
    """Waits until an async function returns something true, and returns that."""
    async with asyncio.timeout(WAIT_SECONDS):
        while not (result := await check()):  # noqa: ASYNC110
            await asyncio.sleep(0.02)
    return result


class Socket:
    """A stream's frames as plain data."""

    def __init__(self, connection):
        self.connection = connection

    async def send(self, frame):
        await self.connection.send(frame if isinstance(frame, str) else encode(frame).decode())

    async def next(self, *types):
        """The next frame of one of these types, or else the next that is not a heartbeat."""
        async with asyncio.timeout(WAIT_SECONDS):
            while True:
                frame = decode_json(await self.connection.recv())
                if frame["type"] in types if types else frame["type"] != "heartbeat":
                    return frame

    async def ask(self, frame):
        await self.send(frame)
        return await self.next("answer", "error")

    async def so_far(self):
        """The frames not yet read, up to all that the venue has published."""
        await self.send({"ref": "so far", "commands": []})
        frames = []
        while (frame := await self.next()).get("ref") != "so far":
            frames.append(frame)
        return frames

    async def ending(self):
        """The venue's reason for closing, and its close code."""
        frame = await self.next("error")
        await asyncio.wait_for(self.connection.wait_closed(), WAIT_SECONDS)
        return frame["error"], self.connection.close_code


class Served:
    """Talks to a venue as any account. It has a `server`, or a `process` and its `logs`."""

    def __init__(self, url, trust=None):
        self.url = url
        self._tls = {"ssl": trust} if trust else {}
        self.http = httpx.AsyncClient(
            base_url=url, timeout=WAIT_SECONDS, trust_env=False, verify=trust or _default_trust()
        )

    async def get(self, account, path, /, **params):
        response = await self.http.get(path, params=params or None, headers=bearer(account))
        assert response.status_code == 200, response.text
        return decode_json(response.content)

    async def post(self, account, body, path="/v1/commands"):
        content = body if isinstance(body, bytes | str) else encode(body)
        return await self.http.post(path, content=content, headers=bearer(account))

    async def send(self, sender, type, **fields):
        """The events of one command."""
        response = await self.post(sender, {"type": type, **fields})
        assert response.status_code == 200, response.text
        return response.json()["events"]

    async def do(self, sender, type, **fields):
        events = await self.send(sender, type, **fields)
        assert not [event for event in events if event["type"] == "rejected"], events
        return events

    async def clock(self, **change):
        response = await self.post("official", change, "/v1/clock")
        assert response.status_code == 200, response.text
        return response.json()

    async def advance(self, **span):
        return await self.clock(advance_seconds=timedelta(**span).total_seconds())

    async def settle(self, future="LEG27", price=230, date="2027-01-11"):
        await self.do("clearing", "set_settlement", future=future, price=price, date=date)

    async def open(self, series=CALL):
        """Settles LEG27 for the day before START, and takes a series through its interval."""
        await self.settle()
        await self.do("f", "submit_rfq", id=f"open {series}", series=series, quantity=1000)
        await self.advance(minutes=5)

    @asynccontextmanager
    async def stream(self, account, query="", **options):
        """With no account, it sends no header."""
        url = f"ws{self.url.removeprefix('http')}/v1/stream{query}"
        defaults = {"max_size": None, "max_queue": None, "open_timeout": WAIT_SECONDS}
        defaults |= {"additional_headers": bearer(account) if account else {}, **self._tls}
        async with connect(url, proxy=None, **defaults | options) as connection:
            yield Socket(connection)


@asynccontextmanager
async def serving(data, settings=None, *, start=START, paused=True, trust=None, **options):
    """On a paused sandbox clock, unless told otherwise. `options` are the Server's."""
    moment = start and datetime.fromisoformat(start)
    settings = settings or venue_settings()
    async with Server(settings, data=data, start=moment, paused=paused, **options) as server:
        served = Served(server.url, trust)
        served.server = server
        async with served.http:
            yield served


@asynccontextmanager
async def serve_process(config, *args, start=START, port=0, trust=None):
    """`flexengine serve`, until the block ends. It has `port` and `fix_port` too."""
    args = ["--config", config, "--port", port, *(["--start", start] if start else []), *args]
    command = [sys.executable, "-m", "flexengine", "serve", *map(str, args)]
    process = await asyncio.create_subprocess_exec(*command, stderr=asyncio.subprocess.PIPE)
    logs, announced = [], asyncio.get_running_loop().create_future()
    reading = asyncio.create_task(_read_logs(process.stderr, logs, announced))
    try:
        line = await asyncio.wait_for(announced, WAIT_SECONDS)
        served = Served(line["url"], trust)
        served.process, served.logs = process, logs
        served.port, served.fix_port = httpx.URL(line["url"]).port, line["fix_port"]
        async with served.http:
            yield served
    finally:
        if process.returncode is None:
            process.kill()
        await process.wait()
        await reading


async def _read_logs(stream, logs, announced):
    async for line in stream:
        logs.append(line.decode())
        if b'"event": "serving"' in line and not announced.done():
            announced.set_result(json.loads(line))
    if not announced.done():
        announced.set_exception(AssertionError("it did not start:\n" + "".join(logs)))
