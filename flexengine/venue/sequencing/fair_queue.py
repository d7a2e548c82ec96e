"""Commands wait in a lane for each account. Lanes take turns, so a flood delays only itself."""

import time
from collections import deque

from flexengine.core.commands import MassQuote
from flexengine.venue.errors import RateLimited
from flexengine.venue.sequencing.batch import Submission
from flexengine.venue.settings import Throttle

_TURN_COMMANDS = 50
_BACKLOG_RETRY_SECONDS = 0.1


class _Lane:
    def __init__(self, allowance: float) -> None:
        self.queue: deque[tuple[Submission, int]] = deque()
        self.waiting = 0
        self.allowance = allowance
        self.counted_at = time.monotonic()
        # What it may still run in its turn. A long list overdraws it, and costs later turns.
        self.credit = 0


class Lanes:
    def __init__(self, throttle: Throttle) -> None:
        self.throttle = throttle
        self.waiting = 0
        self._lanes: dict[str, _Lane] = {}
        self._turns: deque[_Lane] = deque()

    def __bool__(self) -> bool:
        return bool(self._turns)

    def admit(self, submission: Submission) -> None:
        self._join(self._lane(submission.sender), submission, self.charge(submission))

    def charge(self, submission: Submission) -> int:
        """Raises RateLimited. A list longer than the allowance passes when that is whole."""
        lane, rate = self._lane(submission.sender), self.throttle.commands_per_second
        cost = len(submission.commands)
        if MassQuote in map(type, submission.commands):
            cost += sum(len(c.quotes) - 1 for c in submission.commands if isinstance(c, MassQuote))
        now = time.monotonic()
        lane.allowance = min(rate, lane.allowance + (now - lane.counted_at) * rate)
        lane.counted_at = now
        short = min(cost, rate) - lane.allowance
        if short > 0:
            message = f"an account may send {rate:,} commands a second"
            raise RateLimited(message, short / rate)
        most = self.throttle.max_waiting_commands
        if lane.waiting and lane.waiting + cost > most:
            message = f"an account may have {most:,} commands waiting"
            raise RateLimited(message, _BACKLOG_RETRY_SECONDS)
        lane.allowance -= cost
        return cost

    def add(self, account: str, submission: Submission) -> None:
        """One of the venue's own, behind whatever the account has sent."""
        self._join(self._lane(account), submission, 1)

    def count_waiting(self, account: str, commands: int) -> None:
        """For commands that have had their turn, but are still work for the venue."""
        self._lane(account).waiting += commands

    def bar(self, account: str, seconds: float) -> None:
        lane = self._lane(account)
        lane.allowance = -seconds * self.throttle.commands_per_second
        lane.counted_at = time.monotonic()

    def take(self) -> tuple[Submission, int]:
        """The next submission, and how many commands it counts as."""
        turns = self._turns
        while turns[0].credit <= 0:
            turns[0].credit += _TURN_COMMANDS
            turns.rotate(-1)
        lane = turns[0]
        submission, cost = lane.queue.popleft()
        lane.credit -= max(cost, 1)
        lane.waiting -= cost
        self.waiting -= cost
        if not lane.queue:
            turns.popleft()
        return submission, cost

    def withdraw(self, account: str) -> list[Submission]:
        """Takes out what the account itself has waiting."""
        lane = self._lane(account)
        if not lane.queue:
            return []
        queued, lane.queue = lane.queue, deque()
        self._turns.remove(lane)
        for submission, cost in queued:
            lane.waiting -= cost
            self.waiting -= cost
            if submission.sender != account:
                self._join(lane, submission, cost)
        return [submission for submission, _ in queued if submission.sender == account]

    def _lane(self, account: str) -> _Lane:
        lane = self._lanes.get(account)
        if lane is None:
            lane = self._lanes[account] = _Lane(self.throttle.commands_per_second)
        return lane

    def _join(self, lane: _Lane, submission: Submission, cost: int) -> None:
        if not lane.queue:
            lane.credit = _TURN_COMMANDS
            self._turns.append(lane)
        lane.queue.append((submission, cost))
        lane.waiting += cost
        self.waiting += cost
