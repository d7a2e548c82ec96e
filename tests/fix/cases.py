"""Reads QuickFIX's acceptance cases, which are kept outside the project."""

import re
from pathlib import Path

import pytest

from tests.fix.peer import pairs_of, stamp

FOLDER = Path(__file__).parents[3] / "shared" / "data" / "fix44"
CASES = [pytest.param(path, id=path.stem) for path in sorted(FOLDER.glob("*.def"))] or [
    pytest.param(None, marks=pytest.mark.skip(reason="../shared/data/fix44 is absent"))
]
# Times, and the wording of Text, need only be present.
_ANY_VALUE = (52, 58, 60, 122)


def steps(path):
    """Each line as its action (i, I, e or E), its connection and its text."""
    for line in path.read_text("latin-1").splitlines():
        if match := re.fullmatch(r"([iIeE])(?:(\d),)?(.+)", line):
            yield match[1], match[2] or "1", match[3]


def completed(text, now):
    """A line to send, with its times, and its length and checksum unless it brings its own."""
    text = re.sub(r"<TIME([+-]\d+)?>", lambda match: stamp(now + int(match[1] or 0)), text)
    if "\x019=" not in text:
        begin, body = text.split("\x01", 1)
        length = len(re.sub("(?<=\x01)10=\\d+\x01$", "", body))
        text = f"{begin}\x019={length}\x01{body}"
    data = text.encode("latin-1")
    return data if b"\x0110=" in data else data + b"10=%03d\x01" % (sum(data) % 256)


def assert_matches(message, expected_text):
    def comparable(pairs):
        return [(t, "*" if t in _ANY_VALUE else v) for t, v in pairs if t not in (9, 10)]

    assert comparable(message.pairs) == comparable(pairs_of(expected_text))
