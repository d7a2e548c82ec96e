"""Seeded order flow in no engine's own terms, with the fills that price and time must give.

Sizes are multiples of the flexible minimum and no account meets its own order, so books that
know neither rule must fill alike. Every cancellation and amendment is of a live order.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from sortedcontainers import SortedDict

ACCOUNTS = 1_000
RESTING = 1_000
MID_TICKS = 2_000
LOT = 10

Action = Literal["place", "ioc", "amend", "cancel"]


class Step(NamedTuple):
    action: Action
    order: int
    account: int
    buys: bool
    ticks: int
    quantity: int


class Fill(NamedTuple):
    incoming: int
    resting: int
    ticks: int
    quantity: int


@dataclass
class Workload:
    # Builds the book, and is not timed.
    opening: list[Step]
    steps: list[Step]
    fills: list[Fill]
    resting: int


def design_mix(
    count: int, *, seed: int = 1, resting: int = RESTING, accounts: int = ACCOUNTS
) -> Workload:
    """55% passive orders, 35% cancellations and 10% marketable orders."""
    return _Market(seed, resting, accounts, 50).run(count, place=55, cancel=35, take=10)


def amend_mix(count: int, *, seed: int = 1) -> Workload:
    """exchange-core's: 82% amendments, 9% new orders, 6% cancellations and 3% IOC."""
    return _Market(seed, RESTING, ACCOUNTS, 850).run(count, amend=82, place=9, cancel=6, ioc=3)


class _Market:
    def __init__(self, seed: int, resting: int, accounts: int, width_ticks: int) -> None:
        self.random = random.Random(seed)
        self.resting = resting
        self.accounts = accounts
        self.width_ticks = width_ticks
        self.sides: dict[bool, SortedDict[int, dict[int, Step]]] = {
            True: SortedDict(),
            False: SortedDict(),
        }
        # What is left of each live order.
        self.live: dict[int, Step] = {}
        self.candidates: list[int] = []
        self.fills: list[Fill] = []
        self.last_order = 0

    def run(self, count: int, **weights: int) -> Workload:
        opening = [self.place() for _ in range(self.resting)]
        moves = [getattr(self, name) for name in weights]
        steps = [move() for move in self.random.choices(moves, list(weights.values()), k=count)]
        return Workload(opening, steps, self.fills, len(self.live))

    def place(self) -> Step:
        self.last_order += 1
        buys, account = self.random.random() < 0.5, self.random.randrange(self.accounts)
        quantity = LOT * self.random.randint(1, 5)
        step = Step("place", self.last_order, account, buys, self._passive_ticks(buys), quantity)
        self.candidates.append(step.order)
        self._rest(step)
        return step

    def cancel(self) -> Step:
        if not self.live:
            return self.place()
        order = self._any_live()
        self._remove(order)
        return order._replace(action="cancel")

    def amend(self) -> Step:
        order = self._any_live()
        while (ticks := self._passive_ticks(order.buys)) == order.ticks:
            pass
        self._remove(order)
        moved = order._replace(action="amend", ticks=ticks)
        self._rest(moved)
        return moved

    def take(self) -> Step:
        return self._sweep("place", self.random.randint(1, 2) + (len(self.live) > self.resting))

    def ioc(self) -> Step:
        return self._sweep("ioc", self.random.randint(0, 1) + (len(self.live) > self.resting))

    def _sweep(self, action: Action, emptied: int) -> Step:
        """Takes `emptied` orders whole, and often a part of the next."""
        buys = self.random.random() < 0.5
        queue = list(islice(self._in_priority(not buys), emptied + 1))
        if len(queue) <= emptied:
            return self.place()
        self.last_order += 1
        following = queue.pop()
        met = [(order, order.quantity) for order in queue]
        part = self.random.randrange(0, following.quantity, LOT)
        if part or not met:
            met.append((following, part or LOT))
        owners = {order.account for order, _ in met}
        while (account := self.random.randrange(self.accounts)) in owners:
            pass
        for order, quantity in met:
            self.fills.append(Fill(self.last_order, order.order, order.ticks, quantity))
            if quantity == order.quantity:
                self._remove(order)
            else:
                self._rest(order._replace(quantity=order.quantity - quantity))
        total = sum(quantity for _, quantity in met)
        return Step(action, self.last_order, account, buys, met[-1][0].ticks, total)

    def _in_priority(self, buys: bool) -> Iterator[Step]:
        side = self.sides[buys]
        for ticks in reversed(side) if buys else side:
            yield from side[ticks].values()

    def _passive_ticks(self, buys: bool) -> int:
        away = self.random.randint(1, self.width_ticks)
        return MID_TICKS - away if buys else MID_TICKS + away

    def _any_live(self) -> Step:
        while True:
            index = self.random.randrange(len(self.candidates))
            if order := self.live.get(self.candidates[index]):
                return order
            self.candidates[index] = self.candidates[-1]
            self.candidates.pop()

    def _rest(self, order: Step) -> None:
        self.live[order.order] = order
        self.sides[order.buys].setdefault(order.ticks, {})[order.order] = order

    def _remove(self, order: Step) -> None:
        side = self.sides[order.buys]
        del self.live[order.order], side[order.ticks][order.order]
        if not side[order.ticks]:
            del side[order.ticks]
