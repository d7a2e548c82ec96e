"""Submissions wait in a queue for each account, so that a flood delays only its sender.

The queues take turns by deficit round robin, counted in the engine's time and not in commands:
one RFQ for a new series can cost as much as a hundred orders.
"""

from collections import defaultdict, deque

from flexengine.core.commands import MassQuote
from flexengine.venue.errors import RateLimited
from flexengine.venue.rate_limit import RateLimiter
from flexengine.venue.sequencing.submission import Submission
from flexengine.venue.settings import Throttle

_TURN_SECONDS = 0.001
# A pause of the whole process is not the fault of whoever happened to be running.
_MOST_CHARGED_SECONDS = 0.1
_BACKLOG_RETRY_SECONDS = 0.1


class _AccountQueue:
    def __init__(self) -> None:
        # Each with the number of commands that it counts as.
        self.submissions: deque[tuple[Submission, int]] = deque()
        self.waiting = 0
        # What is left of its turn. A slow submission overdraws it, and costs later turns.
        self.credit_seconds = 0.0


class FairQueue:
    """Owns every submission from its admission until its last command has run."""

    def __init__(self, throttle: Throttle) -> None:
        self.throttle = throttle
        # In commands, over all accounts.
        self.waiting = 0
        self._rate = RateLimiter("an account may send {rate} commands a second")
        self._queues: defaultdict[str, _AccountQueue] = defaultdict(_AccountQueue)
        # The queues that hold something. The first has the turn.
        self._turns: deque[_AccountQueue] = deque()

    def __bool__(self) -> bool:
        return bool(self._turns)

    def admit(self, submission: Submission) -> None:
        self._join(self._queues[submission.sender], submission, self.charge(submission))

    def charge(self, submission: Submission) -> int:
        """Gives the number of commands that it counts as, or raises RateLimited."""
        cost = len(submission.commands)
        if MassQuote in map(type, submission.commands):
            cost += sum(len(c.quotes) - 1 for c in submission.commands if isinstance(c, MassQuote))
        waiting, most = self._queues[submission.sender].waiting, self.throttle.max_waiting_commands
        if waiting and waiting + cost > most:
            message = f"an account may have {most:,} commands waiting"
            raise RateLimited(message, _BACKLOG_RETRY_SECONDS)
        self._rate.charge(submission.sender, self.throttle.commands_per_second, cost)
        return cost

    def add(self, account: str, submission: Submission) -> None:
        """One of the venue's own, behind whatever the account has sent."""
        self._join(self._queues[account], submission, 1)

    def count_waiting(self, account: str, commands: int) -> None:
        """For commands that have had their turn, but are still work for the venue."""
        self._queues[account].waiting += commands

    def block(self, account: str, seconds: float) -> None:
        self._rate.block(account, self.throttle.commands_per_second, seconds)

    def first(self) -> Submission | None:
        """The submission whose turn it is. None if every queue must sit this round out."""
        turns = self._turns
        for _ in range(len(turns)):
            if turns[0].credit_seconds > 0:
                return turns[0].submissions[0][0]
            turns[0].credit_seconds += _TURN_SECONDS
            turns.rotate(-1)
        return None

    def spent(self, seconds: float) -> None:
        """Charges the time that `first` took to its queue."""
        self._turns[0].credit_seconds -= min(seconds, _MOST_CHARGED_SECONDS)

    def pop(self) -> Submission:
        queue = self._turns[0]
        submission, cost = queue.submissions.popleft()
        queue.waiting -= cost
        self.waiting -= cost
        if not queue.submissions:
            self._turns.popleft()
        return submission

    def withdraw(self, account: str) -> list[Submission]:
        """Takes out what the account itself has waiting."""
        queue = self._queues[account]
        if not queue.submissions:
            return []
        queued, queue.submissions = queue.submissions, deque()
        self._turns.remove(queue)
        for submission, cost in queued:
            queue.waiting -= cost
            self.waiting -= cost
            if submission.sender != account:
                self._join(queue, submission, cost)
        return [submission for submission, _ in queued if submission.sender == account]

    def _join(self, queue: _AccountQueue, submission: Submission, cost: int) -> None:
        if not queue.submissions:
            queue.credit_seconds = _TURN_SECONDS
            self._turns.append(queue)
        queue.submissions.append((submission, cost))
        queue.waiting += cost
        self.waiting += cost
