"""Arguments and options that the trading commands share."""

from typing import Annotated

import typer

Series = Annotated[
    str, typer.Argument(help="A series, such as LEG27-20270120-231.25-C-E, or a strategy.")
]
Quantity = Annotated[int, typer.Argument(help="In contracts, or in whole strategies.")]
Id = Annotated[
    str | None, typer.Option("--id", help="Your name for it, which also makes a retry safe.")
]
ActingFor = Annotated[str | None, typer.Option(help="The trader that an official acts for.")]
OnlyAccount = Annotated[str | None, typer.Option(help="Show only this account's.")]
Confirm = Annotated[
    bool, typer.Option("--confirm", help="Send a price that the venue's safeguards would question.")
]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="Show what it would get now, and send nothing.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
JsonStrategies = Annotated[
    bool, typer.Option("--strategies", help="Include strategies in JSON. Tables always have them.")
]


def strategies_parameter(as_json: bool, asked: bool) -> str | None:
    """A script that reads JSON may know nothing of strategies, so it has to ask for them."""
    return "true" if asked or not as_json else None
