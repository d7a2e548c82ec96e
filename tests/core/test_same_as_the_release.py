"""With the release's settings, this engine gives the release's events, byte for byte.

A killed venue's last records are replayed and compared, so recovery depends on it.
"""

import os
from datetime import datetime

import pytest

from flexengine.core.codec import ALL_COMMANDS, decode_json, encode, parse_command
from flexengine.core.engine import Engine
from flexengine.core.setup import Setup
from tests.support import released

SEEDS = range(int(os.environ.get("FLEXENGINE_SEEDS", "4")))

# Prints the setup, and then a line of input and a line of events for each command.
RANDOM_DAYS = """
import sys
from datetime import date

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import encode
from flexengine.core.engine import Engine
from tests.support.flow import Flow, flow_setup

seed, first = int(sys.argv[1]), date(2027, 1, 25)
engine = Engine.start(flow_setup(seed), at(first))
flow = Flow(engine, seed, ("LE",) if seed % 2 else ("LE", "HE", "LBS", "CSC", "DY"))
print(encode([engine.setup, engine.now]).decode())
for day in range(12):
    for command, sender, now in flow.day(first + DAY * day, 200):
        print(encode([command, sender, now]).decode())
        print(encode(engine.handle(command, sender, now)).decode())
"""


@pytest.mark.parametrize("seed", SEEDS)
def test_random_days_give_the_events_that_the_release_gives(seed):
    first, *lines = released.run(RANDOM_DAYS, str(seed), cwd=released.tree()).splitlines()
    setup, start = decode_json(first)
    engine = Engine.start(Setup.model_validate_json(encode(setup)), datetime.fromisoformat(start))
    for sent, expected in zip(lines[::2], lines[1::2], strict=True):
        fields, sender, now = decode_json(sent)
        command = parse_command(fields, ALL_COMMANDS)
        events = engine.handle(command, sender, datetime.fromisoformat(now))
        assert encode(events).decode() == expected
    assert len(lines) > 4_000
