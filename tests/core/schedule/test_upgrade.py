"""A venue that replays release 1.0's journal must end as one restored from its snapshot does."""

from datetime import datetime

from flexengine.contracts.times import DAY
from flexengine.core.codec import ALL_COMMANDS, decode_json, encode, parse_command
from flexengine.core.commands import Configure
from flexengine.core.engine import Engine
from flexengine.core.setup import REVISION, VENUE, Setup
from flexengine.core.snapshot.compare import is_same_state
from tests.support import released
from tests.support.desk import Desk
from tests.support.flow import Flow

# Prints the setup, and then each command with the snapshot that follows it, if one was taken.
RANDOM_DAYS = """
import sys
from datetime import date

from flexengine.contracts.times import DAY, at
from flexengine.core.codec import encode
from flexengine.core.engine import Engine
from tests.support.flow import Flow, flow_setup

seed, first = int(sys.argv[1]), date(2027, 1, 25)
engine = Engine.start(flow_setup(seed), at(first))
flow = Flow(engine, seed, ("LE", "HE"))
print(encode([engine.setup, engine.now]).decode())
for day in range(26):
    for command, sender, now in flow.day(first + DAY * day, 100):
        engine.handle(command, sender, now)
        snapshot = engine.snapshot().decode() if engine.seq % 41 == 0 else None
        print(encode([command, sender, now, snapshot]).decode())
"""


def upgraded(snapshot):
    engine = Engine.restore(snapshot)
    setup = engine.setup.model_copy(update={"revision": REVISION})
    engine.handle(Configure(setup=setup), VENUE, engine.now)
    return engine


def test_replaying_and_restoring_give_one_state_before_and_after_the_upgrade():
    seed = 1
    first, *lines = released.run(RANDOM_DAYS, seed, cwd=released.tree()).splitlines()
    setup, start = decode_json(first)
    engine = Engine.start(Setup.model_validate_json(encode(setup)), datetime.fromisoformat(start))
    pairs = []
    for line in lines:
        fields, sender, now, stored = decode_json(line)
        engine.handle(parse_command(fields, ALL_COMMANDS), sender, datetime.fromisoformat(now))
        if stored is not None:
            pairs.append((engine.snapshot(), stored.encode()))

    assert len(pairs) > 40
    for replayed, stored in pairs:
        assert is_same_state(replayed, stored)
        assert upgraded(replayed).snapshot() == upgraded(stored).snapshot()

    one, other = (upgraded(snapshot) for snapshot in pairs[-1])
    for command, sender, now in Flow(one, seed).day(one.now.date() + 3 * DAY, 100):
        assert one.handle(command, sender, now) == other.handle(command, sender, now)


def test_snapshots_that_differ_by_a_price_are_not_the_same_state():
    one, other = Desk(settlements={"LEG27": 230}), Desk(settlements={"LEG27": 231})
    assert not is_same_state(one.engine.snapshot(), other.engine.snapshot())
