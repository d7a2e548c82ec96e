"""Run by release 1.0.0 alone: it trades in several data folders, and is then killed.

Standard input has a JSON list of folders, each with its setup, its start and its steps. Settings,
commands and fields that the release lacks are left out. A folder's events go to `published.json`.
"""

import asyncio
import dataclasses
import os
import sys
from datetime import datetime, timedelta
from pathlib import Path

from flexengine.core.codec import ALL_COMMANDS, decode_json, encode, parse_command
from flexengine.core.setup import VENUE, Setup
from tests.support.venues import history, make_venue


def known_fields(command):
    names = {field.name for field in dataclasses.fields(ALL_COMMANDS[command["type"]])}
    return {name: value for name, value in command.items() if name in names}


async def trade(folder, setup, start, steps):
    known = {name: value for name, value in setup.items() if name in Setup.model_fields}
    venue = make_venue(folder, Setup.model_validate_json(encode(known)), start)
    await venue.start()
    for time, sender, fields in steps:
        await venue.advance(max(datetime.fromisoformat(time) - venue.now(), timedelta()))
        if fields and fields["type"] in ALL_COMMANDS:
            command = parse_command(known_fields(fields), ALL_COMMANDS)
            await (venue._send(command) if sender == VENUE else venue.submit(sender, [command]))
    return await history(venue)


async def main():
    for each in decode_json(sys.stdin.read()):
        published = encode(await trade(**each))
        await asyncio.to_thread(Path(each["folder"], "published.json").write_bytes, published)
    # As in a crash, no venue is closed and no snapshot is written.
    os._exit(0)


if __name__ == "__main__":
    asyncio.run(main())
