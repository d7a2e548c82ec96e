"""The core beside itself: what a command costs as books, series and levels grow."""

import random
from collections.abc import Callable
from itertools import chain

from bench.market import OPEN, Input, command_for, drive, flexible_series, trader, trading
from bench.measure import Effort, Figure, cpu_seconds, interleave, median_ratio, per_second, require
from bench.workloads import ACCOUNTS, LOT, MID_TICKS, RESTING, Step, Workload, design_mix

COMMANDS = 40_000


class _Run:
    """One engine, which takes the next slice of its commands each time it is called."""

    def __init__(self, books: list[Workload], rounds: int) -> None:
        self.books = books
        self.series = flexible_series(len(books))
        self.engine = trading(self.series, roomy=True)
        self.first_orders = [0]
        for book in books:
            self.first_orders.append(self.first_orders[-1] + len(book.opening) + len(book.steps))
        for index, book in enumerate(books):
            drive(self.engine, (self._input(index, step) for step in book.opening))
        turns = [index for index, book in enumerate(books) for _ in book.steps]
        random.Random(1).shuffle(turns)
        steps = [iter(book.steps) for book in books]
        self.inputs = (self._input(index, next(steps[index])) for index in turns)
        self.slice = len(turns) // rounds

    def __call__(self) -> float:
        inputs = [next(self.inputs) for _ in range(self.slice)]
        return cpu_seconds(lambda: drive(self.engine, inputs)) / self.slice

    def check(self) -> None:
        drive(self.engine, self.inputs)
        view = self.engine.view
        require(len(view.trades()) == sum(len(b.fills) for b in self.books), "the fills differ")
        levels = chain.from_iterable(b.bids + b.asks for b in map(view.book, self.series))
        require(sum(size for _, size in levels) == self._left(), "the books differ at the end")

    def _left(self) -> int:
        signs = {"place": 1, "cancel": -1}
        steps = chain.from_iterable(book.opening + book.steps for book in self.books)
        traded = sum(fill.quantity for book in self.books for fill in book.fills)
        return sum(signs[step.action] * step.quantity for step in steps) - 2 * traded

    def _input(self, index: int, step: Step) -> Input:
        step = step._replace(order=step.order + self.first_orders[index])
        return command_for(step, self.series[index]), trader(step.account), OPEN


def growth(effort: Effort) -> list[Figure]:
    count = effort.size(COMMANDS, least=100) * effort.rounds
    orders = effort.size(1_000_000, least=RESTING)
    series = effort.size(10_000, least=10)
    level = effort.size(100_000, least=1_000)

    def deep(resting: int) -> list[Workload]:
        return [design_mix(count, resting=resting)]

    def wide(books: int) -> list[Workload]:
        return [design_mix(count // books, seed=seed, resting=10) for seed in range(books)]

    def long(length: int) -> list[Workload]:
        return [_middle_cancels(level, length)]

    return [
        _cost("orders", "resting orders", deep, RESTING, orders, effort),
        _cost("series", "series", wide, 10, series, effort),
        _cost("level", "orders in the level cancelled from", long, 100, level, effort),
    ]


def _middle_cancels(orders: int, length: int) -> Workload:
    """Levels of this length, and the middle half of each cancelled in no order."""
    opening = [
        Step("place", number, number % ACCOUNTS, True, MID_TICKS - number // length, LOT)
        for number in range(orders)
    ]
    middle = [step for step in opening if length <= step.order % length * 4 < 3 * length]
    random.Random(1).shuffle(middle)
    cancels = [step._replace(action="cancel") for step in middle]
    return Workload(opening, cancels, [], orders - len(cancels))


def _cost(
    key: str, what: str, books: Callable[[int], list[Workload]], few: int, many: int, effort: Effort
) -> Figure:
    runs = [_Run(books(size), effort.rounds) for size in (few, many)]
    small, large = interleave(effort.rounds, *runs)
    for run in runs:
        run.check()
    label = f"Cost of a command, from {few:,} to {many:,} {what}"
    detail = f"{per_second(1, small)}, then {per_second(1, large)}"
    return Figure(f"growth_{key}", label, median_ratio(large, small), "×", detail, at_most=2)
