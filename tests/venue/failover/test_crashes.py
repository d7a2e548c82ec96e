"""A seeded simulation that crashes a venue on both sides of every write.

The real venue trades a random day on a journal in memory. At each boundary, what the journal
holds is recovered, and must equal an engine that was never interrupted. At some, the venue dies
in earnest, so that later boundaries fall in start-ups and retries too.

Nothing runs on a thread or by the real clock, so a seed reproduces:
FLEXENGINE_SEEDS=1000 pytest tests/venue/failover/test_crashes.py -k 'boundary[731]'
"""

import asyncio
import dataclasses
import itertools
import os
import random
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

import pytest

from flexengine.core.codec import decode_events
from flexengine.core.engine import Engine
from flexengine.core.setup import VENUE
from flexengine.journal.recovery import Replica
from flexengine.journal.store import Interrupted
from flexengine.venue.errors import Unavailable
from flexengine.venue.sequencing import sequencer
from tests.support.desk import moment
from tests.support.flow import PRICES, flow_setup
from tests.support.full_flow import FullFlow
from tests.support.venues import MemoryJournal, make_venue, turns

SEEDS = int(os.environ.get("FLEXENGINE_SEEDS", 200 if os.environ.get("CI") else 10))
START = "2027-01-12 06:00"


@pytest.fixture(autouse=True)
def turns_by_count(monkeypatch):
    """Turns are measured in time, so here every submission takes equally long."""
    readings = itertools.count()
    monkeypatch.setattr(sequencer, "perf_counter", lambda: next(readings) / 8_192)


class Inline(ThreadPoolExecutor):
    def submit(self, work, /, *arguments):
        done = Future()
        done.set_result(work(*arguments))
        return done


class Simulation:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        code = self.chance.choice(list(PRICES))
        setup = flow_setup(seed)
        products = tuple(each for each in setup.products if each.code == code)
        self.setup = setup.model_copy(update={"products": products})
        self.rounds = self._script(seed, code)
        self.journal = MemoryJournal()
        self.journal.at_boundary = self._at_boundary
        self.images, self.answers, self.published = [], {}, []
        self.deaths = 0

    def _script(self, seed, code):
        """Lists of commands that arrive together, each list at the time of its first."""
        engine, rounds = Engine.start(self.setup, moment(START)), []
        day = FullFlow(engine, seed, [code]).day(engine.now.date(), 70)
        for number, (command, sender, time) in enumerate(day):
            if not rounds or self.chance.random() < 0.15:
                rounds.append((time, []))
            if sender != VENUE:
                command = dataclasses.replace(command, request_id=f"request {number}")
                engine.handle(command, sender, rounds[-1][0])
                rounds[-1][1].append((sender, command))
        return [*rounds, (moment("2027-01-13 08:00"), [])]

    def _at_boundary(self, side):
        self.images.append((self.journal.copy(), len(self.published), list(self.answers.values())))
        if self.chance.random() < 0.1:
            self.deaths += 1
            self.journal.at_boundary = _dead
            raise Interrupted("crashed")

    async def run(self):
        asyncio.get_running_loop().set_default_executor(Inline())
        while self.rounds:
            self.journal.at_boundary = self._at_boundary
            venue = make_venue(self.journal, self.setup, START, snapshot_every=40)
            with suppress(Interrupted):
                async with venue:
                    await self._trade(venue)
                    await venue.close()
                    await venue.wait_stopped()

    async def _trade(self, venue):
        with suppress(Unavailable), await venue.subscribe(VENUE) as stream:
            while self.rounds:
                time, commands = self.rounds[0]
                venue.clock.set(max(time, venue.now()))
                waiting = []
                for sender, command in commands:
                    if command.request_id not in self.answers:
                        waiting.append((command.request_id, venue.submit(sender, [command])))
                        await turns(self.chance.choice([0] * 15 + [2]))
                for request_id, answer in waiting:
                    self.answers[request_id] = (await answer).results[0]
                await venue.commit()
                self.published += [event for each in stream.drain() for event in each.events]
                self.rounds.pop(0)


def _dead(side):
    raise Interrupted("crashed")


def uninterrupted(records):
    """The state after each record, and how often each request took effect, with no snapshot."""
    ((start, _, (first,)),) = records[0].read_steps()
    engine, done = Engine.start(first.setup, start), Counter()
    states = {1: engine.snapshot()}
    for record in records[1:]:
        for time, sender, commands in record.read_steps():
            engine.advance(time)
            for command in commands:
                events = engine.handle(command, sender, time)
                if command.request_id and any(e.seq and e.type != "rejected" for e in events):
                    done[command.request_id] += 1
        states[record.number] = engine.snapshot()
    return states, done


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_a_crash_at_any_boundary(seed):
    simulation = Simulation(seed)
    await simulation.run()
    records = simulation.journal.records
    events = [event for record in records for event in decode_events(record.events)]
    states, done = uninterrupted(records)
    assert [event.seq for event in events] == list(range(1, len(events) + 1))
    assert set(done.values()) == {1}
    recovered = set()
    for image, published, answers in simulation.images:
        head = await image.head()
        told = simulation.published[:published] + [event for each in answers for event in each]
        assert all(event.seq <= head.seq and event == events[event.seq - 1] for event in told)
        # The far side of one write is the near side of the next.
        if head.number and (head.number, *image.saved) not in recovered:
            recovered.add((head.number, *image.saved))
            replica = await Replica.from_snapshot(image)
            await replica.catch_up(image)
            assert replica.engine.snapshot() == states[head.number]
    assert {number for number, *_ in recovered} == set(states)


async def test_a_seed_reproduces():
    first, second = Simulation(3), Simulation(3)
    await first.run()
    await second.run()
    assert first.journal.records == second.journal.records
    assert first.deaths > 0
    assert first.journal.saved
