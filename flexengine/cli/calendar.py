"""`flexengine calendar`."""

import json
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def calendar(
    product: Annotated[str, typer.Argument(help="LE, HE, LBS, CSC, DY, or a venue's own.")],
    year: Annotated[
        int | None, typer.Option(min=2000, max=2099, help="Default: this year.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, not a table.")] = False,
    config: Annotated[
        Path | None, typer.Option(help="A venue file, for its products and holidays.")
    ] = None,
) -> None:
    """Show the last trading day of each future and option in a year."""
    from datetime import datetime

    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from flexengine.contracts.schedule import Schedule
    from flexengine.contracts.times import CHICAGO
    from flexengine.inputs.problems import InputError, shorten, suggest
    from flexengine.venue.settings import VenueFile, VenueSettings

    setup = VenueFile(config).setup if config else VenueSettings().venue_setup()
    products = {each.code: each for each in setup.products}
    chosen = products.get(product.upper())
    if chosen is None:
        raise InputError(f"unknown product '{shorten(product)}'; {suggest(product, products)}")
    year = year or datetime.now(CHICAGO).year
    contracts = Schedule(chosen, setup.calendar).contracts(year)
    rows = [
        {
            "kind": each.kind,
            "contract_month": f"{each.month:%Y-%m}",
            "future": str(each.future),
            "last_trading_day": str(each.last_day),
        }
        for each in contracts
    ]
    if as_json:
        typer.echo(json.dumps(rows, indent=2))
        return
    table = Table("Kind", "Month", "Future", "Last trading day", "", box=None)
    table.title = Text(f"{chosen.name}, {year}")
    for row, contract in zip(rows, contracts, strict=True):
        table.add_row(*row.values(), f"{contract.last_day:%a}")
    Console().print(table)
