"""`flexengine rfq`, `rfqs` and `take`: ask for a quote, look at the responses, and trade."""

from typing import Annotated

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url
from flexengine.cli.terminal import print_json, print_line
from flexengine.cli.trading_options import (
    ActingFor,
    AsJson,
    Confirm,
    DryRun,
    Id,
    OnlyAccount,
    Quantity,
    Series,
)

app = typer.Typer()

AllOrNone = Annotated[
    bool, typer.Option("--all-or-none", help="Trade the whole quantity, or nothing.")
]
Wait = Annotated[
    bool, typer.Option("--wait", help="Wait until the limit executes, and show what it got.")
]


@app.command()
def rfq(
    series: Series,
    quantity: Quantity,
    side: Annotated[str | None, typer.Option(help="buy or sell.")] = None,
    limit: Annotated[
        str | None,
        typer.Option(
            metavar="PRICE",
            help="Your worst price, which responders never see. You trade at their prices.",
        ),
    ] = None,
    all_or_none: AllOrNone = False,
    price: Annotated[
        str | None,
        typer.Option(
            "--price", metavar="PRICE", help="Place a visible order instead. You may pay all of it."
        ),
    ] = None,
    wait: Wait = False,
    dry_run: DryRun = False,
    confirm: Confirm = False,
    id: Id = None,
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Ask for a quote. The exit status is 1 if a rule refuses the request."""
    from flexengine.cli import sending
    from flexengine.cli.requester import Requester
    from flexengine.client.strategies import from_symbol
    from flexengine.inputs.problems import InputError

    if wait and limit is None:
        raise InputError("--wait needs --limit; to look at responses, use `flexengine rfqs`")
    remote, terms = Remote(url, token), from_symbol(series)
    command = sending.make_command(
        "submit_rfq",
        terms,
        id=id,
        account=account,
        side=side and side.lower(),
        quantity=quantity,
        price=price,
        limit=limit,
        all_or_none=all_or_none,
        confirm=confirm,
    )
    request = sending.Request(terms, command.id, command.side, command.quantity)
    if dry_run:
        sending.show_preview(sending.preview(remote, command), request, as_json)
    elif limit is not None:
        Requester(remote, account).set_limit(command, request, wait=wait, as_json=as_json)
    else:
        sending.show_answer(sending.send(remote, command), as_json, terms)
        if price is None and not as_json:
            typer.echo("`flexengine rfqs` shows the responses, and `flexengine take` trades.")


@app.command()
def rfqs(
    series: Annotated[
        str, typer.Argument(help="Only this series or strategy.", show_default="all")
    ] = "",
    account: OnlyAccount = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show your RFQs of today, each with its countdown and its responses, best first."""
    from flexengine.cli.requester import Requester
    from flexengine.client.strategies import from_symbol

    requester = Requester(Remote(url, token), account)
    terms = from_symbol(series) if series else None
    found = requester.rfqs(terms)
    if as_json:
        print_json({"rfqs": found})
        return
    for each in found:
        for line in requester.describe(each, terms or from_symbol(each.series)):
            print_line(line)
    if not found:
        typer.echo("No RFQs.")


@app.command()
def take(
    series: Series,
    side: Annotated[str | None, typer.Option(help="buy or sell. Default: the RFQ's side.")] = None,
    limit: Annotated[
        str | None,
        typer.Option(
            metavar="PRICE", help="Default: the best price that fills all that can be filled."
        ),
    ] = None,
    all_or_none: AllOrNone = False,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before sending.")] = False,
    wait: Wait = False,
    dry_run: DryRun = False,
    confirm: Confirm = False,
    id: Annotated[str | None, typer.Option("--id", help="Which RFQ, if you have several.")] = None,
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Take the best responses to your RFQ, by setting its private limit.

    Without --limit, it shows what you would get and asks before it sends.
    """
    from flexengine.cli import sending
    from flexengine.cli.requester import Requester
    from flexengine.client.strategies import from_symbol
    from flexengine.inputs.problems import InputError

    asks_first = limit is None and not (yes or dry_run)
    if asks_first and as_json:
        raise InputError("--json cannot ask a question; give --limit, --yes or --dry-run")
    remote, terms = Remote(url, token), from_symbol(series)
    requester = Requester(remote, account)
    chosen = requester.open_rfq(terms, id)
    fields = terms.translate(side=side and side.lower(), limit=limit)
    command = requester.execute_command(
        chosen, fields["side"], fields["limit"], all_or_none=all_or_none, confirm=confirm
    )
    request = sending.Request(terms, command.id, command.side, chosen.quantity)
    if limit is None or dry_run:
        if dry_run or not as_json:
            sending.show_preview(sending.preview(remote, command), request, as_json)
        if dry_run:
            return
    if asks_first:
        typer.confirm(f"Set your limit at {terms.own_price(command.limit):f}?", abort=True)
    requester.set_limit(command, request, wait=wait, as_json=as_json)
