"""Trading from a terminal: `rfq`, `order`, `cancel`, `orders`, `book`, `positions` and `tape`.

All but `tape` use HTTP, since the end of a stream could set off cancel on disconnect.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url

if TYPE_CHECKING:
    from flexengine.client import Client
    from flexengine.core.events import Event

app = typer.Typer()

_LADDER = ("bid size", "bid", "ask", "ask size")
# The columns that are not numbers.
_WORDS = ("account", "id", "series", "symbol", "side", "phase")
_TRADES = ("trade", "trade_busted")

Series = Annotated[str, typer.Argument(help="Such as LEG27-20270120-231.25-C-E.")]
Quantity = Annotated[int, typer.Argument(help="In contracts.")]
Id = Annotated[
    str | None, typer.Option("--id", help="Your name for it, which makes a retry safe too.")
]
ActingFor = Annotated[str | None, typer.Option(help="The trader that an official acts for.")]
OnlyAccount = Annotated[str | None, typer.Option(help="Only this account's.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


@app.command()
def rfq(
    series: Series,
    quantity: Quantity,
    side: Annotated[str | None, typer.Option(help="buy or sell.")] = None,
    price: Annotated[str | None, typer.Option(help="With a side: places that order too.")] = None,
    id: Id = None,
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Submit a request for quotes. The status is 1 if a rule refuses it."""
    fields = {"series": series, "quantity": quantity, "side": side and side.lower(), "price": price}
    _send(Remote(url, token), as_json, type="submit_rfq", id=id, account=account, **fields)


@app.command()
def order(
    series: Series,
    side: Annotated[str, typer.Argument(help="buy or sell.")],
    quantity: Quantity,
    price: Annotated[str, typer.Argument(help="The limit, in the product's unit.")],
    time_in_force: Annotated[str, typer.Option(help="day, ioc or fok.")] = "day",
    post_only: Annotated[bool, typer.Option("--post-only", help="Rest, or be refused.")] = False,
    rfq: Annotated[str | None, typer.Option(help="Your RFQ's id, for its priority.")] = None,
    id: Id = None,
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Send a limit order. The status is 1 if a rule refuses it."""
    fields = {"series": series, "side": side.lower(), "quantity": quantity, "price": price}
    fields |= {"time_in_force": time_in_force.lower(), "post_only": post_only, "rfq": rfq}
    _send(Remote(url, token), as_json, type="place_order", id=id, account=account, **fields)


@app.command()
def cancel(
    id: Annotated[str, typer.Argument(help="The order's or quote's id, as `orders` shows it.")],
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Cancel an order or a quote."""
    _send(Remote(url, token), as_json, type="cancel_order", id=id, account=account)


@app.command()
def orders(
    account: OnlyAccount = None, as_json: AsJson = False, url: Url = DEFAULT_URL, token: Token = ""
) -> None:
    """Show live orders and quotes."""
    answer = Remote(url, token).get("/v1/orders", account=account)
    columns = ("account", "id", "series", "side", "price", "remaining")
    _show_list(answer, "orders", columns, as_json)


@app.command()
def positions(
    account: OnlyAccount = None, as_json: AsJson = False, url: Url = DEFAULT_URL, token: Token = ""
) -> None:
    """Show positions in options and futures."""
    answer = Remote(url, token).get("/v1/positions", account=account)
    _show_list(answer, "positions", ("account", "symbol", "quantity"), as_json)


@app.command()
def book(
    only: Annotated[
        str, typer.Argument(help="A series; or a product or future.", show_default="all")
    ] = "",
    depth: Annotated[int, typer.Option(min=1, help="Prices on each side.")] = 10,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show a series' bids and offers, or the best prices of each series in use."""
    from flexengine.client.symbols import normalize

    remote = Remote(url, token)
    if "-" in only:
        answer = remote.get(f"/v1/books/{normalize(only)}", depth=depth)
    elif not only or only.isalpha():
        answer = remote.get("/v1/books", depth=1, product=only or None)
    else:
        answer, prefix = remote.get("/v1/books", depth=1), f"{normalize(only)}-"
        answer["books"] = [each for each in answer["books"] if each["series"].startswith(prefix)]
    if as_json:
        _print_json(answer)
    elif "books" in answer:
        rows = [[b["series"], b["phase"], *_ladder(b, 1)[0]] for b in answer["books"]]
        _print_table(("series", "phase", *_LADDER), rows, "No series is in use.")
    else:
        typer.echo(_book_heading(answer))
        levels = max(len(answer["bids"]), len(answer["asks"]))
        _print_table(_LADDER, _ladder(answer, levels), "No bids or offers.")


@app.command()
def tape(
    only: Annotated[
        str, typer.Argument(help="A product, future or series.", show_default="all")
    ] = "",
    trades: Annotated[bool, typer.Option("--trades", help="Only trades and busts.")] = False,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after this many lines.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON lines.")] = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Print events as they happen, until Ctrl-C."""

    async def follow(client: "Client") -> None:
        wanted, printed = _subject(client, only), 0
        typer.echo(f"Following {client.url}. Ctrl-C stops.", err=True)
        async for event in client.events():
            if wanted in _subjects(event) and (not trades or event.type in _TRADES):
                _print_json(event) if as_json else print_event(event)
                printed += 1
                if printed == count:
                    return

    Remote(url, token).stay_connected(follow)


def print_event(event: "Event") -> None:
    from flexengine.replay import describe

    typer.echo(f"{event.time:%H:%M:%S}  {describe(event)}")


def _subject(client: "Client", only: str) -> str:
    from flexengine.client.symbols import normalize
    from flexengine.inputs.problems import InputError, shorten, suggest

    if not only or only.upper() in client.products:
        return only.upper()
    if only.isalpha():
        raise InputError(f"unknown product '{shorten(only)}'; {suggest(only, client.products)}")
    client.product(only)
    return normalize(only)


def _subjects(event: "Event") -> set[str]:
    """The series, future and product that an event is about, and "" for any."""
    from flexengine.contracts.symbols import parse_future

    series = getattr(event, "series", "")
    future = getattr(event, "future", series.partition("-")[0])
    product = parse_future(future).product if future else getattr(event, "product", "")
    return {"", series, future, product}


def _send(remote: Remote, as_json: bool, **fields: Any) -> None:
    import secrets

    from flexengine.core.codec import decode_events, decode_json, encode, parse_command
    from flexengine.core.events import Rejected

    if fields["id"] is None:
        fields["id"] = secrets.token_hex(4)
    body = encode(parse_command(fields))
    answer = decode_json(remote.request("POST", "/v1/commands", content=body).content)
    events = decode_events(encode(answer["events"]))
    if as_json:
        _print_json({"events": events})
    else:
        for event in events:
            print_event(event)
    if any(isinstance(event, Rejected) for event in events):
        raise typer.Exit(1)


def _ladder(book: Any, levels: int) -> list[list[object]]:
    bids, asks = (book[side] + [["", ""]] * levels for side in ("bids", "asks"))
    return [[*reversed(bids[level]), *asks[level]] for level in range(levels)]


def _book_heading(book: Any) -> str:
    if book["phase"] != "interval":
        return f"{book['series']} is {book['phase']}."
    heading = f"{book['series']} is in its response interval. Responses: {book['responses']}."
    if book["indicative_price"] is None:
        return heading
    opening = f"{book['indicative_quantity']} at {book['indicative_price']}"
    return f"{heading} It would open with {opening}."


def _show_list(answer: Any, name: str, columns: tuple[str, ...], as_json: bool) -> None:
    if as_json:
        _print_json(answer)
    else:
        _print_table(columns, [[row[c] for c in columns] for row in answer[name]], f"No {name}.")


def _print_json(value: object) -> None:
    from flexengine.core.codec import encode

    typer.echo(encode(value))


def _print_table(columns: Iterable[str], rows: list[list[object]], if_empty: str) -> None:
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    from flexengine.inputs.problems import printable

    table = Table(
        *(Column(c.capitalize(), justify="left" if c in _WORDS else "right") for c in columns),
        box=None,
        pad_edge=False,
    )
    for row in rows:
        table.add_row(*(Text(printable(str(cell))) for cell in row))
    # So wide that no symbol is ever cut short: people copy them.
    Console(width=500).print(table if rows else if_empty)
