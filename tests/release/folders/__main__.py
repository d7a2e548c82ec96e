"""Writes this format's data folders, and what they must show: `python -m tests.release.folders`."""

import argparse
import asyncio
import json
import shutil
import sqlite3
from contextlib import asynccontextmanager, closing
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit

from flexengine import __version__
from flexengine.api.logs import configure_logging
from flexengine.journal.records import FORMAT
from flexengine.venue.tokens import hash_token
from tests.release.folders.history import (
    ACCOUNTS,
    DAYS,
    START,
    afternoon,
    expiry_day,
    morning,
    opening,
)
from tests.release.folders.stored import DATA, Stored, check_whole
from tests.release.folders.visitor import visiting
from tests.support.served import serve_process, token

_STATE = "series books rfqs orders trades positions limits notices voice-reports accounts"
_STATE_OF_STRATEGIES = "books rfqs orders"
_FIRST_DAY_REPORTS = ("trades", "positions", "limits", "exercises")
_STEPS_IN_THE_WAL = 7


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.release.folders")
    parser.add_argument("name", nargs="?", default=f"format-{FORMAT}", help="Default: %(default)s.")
    parser.add_argument("--overwrite", action="store_true", help="Only if it was never released.")
    options = parser.parse_args(arguments)
    home = DATA / options.name
    if home.parent != DATA or not home.name.startswith("format-"):
        parser.error(f"the name should be like format-{FORMAT}, or format-{FORMAT}-{__version__}")
    if home.exists() and not options.overwrite:
        parser.error(f"{home} exists; give another name, or --overwrite if it was never released")
    configure_logging("warning")
    with TemporaryDirectory() as scratch:
        made = Path(scratch, "made")
        asyncio.run(_write(made))
        shutil.rmtree(home, ignore_errors=True)
        shutil.copytree(made, home)
    size = sum(path.stat().st_size for path in home.rglob("*") if path.is_file())
    print(f"Wrote and checked {home} ({size // 1024} KiB).")


async def _write(home):
    home.mkdir()
    accounts = {
        name: each | {"token_sha256": hash_token(token(name))} for name, each in ACCOUNTS.items()
    }
    # With no seed here, only the journal knows it.
    settings = tomlkit.dumps({"acceptance": "official", "accounts": accounts})
    (home / "venue.toml").write_text(settings, encoding="utf-8")
    stopped, killed = Stored(home, "stopped"), Stored(home, "killed")
    first, _, third, fourth = DAYS

    async with _served(stopped) as visitor:
        await _take(visitor, [*opening(), *morning(first), *afternoon(first), *expiry_day()])
        visitor.answered.clear()
        await _take(visitor, morning(third))
        seen = await _seen(visitor)
        visitor.venue.process.terminate()
        assert await visitor.venue.process.wait() == 0
    await _record(stopped, seen, afternoon(third))

    shutil.copytree(home / "stopped", home / "killed")
    async with _served(killed, visitor.next_out) as visitor:
        tail = [*afternoon(third), *morning(fourth)]
        await _take(visitor, tail[:-_STEPS_IN_THE_WAL])
        await asyncio.to_thread(_checkpoint, home / "killed")
        await _take(visitor, tail[-_STEPS_IN_THE_WAL:])
        seen = await _seen(visitor)
        visitor.venue.process.kill()
        await visitor.venue.process.wait()
    await _record(killed, seen, afternoon(fourth))


@asynccontextmanager
async def _served(stored, next_out=1):
    options = ["--data", stored.home / stored.ending, "--fix-port", 0, "--speed", 0.001]
    async with serve_process(stored.home / "venue.toml", *options, start=START) as venue:
        await venue.clock(paused=True)
        async with visiting(venue, venue.fix_port, next_out) as visitor:
            yield visitor


async def _take(visitor, steps):
    for step in steps:
        await visitor.take(step)


def _checkpoint(folder):
    """SQLite does this by itself at 4 MB, which is more than a repository should hold."""
    with closing(sqlite3.connect(folder / "journal.sqlite", timeout=30)) as db:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")


async def _seen(visitor):
    """All that the venue shows just before it ends."""
    paths = [f"/v1/{name}" for name in _STATE.split()]
    paths += [f"/v1/{name}?strategies=true" for name in _STATE_OF_STRATEGIES.split()]
    paths += [f"/v1/reports/{name}?date={DAYS[0]}" for name in _FIRST_DAY_REPORTS]
    return {
        "written_by": __version__,
        "history": await visitor.events(),
        **{path: await visitor.read(path) for path in paths},
        "retries": visitor.answered,
        "fix_messages": await visitor.resend(),
        "fix_session": {"next_out": visitor.next_out, "last_in": visitor.last_in},
    }


async def _record(stored, seen, steps):
    """Adds how this release carries on from the folder, and checks the whole on another copy."""
    carrying_on = []
    with TemporaryDirectory() as scratch:
        next_out = seen["fix_session"]["next_out"]
        async with stored.opened(next_out, stored.copy(Path(scratch))) as visitor:
            for step in steps:
                # A later release may put events of its own between these.
                events = [_without_seq(event) for event in await visitor.take(step)]
                carrying_on.append(step | {"events": events})
    stored.expectations.write_text(
        _lines(seen | {"carrying_on": carrying_on}) + "\n", encoding="utf-8"
    )
    with TemporaryDirectory() as scratch:
        await check_whole(stored, stored.expected(), stored.copy(Path(scratch)))


def _without_seq(event):
    return {key: value for key, value in event.items() if key != "seq"}


def _lines(value):
    """JSON with one event, order or message to a line."""
    if isinstance(value, dict):
        return "{" + ",\n".join(f"{json.dumps(k)}: {_lines(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[\n" + ",\n".join(f" {json.dumps(v, separators=(',', ':'))}" for v in value) + "]"
    return json.dumps(value)


if __name__ == "__main__":
    main()
