"""`flexengine replay --html`: runs as one page of charts, timelines, books and positions."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import localcontext
from itertools import zip_longest
from typing import NamedTuple

from flexengine.contracts.prices import EXACT
from flexengine.core.events import Event
from flexengine.core.views import BookView
from flexengine.inputs.problems import printable
from flexengine.pages.charts import Chart, Dot, Line
from flexengine.pages.render import render
from flexengine.replay.descriptions import describe, time_of_day
from flexengine.replay.output import Entry, entries, products_in
from flexengine.replay.runner import Result, StepResult
from flexengine.replay.states import State, states

# A page has to stay small enough for a browser, even for a whole exported day.
MAX_STEPS = 1_000
MAX_CHARTS = 24
MAX_BOOKS = 8
MAX_POSITIONS = 40

_SYMBOL = re.compile(r"[A-Z][\w.:@-]*\w")
_TRADES = ("trade", "strategy_trade")


class _StepPart(NamedTuple):
    result: StepResult
    entries: list[Entry]
    state: State


class _Run(NamedTuple):
    result: Result
    # A symbol's short name, if the file gives it one.
    names: dict[str, str]
    charts: list[Chart]
    charts_left_out: int
    steps: list[_StepPart]


def html_page(results: Sequence[Result]) -> str:
    with localcontext(EXACT):
        return render(
            "flexengine.replay",
            "replay.html",
            runs=[_run(result) for result in results],
            most_books=MAX_BOOKS,
            most_positions=MAX_POSITIONS,
            levels=lambda book: zip_longest(book.bids, book.asks, fillvalue=("", "")),
            printable=printable,
            time_of_day=time_of_day,
        )


def _run(result: Result) -> _Run:
    history = list(states(result.scenario, MAX_STEPS))
    names = {symbol: name for name, symbol in result.scenario.symbols.items()}
    after_step = {state.step: state for state in history}
    products = products_in(result)
    steps = [
        _StepPart(each, _shortened(entries(each, products), names), after_step[each.step.number])
        for each in result.steps[:MAX_STEPS]
    ]
    activity = Counter(
        _series(event)
        for state in history
        for event in state.events
        if event.type in (*_TRADES, "order_accepted")
    )
    busiest = dict(activity.most_common(MAX_CHARTS))
    charts = [_chart(symbol, names, history) for symbol in activity if symbol in busiest]
    return _Run(result, names, charts, len(activity) - len(charts), steps)


def _shortened(timeline: Iterable[Entry], names: dict[str, str]) -> list[Entry]:
    """With short names for symbols, since a strategy's symbol alone can fill a line."""

    def short(word: re.Match[str]) -> str:
        return printable(names.get(word[0], word[0]))

    return [entry._replace(text=_SYMBOL.sub(short, entry.text)) for entry in timeline]


def _series(event: Event) -> str:
    return str(getattr(event, "series", ""))


def _chart(symbol: str, names: dict[str, str], history: list[State]) -> Chart:
    """A column for each moment at which the book changed or traded."""
    moments: list[tuple[State, BookView | None, list[Event]]] = []
    for state in history:
        book = state.books.get(symbol)
        trades = [e for e in state.events if e.type in _TRADES and _series(e) == symbol]
        if trades or book != (moments[-1][1] if moments else None):
            moments.append((state, book, trades))
    one_day = len({state.time.date() for state, _, _ in moments}) == 1
    books = [book for _, book, _ in moments]
    bids = [float(book.bids[0][0]) if book and book.bids else None for book in books]
    asks = [float(book.asks[0][0]) if book and book.asks else None for book in books]
    return Chart(
        title=printable(f"{names[symbol]}: {symbol}" if symbol in names else symbol),
        columns=[f"{s.time:%H:%M}" if one_day else f"{s.time:%b %d %H:%M}" for s, _, _ in moments],
        lines=[Line("Best bid", "blue", bids, True), Line("Best offer", "orange", asks, True)],
        dots=[
            Dot(column, float(getattr(trade, "price", 0)), describe(trade))
            for column, (_, _, trades) in enumerate(moments)
            for trade in trades
        ],
        dots_label="Trade",
        shaded=[book is not None and book.phase == "interval" for book in books],
        shaded_label="Response interval",
    )
