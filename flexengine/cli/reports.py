"""`flexengine report`."""

from pathlib import Path
from typing import Annotated

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url

app = typer.Typer()

_NAMES = (
    "statement, marks, trades, strategy-trades, positions, open-interest, limits, exercises "
    "or premiums."
)
_FILE_FORMATS = ("csv", "json", "xlsx")
_OTHER_WORKBOOKS = ("xls", "ods")


@app.command()
def report(
    name: Annotated[str, typer.Argument(help=_NAMES, show_default=False)],
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Default: the venue's today.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="table|csv|xlsx|json", help="Default: what --output ends in, or a table."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Short for --format json.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write to this file.")
    ] = None,
    url: Url = DEFAULT_URL,
    token: Token = "",
    since: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM-DD", help="For a statement: every day from this one."),
    ] = None,
    account: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Only this account's rows, or this member's accounts'."),
    ] = None,
    mine: Annotated[bool, typer.Option("--mine", help="Only your own rows.")] = False,
) -> None:
    """Show a day's report from a running venue, as far as the account may see it."""
    from urllib.parse import quote

    from flexengine.inputs.problems import InputError

    suffix = output.suffix.lower().lstrip(".") if output else ""
    if suffix in _OTHER_WORKBOOKS:
        raise InputError(f"{output}: a report cannot be .{suffix}; ask for .xlsx or .csv")
    implied = "json" if as_json else suffix if suffix in _FILE_FORMATS else "table"
    chosen = format.lower() if format else implied
    if chosen == "xlsx" and output is None:
        raise InputError("a workbook cannot be printed; give --output FILE.xlsx")
    if mine and account:
        raise InputError("give --mine or --account, not both")
    remote = Remote(url, token)
    account = remote.get("/v1/me")["account"] if mine else account
    path = "/v1/reports/" + quote(name.strip(" ./") or "-", safe="", errors="replace")
    params = {"date": date, "since": since, "account": account, "format": chosen}
    body = remote.request("GET", path, params=params).content
    if chosen != "xlsx" and not body.endswith(b"\n"):
        body += b"\n"
    if output is None:
        typer.echo(body, nl=False)
        return
    try:
        output.write_bytes(body)
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from None
