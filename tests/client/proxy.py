"""A loopback TCP proxy that cuts or silences the connections through it."""

import asyncio
from contextlib import suppress
from math import inf
from urllib.parse import urlsplit


class Proxy:
    """`allowance()` gives the bytes, both ways together, that each new connection may carry."""

    def __init__(self, target=None, allowance=lambda: inf):
        self.target = target
        self.allowance = allowance
        self.cuts = 0
        self.connections = 0
        self._next_cut = None
        self._frozen = False
        self._lines = set()
        self._tasks = set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.cut()
        await asyncio.gather(*self._tasks)

    def cut(self):
        for line in self._lines:
            line.cut()

    def cut_after(self, count):
        """Each connection, present or the next, may carry this many more bytes."""
        for line in self._lines:
            line.left = count + 1
        self._next_cut = None if self._lines else count + 1

    def silence(self, *, up=True, down=True):
        """Present connections stay open, and lose whatever they are given."""
        for line in self._lines:
            line.deaf = {"up": up, "down": down}

    def freeze(self):
        """Like a stopped process: connections, new ones too, are accepted and never answered."""
        self._frozen = True
        self.silence()

    async def _serve(self, reader, writer):
        self._tasks.add(asyncio.current_task())
        try:
            if self.target is None:
                raise ConnectionRefusedError
            far_reader, far_writer = await asyncio.open_connection(
                "127.0.0.1", urlsplit(self.target).port
            )
        except OSError:
            writer.transport.abort()
            return
        self.connections += 1
        line = _Line([writer, far_writer], self._next_cut or self.allowance())
        self._next_cut = None
        self._lines.add(line)
        if self._frozen:
            self.silence()
        await asyncio.gather(
            line.carry("up", reader, far_writer), line.carry("down", far_reader, writer)
        )
        self._lines.discard(line)
        self.cuts += line.left <= 0


class _Line:
    def __init__(self, writers, allowance):
        self.writers = writers
        self.left = allowance
        self.deaf = {"up": False, "down": False}

    def cut(self):
        for writer in self.writers:
            writer.transport.abort()

    async def carry(self, way, reader, writer):
        with suppress(OSError):
            while self.left > 0 and (data := await reader.read(65536)):
                if not self.deaf[way]:
                    writer.write(data[: min(len(data), max(self.left, 0))])
                    self.left -= len(data)
        self.cut()
