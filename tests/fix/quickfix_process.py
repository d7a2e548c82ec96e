"""Runs `initiator.py` with the settings that the manual gives."""

import asyncio
import json
import os
import re
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

from flexengine.fix.codec.dictionary import dictionary_xml
from tests.fix.peer import Received, stamp
from tests.support.served import WAIT_SECONDS

MANUAL = (Path(__file__).parents[2] / "docs" / "fix.md").read_text("utf-8")


def examples(language):
    return re.findall(f"```{language}\n(.*?)```", MANUAL, re.DOTALL)


class Initiator:
    """`events` is what has happened to it, and `messages` what the venue has sent it."""

    def __init__(self, process):
        self.process = process
        self.events, self.messages = [], []

    async def until(self, what=None, **fields):
        """The next event of a kind, or else the next message with these fields."""
        async with asyncio.timeout(WAIT_SECONDS):
            while True:
                line = json.loads(await self.process.stdout.readline())
                message = Received([(int(tag), value) for tag, value in line["pairs"]])
                assert line["what"] != "reject", message
                self.events.append(line["what"])
                self.messages += [message] if message.pairs else []
                if what in (None, line["what"]) and message.pick(*fields) == (*fields.values(),):
                    return message

    def tell(self, line):
        self.process.stdin.write(f"{line}\n".replace("NOW", stamp(time.time())).encode())

    def fills(self):
        return [message for message in self.messages if message.get("ExecType") == "F"]


@asynccontextmanager
async def quickfix_initiator(folder, port, token, comp_id="MM1", more_settings="", start=True):
    """A later setting overrides an earlier one of the same name."""
    pytest.importorskip("quickfix")
    folder.mkdir(exist_ok=True)
    (folder / "FLEX44.xml").write_text(dictionary_xml())
    settings = examples("ini")[0].replace("9878", str(port)).replace("MM1", comp_id)
    (folder / "initiator.cfg").write_text(settings + more_settings)
    process = await asyncio.create_subprocess_exec(
        sys.executable,
        Path(__file__).with_name("initiator.py"),
        cwd=folder,
        env=os.environ | {"TOKEN": token},
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        initiator = Initiator(process)
        await initiator.until("ready")
        if start:
            initiator.tell("start")
        yield initiator
    finally:
        process.kill()
        await process.wait()
