"""liquibook, a C++ order book, driven in the leanest way that still reports its fills."""

from collections.abc import Callable
from typing import Any

import liquibook

from bench.measure import cpu_seconds, require
from bench.quoting import Sweep
from bench.workloads import Fill, Step, Workload


class _Listener(liquibook.OrderListener):  # type: ignore[misc]
    """liquibook calls every one of these, and fails if one is missing."""

    def __init__(self) -> None:
        super().__init__()
        self.fills: list[tuple[int, int, int, int]] = []

    def on_accept(self, order: Any) -> None:
        pass

    def on_cancel(self, order: Any) -> None:
        pass

    def on_replace(self, order: Any, added: int, ticks: int) -> None:
        # The book finds an order by its price, which only an accepted order lets us change.
        order.accept()
        order.replace(added, ticks)

    def on_fill(self, incoming: Any, resting: Any, quantity: int, ticks: int) -> None:
        self.fills.append((incoming.order_id_, resting.order_id_, ticks, quantity))


class _Liquibook:
    """Its bare book, which keeps no depth. It knows objects, not ids, so we keep the map."""

    def __init__(self, workload: Workload) -> None:
        self.workload = workload
        self.book = liquibook.liquibook_book_OrderBook()
        # liquibook crashes if its listener is collected.
        self.listener = _Listener()
        self.book.set_order_listener(self.listener)
        self.orders: dict[int, Any] = {}
        self.drive(_as_tuples(workload.opening))

    def drive(self, steps: list[tuple[Any, ...]]) -> None:
        add, cancel, replace = self.book.add, self.book.cancel, self.book.replace
        orders, new_order = self.orders, liquibook.SimpleOrder
        for action, number, buys, ticks, quantity, conditions in steps:
            if action == "amend":
                replace(orders[number], 0, ticks)
            elif action == "cancel":
                cancel(orders[number])
            else:
                order = orders[number] = new_order(buys, ticks, quantity, 0, conditions)
                add(order, conditions)

    def premake(self, steps: list[tuple[Any, ...]]) -> list[tuple[Any, ...]]:
        calls = []
        for action, number, buys, ticks, quantity, conditions in steps:
            if number not in self.orders:
                self.orders[number] = liquibook.SimpleOrder(buys, ticks, quantity, 0, conditions)
            calls.append((action, self.orders[number], ticks, conditions))
        return calls

    def drive_premade(self, calls: list[tuple[Any, ...]]) -> None:
        add, cancel, replace = self.book.add, self.book.cancel, self.book.replace
        for action, order, ticks, conditions in calls:
            if action == "amend":
                replace(order, 0, ticks)
            elif action == "cancel":
                cancel(order)
            else:
                add(order, conditions)

    def timed(self, work: Callable[[], None]) -> float:
        seconds = cpu_seconds(work)
        numbers = {order.order_id_: number for number, order in self.orders.items()}
        fills = [Fill(numbers[a], numbers[b], *deal) for a, b, *deal in self.listener.fills]
        require(fills == self.workload.fills, "liquibook's fills differ from the workload's")
        return seconds


def _as_tuples(steps: list[Step]) -> list[tuple[Any, ...]]:
    ioc, day = liquibook.oc_immediate_or_cancel, liquibook.oc_no_conditions
    return [
        (s.action, s.order, s.buys, s.ticks, s.quantity, ioc if s.action == "ioc" else day)
        for s in steps
    ]


def time_liquibook(workload: Workload) -> float:
    """Like the core, it makes its order from a prepared command, and finds it again by id."""
    peer, steps = _Liquibook(workload), _as_tuples(workload.steps)
    return peer.timed(lambda: peer.drive(steps))


def time_liquibook_premade(workload: Workload) -> float:
    """Its best case: every order is made, and every id looked up, before the timing starts."""
    peer = _Liquibook(workload)
    calls = peer.premake(_as_tuples(workload.steps))
    return peer.timed(lambda: peer.drive_premade(calls))


def time_liquibook_requotes(sweeps: list[Sweep]) -> float:
    """A book for each series. It is told only of the sides that change, which the core must find.

    The first sweep builds the books, and is not timed.
    """
    listener, day = _Listener(), liquibook.oc_no_conditions
    books = [liquibook.liquibook_book_OrderBook() for _ in sweeps[0][0]]
    for book in books:
        book.set_order_listener(listener)
    # By maker, series, and whether it buys.
    orders: dict[tuple[int, int, bool], Any] = {}
    quoted: dict[tuple[int, int, bool], int] = {}
    changes = []
    for sweep in sweeps:
        for maker, quotes in enumerate(sweep):
            for series, (bid, ask, quantity) in enumerate(quotes):
                # The side that moves away goes first, so that a quote never meets itself.
                rises = bid > quoted.get((maker, series, True), bid)
                for buys, ticks in ((True, bid), (False, ask))[:: -1 if rises else 1]:
                    key = maker, series, buys
                    if key not in orders:
                        orders[key] = liquibook.SimpleOrder(buys, ticks, quantity, 0, day)
                        books[series].add(orders[key], day)
                    elif ticks != quoted[key]:
                        changes.append((series, key, ticks))
                    quoted[key] = ticks

    def drive() -> None:
        for series, key, ticks in changes:
            books[series].replace(orders[key], 0, ticks)

    seconds = cpu_seconds(drive)
    resting = {key: order.price() for key, order in orders.items()}
    require(resting == quoted and not listener.fills, "liquibook's books differ from the quotes")
    return seconds
