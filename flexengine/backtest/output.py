"""A back-test's result for people: as tables in a terminal, or as one HTML page with charts."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import accumulate

from flexengine.backtest.result import BacktestResult, DayResult
from flexengine.inputs.problems import printable
from flexengine.pages.charts import Chart, Colour, Line
from flexengine.pages.render import render
from flexengine.replay.descriptions import dollars

_COLUMNS: dict[str, Callable[[DayResult], str]] = {
    "Date": lambda day: str(day.date),
    "Profit": lambda day: f"{day.profit:,}",
    "Total": lambda day: f"{day.total_profit:,}",
    "Drawdown": lambda day: f"{day.drawdown:,}",
    "Edge": lambda day: f"{day.edge:,}",
    "Won": lambda day: str(day.rfqs_won),
    "Lost": lambda day: str(day.rfqs_lost),
    "Options": lambda day: f"{day.options_held:,}",
    "Futures": lambda day: f"{day.futures_held:,}",
    "Delta": lambda day: f"{round(day.delta):,}",
}


def as_table(result: BacktestResult) -> str:
    """The totals come last, where they stay in view."""
    return "\n".join(map(printable, _lines(result)))


def as_html(result: BacktestResult) -> str:
    return render(
        "flexengine.backtest",
        "backtest.html",
        result=result,
        source=_source(result),
        totals=_totals(result),
        charts=_charts(result.days),
        rows=_rows(result),
        printable=printable,
    )


def _lines(result: BacktestResult) -> Iterator[str]:
    rows = _rows(result)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True))
    yield ""
    yield f"Back-test of {result.bot}."
    yield _source(result)
    yield ""
    totals = _totals(result)
    width = max(map(len, totals))
    for label, text in totals.items():
        yield f"{label:<{width}}  {text}"
    for note in result.notes:
        yield f"Note: {note}"


def _rows(result: BacktestResult) -> list[list[str]]:
    return [list(_COLUMNS), *([cell(day) for cell in _COLUMNS.values()] for day in result.days)]


def _source(result: BacktestResult) -> str:
    span = f"{result.days[0].date} to {result.days[-1].date}, seed {result.seed}."
    if not result.files:
        return f"{span} The prices, customers and rivals are all made up."
    files = ", ".join(result.files[:3]) + (" and others" if len(result.files) > 3 else "")
    return f"{span} The prices are from {files}. The customers and rivals are made up."


def _totals(result: BacktestResult) -> dict[str, str]:
    last = result.days[-1]
    refusals = ", ".join(f"{reason} {count:,}" for reason, count in result.refusals.items())
    agreement = "the same on every day" if result.reconciled else "NOT the same on every day"
    return {
        "Profit": dollars(result.profit),
        "Edge against the venue's value": dollars(result.edge),
        "Largest drawdown": dollars(result.max_drawdown),
        "RFQs": (
            f"{result.rfqs_won:,} won, {result.rfqs_lost:,} lost, {result.rfqs_unfilled:,} unfilled"
        ),
        "Trades": f"{result.trades:,}, for {result.contracts:,} contracts",
        "Held at the end": f"{last.options_held:,} options, {last.futures_held:,} futures",
        "Refusals": refusals or "none",
        "Profit in the venue's statements": f"{dollars(result.statement_profit)}, {agreement}",
    }


def _charts(days: list[DayResult]) -> list[Chart]:
    dates = [str(day.date) for day in days]

    def line(label: str, colour: Colour, of: Callable[[DayResult], Decimal | int]) -> Line:
        return Line(label, colour, [float(of(day)) for day in days])

    edge = Line("Edge", "grey", list(accumulate(float(day.edge) for day in days)))
    profit = line("Profit", "blue", lambda day: day.total_profit)
    held = [
        line("Options", "blue", lambda day: day.options_held),
        line("Futures", "orange", lambda day: day.futures_held),
    ]
    drawdown = line("", "orange", lambda day: -day.drawdown)
    charts = [
        Chart("Profit and edge since the start", dates, [profit, edge], number=_short_dollars),
        Chart("Drawdown", dates, [drawdown], number=_short_dollars),
        Chart("Profit by day", dates, bars=[float(d.profit) for d in days], number=_short_dollars),
        Chart("Net delta, in futures", dates, [line("", "green", lambda day: day.delta)]),
        Chart("Contracts held, long and short", dates, held),
    ]
    for product in sorted({code for day in days for code in day.prices}):
        prices = [float(day.prices[product]) if product in day.prices else None for day in days]
        charts.append(Chart(f"{product}, nearest future", dates, [Line("", "grey", prices)]))
    return charts


def _short_dollars(amount: float) -> str:
    return dollars(Decimal(f"{amount:.2f}".removesuffix(".00")))
