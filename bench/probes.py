"""One command at a time, sent on a fixed timetable whatever the server does.

A latency runs from when the command was due, not from when it left, so a stall counts against
every command that it delayed. An event loop's timers are too coarse for this, and so is
parsing as we go: a probe uses a bare socket, and reads what it received afterwards.
"""

import gc
import select
import socket
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count

from websockets.client import ClientProtocol
from websockets.frames import Frame as WebSocketFrame
from websockets.frames import Opcode
from websockets.uri import parse_uri

from bench.load import fields_of
from bench.market import SERIES, TICK, trader
from bench.measure import require
from bench.servers import HOST, PATIENCE_SECONDS, Server, token
from bench.workloads import LOT, MID_TICKS, Step
from flexengine.core.codec import decode_json, encode
from flexengine.fix.codec.framing import Frame, FrameReader, Pairs, add_framing, join_fields

_ACCOUNT = trader(0)
_CHUNK_BYTES = 1 << 20
_QUIET_SECONDS = 0.05

_orders = count(1)


class Probe(ABC):
    """It places an order, cancels it, and so on."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection((HOST, port), PATIENCE_SECONDS)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    @abstractmethod
    def sign_in(self) -> None: ...

    @abstractmethod
    def message(self, step: Step) -> bytes: ...

    @abstractmethod
    def answers_in(self, data: bytes) -> int: ...

    def latencies(self, rate: int, seconds: float) -> list[float]:
        with self._socket:
            messages = [self.message(step) for step in _steps(round(rate * seconds / 2))]
            self.sign_in()
            self._socket.setblocking(False)
            gc.disable()
            try:
                start = time.perf_counter()
                arrivals = self._exchange(messages, start, rate)
            finally:
                gc.enable()
        return [arrival - (start + index / rate) for index, arrival in enumerate(arrivals)]

    def _exchange(self, messages: list[bytes], start: float, rate: int) -> list[float]:
        chunks: list[tuple[float, bytes]] = []
        arrivals: list[float] = []
        unsent, due = bytearray(), 0
        while len(arrivals) < len(messages):
            elapsed = time.perf_counter() - start
            require(elapsed < len(messages) / rate + PATIENCE_SECONDS, "answers are missing")
            while due < len(messages) and due / rate <= elapsed:
                unsent += messages[due]
                due += 1
            with suppress(BlockingIOError):
                del unsent[: self._socket.send(unsent) if unsent else 0]
            more = due < len(messages)
            wait = max(start + due / rate - time.perf_counter(), 0) if more else _QUIET_SECONDS
            ready = select.select([self._socket], [self._socket] if unsent else [], [], wait)
            if ready[0]:
                chunks.append((time.perf_counter(), self._receive()))
            elif not more and not unsent:
                arrivals += [when for when, data in chunks for _ in range(self.answers_in(data))]
                chunks.clear()
        return arrivals

    def _receive(self) -> bytes:
        data = self._socket.recv(_CHUNK_BYTES)
        require(bool(data), "the server closed the connection")
        return data


def _steps(pairs: int) -> Iterator[Step]:
    for _ in range(pairs):
        number = next(_orders)
        step = Step("place", number, 0, True, MID_TICKS - number % 50, LOT)
        yield step
        yield step._replace(action="cancel")


class WebSocketProbe(Probe):
    def __init__(self, server: Server) -> None:
        super().__init__(server.port)
        self._protocol = ClientProtocol(
            parse_uri(f"ws://{HOST}:{server.port}/v1/stream?events=false")
        )

    def sign_in(self) -> None:
        request = self._protocol.connect()
        request.headers["Authorization"] = f"Bearer {token(_ACCOUNT)}"
        self._protocol.send_request(request)
        self._socket.sendall(b"".join(self._protocol.data_to_send()))
        while not self._frames(self._receive()):
            pass

    def message(self, step: Step) -> bytes:
        text = encode({"ref": step.order, "commands": [fields_of(step)]})
        return WebSocketFrame(Opcode.TEXT, text).serialize(mask=True)

    def answers_in(self, data: bytes) -> int:
        answers = [f for f in map(decode_json, self._frames(data)) if f["type"] != "heartbeat"]
        for answer in answers:
            accepted = answer["type"] == "answer" and answer["events"][0]["type"] != "rejected"
            require(accepted, f"a command was refused: {answer}")
        return len(answers)

    def _frames(self, data: bytes) -> list[bytes]:
        self._protocol.receive_data(data)
        frames = (e for e in self._protocol.events_received() if isinstance(e, WebSocketFrame))
        return [bytes(frame.data) for frame in frames if frame.opcode is Opcode.TEXT]


class FixProbe(Probe):
    def __init__(self, server: Server) -> None:
        super().__init__(server.fix_port)
        self._reader = FrameReader(_CHUNK_BYTES)
        self._numbers = count(1)
        self._now = f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}"
        self._logon = self._sealed(
            "A", [(98, "0"), (108, "30"), (141, "Y"), (554, token(_ACCOUNT))]
        )

    def sign_in(self) -> None:
        self._socket.sendall(self._logon)
        while not (replies := self._messages(self._receive())):
            pass
        require(replies[0][35] == "A", f"the logon was refused: {replies[0]}")

    def message(self, step: Step) -> bytes:
        common = [(55, SERIES), (54, "1"), (38, str(step.quantity)), (60, self._now)]
        if step.action == "cancel":
            return self._sealed("F", [(41, f"p{step.order}"), (11, f"c{step.order}"), *common])
        price = [(40, "2"), (44, str(step.ticks * TICK))]
        return self._sealed("D", [(11, f"p{step.order}"), *common, *price])

    def answers_in(self, data: bytes) -> int:
        answers = [each for each in self._messages(data) if each[35] not in ("0", "R", "f")]
        for answer in answers:
            require(answer[35] == "8" and answer.get(150) != "8", f"it was refused: {answer}")
        return len(answers)

    def _sealed(self, kind: str, body: Pairs) -> bytes:
        header = [(35, kind), (34, str(next(self._numbers))), (49, _ACCOUNT), (52, self._now)]
        return add_framing(join_fields([*header, (56, "FLEX"), *body]))

    def _messages(self, data: bytes) -> list[dict[int, str]]:
        return [dict(each.pairs) for each in self._reader.feed(data) if isinstance(each, Frame)]
