"""Real `flexengine serve` processes, and clients that trade on them and remember every answer."""

import asyncio
import json
import subprocess
import sys
from collections import Counter
from contextlib import asynccontextmanager, suppress
from itertools import count

import httpx
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from flexengine.journal import journal_at
from flexengine.journal.records import ORIGIN
from flexengine.journal.verifying import verify
from flexengine.venue.tokens import hash_token
from tests.support.desk import CALL
from tests.support.venues import until

TRADERS = ("a", "b", "c")
_FRAME = 10
_MOST_FRAMES = 100_000


def write_venue_file(folder):
    """Each account's token is its name."""
    roles = dict.fromkeys(TRADERS, "trader") | {"official": "official"}
    tables = [
        f'[accounts.{name}]\nrole = "{role}"\ntoken_sha256 = "{hash_token(name)}"\n'
        for name, role in roles.items()
    ]
    (folder / "venue.toml").write_text("\n".join(tables))


def _bearer(account):
    return {"Authorization": f"Bearer {account}"}


class Served:
    def __init__(self, process, log):
        self.process, self.log, self.url = process, log, None

    def logged(self, event):
        lines = [line for line in self.log.read_text().split("\n")[:-1] if line.startswith("{")]
        return [entry for entry in map(json.loads, lines) if entry["event"] == event]

    async def request(self, method, path, body=None, account="official"):
        async with httpx.AsyncClient(verify=False, trust_env=False, timeout=30) as http:
            return await http.request(method, self.url + path, json=body, headers=_bearer(account))

    async def is_ready(self):
        return (await self.request("GET", "/healthz")).status_code == 200

    async def open_series(self):
        rfq = {"type": "submit_rfq", "id": "r", "series": CALL, "quantity": 10}
        (await self.request("POST", "/v1/commands", rfq, "a")).raise_for_status()
        (await self.request("POST", "/v1/clock", {"advance_seconds": 300})).raise_for_status()


@asynccontextmanager
async def serving(folder, *options):
    """It ends with SIGKILL."""
    log = folder / f"serve-{len(list(folder.glob('*.log')))}.log"
    arguments = ["--config", folder / "venue.toml", "--port", "0", "--start", "2027-01-12 09:15"]
    with log.open("w") as output:
        process = subprocess.Popen(  # noqa: ASYNC220
            [sys.executable, "-m", "flexengine", "serve", *arguments, *options],
            stdout=output,
            stderr=output,
        )
    try:
        served = Served(process, log)
        await until(lambda: served.logged("serving") or process.poll() is not None, 90)
        assert process.poll() is None, log.read_text()
        served.url = served.logged("serving")[0]["url"]
        yield served
    finally:
        process.kill()
        process.wait()


class Load:
    """Clients that try each of `urls` in turn, and send again whatever was not answered."""

    def __init__(self):
        self.urls = []
        self.answers = Counter()
        self.resent = 0
        self._sent = set()
        self._told = []
        self._stopping = False

    async def __aenter__(self):
        self._traders = [asyncio.create_task(self._trade(name)) for name in TRADERS]
        self._watcher = asyncio.create_task(self._watch())
        return self

    async def __aexit__(self, *_):
        for task in (*self._traders, self._watcher):
            task.cancel()
        await asyncio.wait([*self._traders, self._watcher])

    async def answered(self, served, frames):
        goal = self.answers[served.url] + frames
        await until(lambda: self.answers[served.url] >= goal or self._raise_any_failure(), 60)

    async def finish(self):
        """Returns once every frame has had its answer."""
        self._stopping = True
        await asyncio.wait_for(asyncio.gather(*self._traders), 60)

    async def check(self, place):
        """Nothing told is lost, nothing retried is doubled, and `seq` has no gap."""
        self._raise_any_failure()
        async with journal_at(place) as journal:
            last = (await verify(journal)).records
            pages = [page async for page in journal.pages(ORIGIN, last)]
        events = [e for page in pages for record in page for e in json.loads(record.events)]
        assert [event["seq"] for event in events] == list(range(1, len(events) + 1))
        for frame in self._told:
            for told in json.loads(frame)["events"]:
                recorded = events[told["seq"] - 1]
                assert told.items() <= recorded.items() or told["type"] == "interval_ended"
        kinds = ("order_accepted", "rejected")
        placed = Counter(e["id"] for e in events if e["type"] == "order_accepted")
        assert set(placed.values()) == {1}
        assert {e["id"] for e in events if e["type"] in kinds} == self._sent
        assert any(event["type"] == "trade" for event in events)
        return len(self._sent)

    def _raise_any_failure(self):
        for task in (*self._traders, self._watcher):
            if task.done():
                task.result()

    async def _connections(self, account, query):
        for attempt in count():
            await asyncio.sleep(0.01)
            if self.urls:
                url = self.urls[attempt % len(self.urls)]
                stream = f"ws{url.removeprefix('http')}/v1/stream{query}"
                headers = _bearer(account)
                yield url, connect(stream, additional_headers=headers, proxy=None, **_IMPATIENT)

    async def _trade(self, account):
        """Two frames are in flight, so that a kill finds them at different stages."""
        waiting, numbers = {}, iter(range(_MOST_FRAMES))
        async for url, connecting in self._connections(account, "?events=false"):
            with suppress(OSError, WebSocketException):
                async with connecting as socket:
                    for frame in waiting.values():
                        await socket.send(frame)
                    again = set(waiting)
                    while waiting or not self._stopping:
                        while len(waiting) < 2 and not self._stopping:
                            number = next(numbers)
                            waiting[number] = self._frame(account, number)
                            await socket.send(waiting[number])
                        text = await asyncio.wait_for(socket.recv(), 2)
                        reply = json.loads(text)
                        if reply["type"] == "error":
                            assert reply["error"] == "unavailable", reply
                            break
                        if reply["type"] == "answer":
                            del waiting[reply["ref"]]
                            self._told.append(text)
                            self.answers[url] += 1
                            self.resent += reply["ref"] in again
                    else:
                        return

    async def _watch(self):
        async for _, connecting in self._connections("official", ""):
            with suppress(OSError, WebSocketException):
                async with connecting as socket:
                    while True:
                        text = await asyncio.wait_for(socket.recv(), 2)
                        if json.loads(text)["type"] == "events":
                            self._told.append(text)

    def _frame(self, account, number):
        ids = [f"{account}-{number}-{place}" for place in range(_FRAME)]
        self._sent.update(ids)
        side = "buy" if (number + TRADERS.index(account)) % 2 else "sell"
        terms = {"type": "place_order", "series": CALL, "side": side, "quantity": 10, "price": "2"}
        return json.dumps({"ref": number, "commands": [terms | {"id": id} for id in ids]})


# A frozen venue takes connections, and answers none.
_IMPATIENT = {"open_timeout": 0.5, "close_timeout": 0, "max_size": None}
