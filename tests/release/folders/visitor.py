"""Trades on a served venue over HTTP and FIX, and reads all that it shows, as plain data."""

import asyncio
import time
from contextlib import asynccontextmanager
from datetime import datetime

from tests.fix.peer import framed, stamp, take_frame
from tests.support.served import WAIT_SECONDS, token

# The framing, and what differs each time that a message is sent again.
_ENVELOPE = (8, 9, 10, 52)


class Visitor:
    """`next_out` is the FIX session's. `answered` holds the commands that can be sent again."""

    def __init__(self, venue, reader, writer, next_out):
        self.venue = venue
        self.next_out = next_out
        self.last_in = 0
        self.answered = []
        self._reader, self._writer, self._buffer = reader, writer, bytearray()

    async def take(self, step):
        """One step of `history.py`, and the events that it causes."""
        before = (await self.venue.get("official", "/v1/positions"))["seq"]
        if "at" in step:
            now = datetime.fromisoformat((await self.venue.get("official", "/v1/clock"))["now"])
            await self.venue.advance(
                seconds=(datetime.fromisoformat(step["at"]) - now).total_seconds()
            )
        elif "fix" in step:
            await self.ask(step["fix"], step["fields"])
        else:
            command = {"request_id": f"after {before}"} | step["command"]
            answer = await self.send(step["by"], command)
            if step["gives"] != "rejected":
                self.answered.append({"by": step["by"], "command": command, "answer": answer})
        events = await self.events(before)
        kinds = [event["type"] for event in events]
        assert step["gives"] in [None, *kinds], (step, events)
        return events

    async def send(self, sender, command):
        response = await self.venue.post(sender, command, "/v1/commands?strategies=true")
        assert response.status_code == 200, response.text
        return response.json()["events"]

    async def events(self, after=0):
        page = await self.read(f"/v1/events?strategies=true&after={after}&limit=10000")
        assert page["next"] is None
        return page["events"]

    async def read(self, path):
        body = await self.venue.get("official", path)
        return {key: value for key, value in body.items() if key != "seq"}

    async def resend(self):
        """Every application message of the FIX session."""
        messages = await self.ask("2", "7=1|16=0")
        return [
            "|".join(f"{tag}={value}" for tag, value in message.pairs if tag not in _ENVELOPE)
            for message in messages
            if message.get(43) == "Y" and message[35] != "4"
        ]

    async def ask(self, code, fields):
        """Sends a FIX message, and returns all that has come by the time that it is dealt with."""
        marker = f"after {self.next_out}"
        self._send(code, fields)
        self._send("1", f"112={marker}")
        found = []
        while (message := await self._next()).pick(35, 112) != ("0", marker):
            found.append(message)
        return found

    def _send(self, code, fields):
        now = stamp(time.time())
        header = f"35={code}|34={self.next_out}|49=MM1|52={now}|56=FLEX|"
        self._writer.write(framed(header + fields.replace("NOW", now)))
        self.next_out += 1

    async def _next(self):
        while (message := take_frame(self._buffer)) is None:
            data = await asyncio.wait_for(self._reader.read(1 << 16), WAIT_SECONDS)
            assert data, "the venue ended the FIX session"
            self._buffer += data
        # A ResendRequest or a Logout would mean that the venue had lost count.
        assert message[35] not in ("2", "3", "5"), message
        self.last_in = max(self.last_in, int(message[34]))
        return message


@asynccontextmanager
async def visiting(venue, fix_port, next_out=1):
    """The visitor has the venue's `logon`."""
    reader, writer = await asyncio.open_connection("127.0.0.1", fix_port)
    try:
        visitor = Visitor(venue, reader, writer, next_out)
        visitor.logon, *_ = await visitor.ask("A", f"98=0|108=0|554={token('mm1')}")
        yield visitor
    finally:
        writer.transport.abort()
