"""`flexengine book`, `tape`, `value` and `positions`."""

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url
from flexengine.cli.terminal import print_event, print_json, print_table
from flexengine.cli.trading_options import (
    AsJson,
    JsonStrategies,
    OnlyAccount,
    Series,
    strategies_parameter,
)

if TYPE_CHECKING:
    from flexengine.client import Client
    from flexengine.core.events import Event
    from flexengine.core.views import BookView

app = typer.Typer()

_BOOK_COLUMNS = ("bid size", "bid", "ask", "ask size")
_POSITION_COLUMNS = ("account", "symbol", "quantity")
_VALUE_COLUMNS = ("average_cost", "mark", "value", "profit", "delta")
_PLACES = {"value": 3, "delta": 2}
_TRADES = ("trade", "trade_busted", "strategy_trade", "strategy_trade_busted")

Only = Annotated[
    str, typer.Argument(help="A product, future, series or strategy.", show_default="all")
]


@app.command()
def book(
    only: Only = "",
    depth: Annotated[int, typer.Option(min=1, help="Prices on each side.")] = 10,
    as_json: AsJson = False,
    strategies: JsonStrategies = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show one book's bids and offers, or the best prices of every book in use."""
    import msgspec

    from flexengine.client.strategies import from_symbol
    from flexengine.client.symbols import normalize
    from flexengine.core.views import BookView

    remote = Remote(url, token)
    if "-" in only:
        terms = from_symbol(only)
        one = terms.own_book(remote.fetch(BookView, f"/v1/books/{terms.symbol}", depth=depth))
        if as_json:
            print_json(one)
            return
        typer.echo(_heading(one))
        print_table(_BOOK_COLUMNS, _levels(one), "No bids or offers.")
        return
    future = normalize(only) if only and not only.isalpha() else None
    answer = remote.get(
        "/v1/books",
        depth=1,
        product=None if future else only or None,
        strategies=strategies_parameter(as_json, strategies),
    )
    if future:
        answer["books"] = [each for each in answer["books"] if future in _subjects(each["series"])]
    if as_json:
        print_json(answer)
        return
    books = msgspec.convert(answer["books"], list[BookView])
    rows = [[each.series, each.phase, *(_levels(each) or [[]])[0]] for each in books]
    print_table(("series", "phase", *_BOOK_COLUMNS), rows, "No series is in use.")


@app.command()
def tape(
    only: Only = "",
    trades: Annotated[bool, typer.Option("--trades", help="Only trades and busts.")] = False,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many lines.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON lines.")] = False,
    strategies: JsonStrategies = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Print events as they happen, until Ctrl-C."""
    from flexengine.client.strategies import from_symbol

    terms = from_symbol(only) if "-" in only else None

    async def follow(client: "Client") -> None:
        wanted, printed = _wanted_subject(client, terms.symbol if terms else only), 0
        typer.echo(f"Following {client.url}. Ctrl-C stops.", err=True)
        async for event in client.events():
            if wanted in _event_subjects(event) and (not trades or event.type in _TRADES):
                print_json(event) if as_json else print_event(event, terms)
                printed += 1
                if printed == count:
                    return

    Remote(url, token).stay_connected(follow, strategies=strategies or ":" in only or not as_json)


@app.command()
def value(
    series: Series, as_json: AsJson = False, url: Url = DEFAULT_URL, token: Token = ""
) -> None:
    """Show the venue's value and Greeks of any series or strategy, and what they rest on."""
    from flexengine.cli.values import describe_value
    from flexengine.client.strategies import from_symbol
    from flexengine.core.views import ValueView

    terms = from_symbol(series)
    found = terms.own_value(Remote(url, token).fetch(ValueView, f"/v1/values/{terms.symbol}"))
    if as_json:
        print_json(found)
    else:
        typer.echo("\n".join(describe_value(found)))


@app.command()
def positions(
    account: OnlyAccount = None,
    values: Annotated[
        bool, typer.Option("--values", help="Add each one's cost, mark, value, profit and delta.")
    ] = False,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show positions in options and futures."""
    name = "valued_positions" if values else "positions"
    columns = _POSITION_COLUMNS + (_VALUE_COLUMNS if values else ())
    answer = Remote(url, token).get(f"/v1/{name.replace('_', '-')}", account=account)
    if as_json:
        print_json(answer)
    else:
        rows = [[_rounded(column, row[column]) for column in columns] for row in answer[name]]
        print_table(columns, rows, "No positions.")


def _rounded(column: str, cell: object) -> object:
    places = _PLACES.get(column)
    return cell if places is None or cell is None else f"{Decimal(str(cell)):.{places}f}"


def _wanted_subject(client: "Client", only: str) -> str:
    from flexengine.client.symbols import normalize

    if only and client.product(only).product != only.upper():
        return normalize(only)
    return only.upper()


def _event_subjects(event: "Event") -> set[str]:
    """The symbols that an event is about, and "" for any."""
    symbol = getattr(event, "series", None) or getattr(event, "future", None)
    return {"", *(_subjects(symbol) if symbol else [getattr(event, "product", "")])}


def _subjects(symbol: str) -> set[str]:
    """A symbol, its product, and the futures under it."""
    from flexengine.client.symbols import future_of, product_of, series_in

    return {symbol, product_of(symbol), *map(future_of, series_in(symbol))}


def _levels(book: "BookView") -> list[list[object]]:
    from itertools import zip_longest

    sides = zip_longest(book.bids, book.asks, fillvalue=("", ""))
    return [[*reversed(bid), *ask] for bid, ask in sides]


def _heading(book: "BookView") -> str:
    if book.phase != "interval":
        return f"{book.series} is {book.phase}."
    heading = f"{book.series} is in its response interval. Responses: {book.responses}."
    if book.indicative_price is None:
        return heading
    return f"{heading} It would open with {book.indicative_quantity} at {book.indicative_price}."
