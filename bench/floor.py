"""The floor: the venue's server stack with no engine. It parses, group-commits and answers.

`python -m bench.floor FOLDER PORT FIX_PORT`
"""

import asyncio
import sqlite3
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import cast

import uvloop
from fastapi import FastAPI

from flexengine.api.transport.listener import Handlers, Listener
from flexengine.api.transport.websocket import WebSocketConnection
from flexengine.core.codec import decode_json, encode
from flexengine.fix.codec.framing import Frame, FrameReader, add_framing, join_fields
from flexengine.venue.settings import Limits


class _Journal:
    """As durable as the venue's: one synced SQLite commit for all that came during the last."""

    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
            self._db.execute(f"PRAGMA {pragma}")
        self._db.execute("CREATE TABLE records (data BLOB)")
        self._thread = ThreadPoolExecutor(1)
        self._waiting: list[tuple[bytes, Callable[[], None]]] = []
        self._busy = False

    def add(self, data: bytes, when_durable: Callable[[], None]) -> None:
        self._waiting.append((data, when_durable))
        if not self._busy:
            self._busy = True
            asyncio.get_running_loop().call_soon(self._commit)

    def _commit(self) -> None:
        batch, self._waiting = self._waiting, []
        self._busy = bool(batch)
        if batch:
            insert = "INSERT INTO records VALUES (?)", [b"".join(data for data, _ in batch)]
            loop = asyncio.get_running_loop()
            writing = loop.run_in_executor(self._thread, self._db.execute, *insert)
            writing.add_done_callback(partial(self._written, [then for _, then in batch]))

    def _written(self, waiting: list[Callable[[], None]], done: "asyncio.Future[object]") -> None:
        done.result()
        for when_durable in waiting:
            when_durable()
        self._commit()


def _handlers(journal: _Journal) -> Handlers:
    app = FastAPI()

    @app.get("/healthz")
    async def health() -> None:
        pass

    async def stream(peer: WebSocketConnection, _: object) -> None:
        peer.send_frames([b'{"type":"heartbeat"}'])
        while (text := await peer.next_frame()) is not None:
            frame = decode_json(text)
            answer = encode({"type": "answer", "ref": frame["ref"], "events": frame["commands"]})
            journal.add(answer, partial(peer.send_frames, [answer]))

    return Handlers(app, stream)


class _Fix(asyncio.Protocol):
    def __init__(self, journal: _Journal) -> None:
        self._journal = journal
        self._reader = FrameReader(Limits().message_bytes)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast("asyncio.Transport", transport)

    def data_received(self, data: bytes) -> None:
        for frame in self._reader.feed(data):
            assert isinstance(frame, Frame)
            kind = "A" if frame.pairs[0] == (35, "A") else "8"
            answer = add_framing(join_fields([(35, kind), *frame.pairs[1:]]))
            self._journal.add(answer, partial(self._transport.write, answer))


async def _serve(folder: Path, port: int, fix_port: int) -> None:
    journal, limits = _Journal(folder / "floor.sqlite"), Limits()
    fix = await asyncio.get_running_loop().create_server(
        lambda: _Fix(journal), "127.0.0.1", fix_port
    )
    listener = Listener(_handlers(journal), lambda: limits)
    await listener.start("127.0.0.1", port, None)
    await fix.serve_forever()


if __name__ == "__main__":
    uvloop.run(_serve(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])))
