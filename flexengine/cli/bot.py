"""`flexengine bot`."""

from typing import Annotated

import typer

from flexengine.cli.options import Products, product_codes
from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url
from flexengine.cli.terminal import print_event

app = typer.Typer()

_NEWS = ("rfq_accepted", "protection_tripped", "account_suspended", "account_reinstated")


@app.command()
def bot(
    products: Products = None,
    size: Annotated[int, typer.Option(help="Contracts on each side.")] = 25,
    max_size: Annotated[
        int, typer.Option(help="The most to show when an RFQ asks for more.")
    ] = 200,
    spread: Annotated[float, typer.Option(help="Bid to ask, as a share of the value.")] = 0.06,
    skew: Annotated[float, typer.Option(help="Spreads to lean at the largest position.")] = 1.0,
    max_position: Annotated[int, typer.Option(help="Contracts in one series.")] = 200,
    max_delta: Annotated[
        float | None,
        typer.Option(help="Hedge: lean against the delta, and keep it within this many futures."),
    ] = None,
    volatility: Annotated[
        float | None, typer.Option(help="Such as 0.16. Default: the venue's.")
    ] = None,
    rate: Annotated[float, typer.Option(help="The yearly interest rate.")] = 0.04,
    max_quantity: Annotated[
        int,
        typer.Option(help="Pull the quotes when this many trade in ten seconds. 0: do not set."),
    ] = 200,
    cool_off_seconds: Annotated[float, typer.Option(help="Then wait this long.")] = 30,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Run the reference market maker until Ctrl-C. Its quotes go when it does."""
    from flexengine.client import Client, MarketMaker, events

    maker = MarketMaker(
        products=product_codes(products),
        size=size,
        max_size=max_size,
        max_delta=max_delta,
        spread=spread,
        skew=skew,
        max_position=max_position,
        volatility=volatility,
        rate=rate,
        max_quantity=max_quantity,
        cool_off_seconds=cool_off_seconds,
    )

    def report(event: events.Event) -> None:
        own_trade = isinstance(event, events.Trade) and (event.buyer or event.seller)
        if own_trade or event.type in _NEWS:
            print_event(event)

    async def quote(client: Client) -> None:
        typer.echo(f"Making markets at {client.url}. Ctrl-C stops.", err=True)
        await maker.run(client, on_event=report)

    Remote(url, token).stay_connected(quote, cancel_on_disconnect=True, strategies=True)
