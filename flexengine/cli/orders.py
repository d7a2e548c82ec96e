"""`flexengine order`, `cancel` and `orders`."""

from typing import Annotated

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url
from flexengine.cli.terminal import print_json, print_line, print_table
from flexengine.cli.trading_options import (
    ActingFor,
    AsJson,
    Confirm,
    DryRun,
    Id,
    JsonStrategies,
    OnlyAccount,
    Quantity,
    Series,
    strategies_parameter,
)

app = typer.Typer()

_LIVE_COLUMNS = ("account", "id", "series", "side", "price", "remaining")
_STATUS_COLUMNS = ("id", "series", "side", "price", "quantity", "filled", "average_price", "state")


# A strategy's price may be negative, and -0.5 must not be read as an option.
@app.command(context_settings={"ignore_unknown_options": True})
def order(
    series: Series,
    side: Annotated[str, typer.Argument(help="buy or sell.")],
    quantity: Quantity,
    price: Annotated[str, typer.Argument(help="The worst price that you accept.")],
    time_in_force: Annotated[str, typer.Option(help="day, ioc or fok.")] = "day",
    post_only: Annotated[
        bool, typer.Option("--post-only", help="Refuse it if it would trade on arrival.")
    ] = False,
    rfq: Annotated[str | None, typer.Option(help="Your RFQ's id, for its priority.")] = None,
    dry_run: DryRun = False,
    confirm: Confirm = False,
    id: Id = None,
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Send a limit order. The exit status is 1 if a rule refuses it."""
    from flexengine.cli import sending
    from flexengine.client.strategies import from_symbol

    remote, terms = Remote(url, token), from_symbol(series)
    command = sending.make_command(
        "place_order",
        terms,
        id=id,
        account=account,
        side=side.lower(),
        quantity=quantity,
        price=price,
        time_in_force=time_in_force.lower(),
        post_only=post_only,
        rfq=rfq,
        confirm=confirm,
    )
    request = sending.Request(terms, command.id, command.side, command.quantity)
    if dry_run:
        sending.show_preview(sending.preview(remote, command), request, as_json)
        return
    events = sending.send(remote, command)
    sending.show_answer(events, as_json, terms)
    if not as_json and (got := request.got(events)):
        print_line(got)


@app.command()
def cancel(
    id: Annotated[str, typer.Argument(help="The id, as `orders` or `rfqs` shows it.")],
    rfq: Annotated[bool, typer.Option("--rfq", help="Withdraw an RFQ.")] = False,
    notice: Annotated[
        bool, typer.Option("--notice", help="Withdraw an exercise or abandon notice.")
    ] = False,
    report: Annotated[
        bool, typer.Option("--report", help="Withdraw an unmatched report of a voice trade.")
    ] = False,
    account: ActingFor = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Cancel an order or a quote, or withdraw an RFQ, a notice or a voice report."""
    from flexengine.cli import sending
    from flexengine.core.codec import parse_command
    from flexengine.inputs.problems import InputError

    if rfq + notice + report > 1:
        raise InputError("give only one of --rfq, --notice and --report")
    kind = "rfq" if rfq else "notice" if notice else "report" if report else "order"
    command = parse_command({"type": f"cancel_{kind}", "id": id, "account": account})
    sending.show_answer(sending.send(Remote(url, token), command), as_json)


@app.command()
def orders(
    id: Annotated[
        str, typer.Argument(help="Show what became of this order today.", show_default=False)
    ] = "",
    account: OnlyAccount = None,
    as_json: AsJson = False,
    strategies: JsonStrategies = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show live orders and quotes, or what became of one order."""
    from flexengine.client.http import path_segment

    remote = Remote(url, token)
    columns: tuple[str, ...]
    if id:
        answer = remote.get(f"/v1/orders/{path_segment(id)}", account=account)
        columns, found = _STATUS_COLUMNS, answer["sides"] or [answer]
    else:
        shown = strategies_parameter(as_json, strategies)
        answer = remote.get("/v1/orders", account=account, strategies=shown)
        columns, found = _LIVE_COLUMNS, answer["orders"]
    if as_json:
        print_json(answer)
    else:
        print_table(columns, [[each[name] for name in columns] for each in found], "No orders.")
