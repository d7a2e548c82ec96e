"""The data folders that releases have written, and what each must show when it is opened."""

import json
import shutil
from contextlib import asynccontextmanager
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from flexengine.venue.settings import VenueFile
from tests.release.folders.history import START
from tests.release.folders.visitor import visiting
from tests.support.served import serving

DATA = Path(__file__).parent.parent / "data"
# People read these, and a later release may reword them.
_PROSE = ("message", "title")


class Stored(NamedTuple):
    """`ending` is `stopped` or `killed`."""

    home: Path
    ending: str

    def __str__(self):
        return f"{self.home.name}/{self.ending}"

    @property
    def expectations(self):
        return self.home / f"{self.ending}.json"

    def expected(self):
        return json.loads(self.expectations.read_text(encoding="utf-8"))

    def copy(self, into):
        """Even reading a killed folder would change it."""
        return shutil.copytree(self.home / self.ending, into / self.ending)

    @asynccontextmanager
    async def opened(self, next_out, data=None, **options):
        settings = VenueFile(self.home / "venue.toml").settings_to_serve()
        async with (
            serving(data, settings, start=START, fix_port=0, **options) as venue,
            visiting(venue, venue.server.fix_port, next_out) as visitor,
        ):
            yield visitor


def all_stored():
    homes = sorted(DATA.glob("format-*"))
    return [Stored(home, ending) for home in homes for ending in ("stopped", "killed")]


async def check_whole(stored, expected, data=None, **options):
    """Opens a copy, which is in the folder `data` or at the URL `journal`."""
    session = expected["fix_session"]
    async with stored.opened(session["next_out"], data, **options) as visitor:
        history = await visitor.events()
        _same(expected["history"], history[: len(expected["history"])], "history")
        for path in (key for key in expected if key.startswith("/")):
            _same(expected[path], await visitor.read(path), path)

        for each in expected["retries"]:
            answer = await visitor.send(each["by"], each["command"])
            _same(each["answer"], answer, each["command"])
        assert await visitor.events(history[-1]["seq"]) == [], "a retry ran again"

        assert int(visitor.logon[34]) > session["last_in"]
        sent = expected["fix_messages"]
        _same(sent, (await visitor.resend())[: len(sent)], "FIX messages")

        for step in expected["carrying_on"]:
            kinds = {event["type"] for event in step["events"]}
            events = [event for event in await visitor.take(step) if event["type"] in kinds]
            _same(step["events"], events, step)


def _same(expected, actual, subject):
    expected, actual = _cut(expected, expected), _cut(actual, expected)
    both_lists = isinstance(expected, list) and isinstance(actual, list)
    for was, now in zip_longest(expected, actual) if both_lists else [(expected, actual)]:
        assert now == was, f"{subject}\nexpected: {was}\n  actual: {now}"


def _cut(actual, like):
    """Leaves out the fields that a later release has added."""
    if isinstance(actual, dict) and isinstance(like, dict):
        return {key: _cut(actual.get(key), like[key]) for key in like if key not in _PROSE}
    if isinstance(actual, list) and isinstance(like, list):
        return [*map(_cut, actual, like), *actual[len(like) :]]
    return actual
