"""From start to stop: recover, wait for the lead, trade, and step down if the journal says so."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import Any

from flexengine.core.engine import Engine
from flexengine.core.setup import Setup
from flexengine.journal.lineage import Lineage
from flexengine.journal.records import ORIGIN
from flexengine.journal.recovery import Replica, lost
from flexengine.journal.store import Changes, Interrupted
from flexengine.logs import get_logger
from flexengine.venue.failover.takeover import check_kind_of_clock, take_over, with_secret_seed
from flexengine.venue.sequencing.sequencer import Sequencer, Services
from flexengine.venue.settings import Throttle

_POLL_SECONDS = 0.1
_RETRY_SECONDS = 0.25

_log = get_logger(__name__)


class _UncleanStop(Interrupted):
    """It is no cause to step down: whoever is about to upgrade must hear of it."""


class Leadership:
    """Runs one term as leader after another, and follows the journal as a standby in between."""

    def __init__(
        self, services: Services, setup: Setup, secret_seed: bool, throttle: Throttle
    ) -> None:
        self.setup = setup
        self.throttle = throttle
        # The term in progress, once it is ready to trade.
        self.sequencer: Sequencer | None = None
        # Names the latest term, and tells this history from another with the same numbers.
        self.lineage = Lineage("", {})
        self.leading = asyncio.Event()
        # From the moment that it has the lead, which is before it is ready.
        self.has_lead = False
        # The seq up to which it has followed the journal, while it does not trade.
        self.followed = 0
        # Set once it trades or stands by.
        self.started = asyncio.Event()
        self.stopping = asyncio.Event()
        self._services = services
        self._journal = services.journal
        self._secret_seed = secret_seed
        # The last record of its own last term.
        self._published = ORIGIN
        self._complaint = ""

    async def run(self) -> None:
        await self._journal.open(create=True)
        try:
            while not self.stopping.is_set():
                try:
                    await self._serve_a_term()
                except _UncleanStop:
                    raise
                except Interrupted as error:
                    if not (self._journal.has_standbys and self.started.is_set()):
                        raise
                    self._complain("stepped_down", error)
                    await self._journal.resign()
                    await self._pause(_RETRY_SECONDS)
        finally:
            await self._journal.close()

    def with_seed(self, setup: Setup, engine: Engine | None) -> Setup:
        return with_secret_seed(setup, engine) if self._secret_seed else setup

    async def _serve_a_term(self) -> None:
        replica = await self._wait_for_lead()
        if replica is None:
            return
        holding, self.has_lead = asyncio.create_task(self._journal.hold()), True
        try:
            await replica.catch_up(self._journal)
            sequencer = await self._take_over(replica)
            await self._trade(sequencer, holding)
        finally:
            self.has_lead = False
            holding.cancel()
            await asyncio.gather(holding, return_exceptions=True)

    async def _wait_for_lead(self) -> Replica | None:
        journal = self._journal
        if not journal.has_standbys:
            if not await journal.lead():
                raise journal.in_use()
            return await Replica.from_snapshot(journal)
        replica = await Replica.from_snapshot(journal)
        await self._check_journal()
        while not self.stopping.is_set():
            # Read while it stands by, so that a jump has been judged by the time that it leads.
            self._services.clock.now()
            try:
                await replica.catch_up(journal)
                self.followed = replica.head.seq
                if await journal.lead():
                    return replica
            except Interrupted as error:
                # It keeps what it has followed, so it would notice a store that lost records.
                self._complain("journal_unreachable", error)
                await journal.resign()
                await self._pause(_RETRY_SECONDS)
            if not self.started.is_set():
                _log.info("standing_by", journal=journal.name)
                self._compare_settings(replica.engine)
                self.started.set()
            await self._pause(_POLL_SECONDS)
        return None

    def _compare_settings(self, engine: Engine | None) -> None:
        """Better known now than at a takeover: it may even be another group's journal."""
        if engine is not None:
            own = self.with_seed(self.setup, engine)
            if names := [name for name, value in own if value != getattr(engine.setup, name)]:
                _log.warning("settings_differ", journal=self._journal.name, settings=names)

    async def _take_over(self, replica: Replica) -> Sequencer:
        await self._check_journal()
        setup, changes = self.with_seed(self.setup, replica.engine), Changes()
        self.lineage = await Lineage.begin(self._journal, changes, replica.head)
        is_start = not self.started.is_set()
        runner = await take_over(self._services, replica, setup, changes, is_start=is_start)
        return Sequencer(self._services, runner, replica, self.throttle)

    async def _check_journal(self) -> None:
        await self._journal.check_not_barred()
        number = self._published.number
        if number and await self._journal.read(number, number) != [self._published]:
            raise lost(self._published)
        await check_kind_of_clock(self._journal, self._services.clock)

    async def _trade(self, sequencer: Sequencer, holding: "asyncio.Task[None]") -> None:
        stopping = asyncio.create_task(self.stopping.wait())
        # At any stage: the first commit and the last can hang like any other.
        holding.add_done_callback(partial(_lost_hold, sequencer))
        try:
            await sequencer.committed()
            self.sequencer, self._complaint = sequencer, ""
            self._services.metrics.leaderships.inc()
            _log.info("leading", journal=self._journal.name, seq=sequencer.head.seq)
            self.leading.set()
            self.started.set()
            ends: list[asyncio.Future[Any]] = [sequencer.ended, stopping]
            await asyncio.wait(ends, return_when=asyncio.FIRST_COMPLETED)
            self._stop_taking()
            if sequencer.ended.done():
                raise sequencer.ended.result()
            try:
                await sequencer.stop()
            except Interrupted as error:
                raise _UncleanStop(f"the stop was not clean: {error}") from None
            _log.info("stopped", journal=self._journal.name, seq=sequencer.head.seq)
        except Exception as error:
            # Said now, since a write that hangs holds up everything that follows.
            _log.error("trading_stopped", journal=self._journal.name, cause=str(error))
            raise
        finally:
            self._stop_taking()
            stopping.cancel()
            self._published, self.followed = sequencer.head, sequencer.head.seq
            await sequencer.end()

    def _stop_taking(self) -> None:
        self.sequencer = None
        self.leading.clear()

    def _complain(self, event: str, error: Interrupted) -> None:
        """Once for each cause, however many times it is tried again."""
        if str(error) != self._complaint:
            self._complaint = str(error)
            _log.warning(event, journal=self._journal.name, cause=self._complaint)

    async def _pause(self, seconds: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self.stopping.wait(), seconds)


def _lost_hold(sequencer: Sequencer, holding: "asyncio.Task[None]") -> None:
    if not holding.cancelled() and isinstance(cause := holding.exception(), Exception):
        sequencer.fail(cause)
