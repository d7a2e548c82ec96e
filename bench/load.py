"""Clients that each send a frame of commands, wait for its durable answer, and send the next."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack
from dataclasses import dataclass, field
from itertools import chain, islice, pairwise

from websockets.asyncio.client import ClientConnection, connect

from bench.market import FRAME_COMMANDS, SERIES, TICK, trader
from bench.measure import require
from bench.servers import HOST, PATIENCE_SECONDS, Server, token
from bench.workloads import RESTING, Step, design_mix
from flexengine.core.codec import encode

CLIENTS = 10

# Each account's frames.
Frames = dict[str, list[bytes]]


@dataclass
class Answers:
    began: float
    times: list[float] = field(default_factory=list)
    frames: list[bytes] = field(default_factory=list)

    @property
    def commands(self) -> int:
        return len(self.frames) * FRAME_COMMANDS

    @property
    def rate(self) -> float:
        return self.commands / (self.times[-1] - self.began)

    @property
    def longest_gap_seconds(self) -> float:
        return max(later - earlier for earlier, later in pairwise([self.began, *self.times]))

    def count(self, text: bytes) -> int:
        return sum(frame.count(text) for frame in self.frames)

    def check_traded(self) -> None:
        """Clients race, so a few cancel what has just filled. Nothing else may be refused."""
        refused = self.count(b'"rejected"')
        require(refused == self.count(b'"unknown_order"'), "the venue refused the load")
        require(refused < self.commands / 5, "too much of the load was refused")
        require(self.count(b'"type":"trade"') > 0, "nothing traded")


def fields_of(step: Step, series: str = SERIES) -> dict[str, object]:
    """With a `request_id`, as our own client would send. Its `@` stands for a day."""
    id = f"{series[0]}{step.order}"
    if step.action == "cancel":
        return {"type": "cancel_order", "request_id": f"@c{id}", "id": id}
    return {
        "type": "place_order",
        "request_id": f"@p{id}",
        "id": id,
        "series": series,
        "side": "buy" if step.buys else "sell",
        "quantity": step.quantity,
        "price": step.ticks * TICK,
    }


def slices(
    commands: int, parts: int, *, series: str = SERIES, resting: int = RESTING
) -> Iterator[Frames]:
    """The frames that build the book, and then `parts` slices of the core's first workload."""
    workload = design_mix(commands * parts, resting=resting, accounts=CLIENTS)
    left = {trader(number): list[Step]() for number in range(CLIENTS)}
    steps = iter(workload.steps)
    for part in chain([workload.opening], (islice(steps, commands) for _ in range(parts))):
        for step in part:
            left[trader(step.account)].append(step)
        yield {account: _whole_frames(waiting, series) for account, waiting in left.items()}


def _whole_frames(waiting: list[Step], series: str) -> list[bytes]:
    whole = len(waiting) - len(waiting) % FRAME_COMMANDS
    commands = [fields_of(step, series) for step in waiting[:whole]]
    del waiting[:whole]
    return [
        encode({"ref": start, "commands": commands[start : start + FRAME_COMMANDS]})
        for start in range(0, whole, FRAME_COMMANDS)
    ]


def stream(server: Server, account: str, query: str = "") -> connect:
    return connect(
        f"ws://{HOST}:{server.port}/v1/stream{query}",
        additional_headers={"Authorization": f"Bearer {token(account)}"},
        # A client that has left frames unread would wait long for the server's close.
        close_timeout=0.2,
        compression=None,
        max_size=None,
        open_timeout=PATIENCE_SECONDS,
        ping_interval=None,
        proxy=None,
    )


async def next_answer(connection: ClientConnection) -> bytes:
    """Passes over events and heartbeats."""
    while not (frame := await connection.recv(decode=False)).startswith(b'{"type":"answer"'):
        require(not frame.startswith(b'{"type":"error"'), f"the venue said {frame[:300]!r}")
    return frame


async def apply(*loads: tuple[Server, Frames]) -> Answers:
    async with AsyncExitStack() as stack:
        clients = [
            (await stack.enter_async_context(stream(server, account, "?events=false")), own)
            for server, frames in loads
            for account, own in frames.items()
        ]
        answers = Answers(time.perf_counter())
        await asyncio.gather(*(_send(client, own, answers) for client, own in clients))
    return answers


async def _send(client: ClientConnection, frames: list[bytes], answers: Answers) -> None:
    async with asyncio.timeout(PATIENCE_SECONDS + len(frames)):
        for frame in frames:
            await client.send(frame, text=True)
            answer = await next_answer(client)
            answers.times.append(time.perf_counter())
            answers.frames.append(answer)
