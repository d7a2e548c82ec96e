"""`flexengine report`."""

from pathlib import Path
from typing import Annotated

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url

app = typer.Typer()

_NAMES = "trades, positions, open-interest, limits, exercises or premiums."
_WORKBOOKS = ("xlsx", "xls", "ods")


@app.command()
def report(
    name: Annotated[str, typer.Argument(help=_NAMES, show_default=False)],
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Default: the venue's today.")
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="table|csv|json", help="Default: what --output ends in, or a table."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Short for --format json.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write to this file.")
    ] = None,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show a day's report from a running venue, as far as the account may see it."""
    from urllib.parse import quote

    from flexengine.inputs.problems import InputError

    suffix = output.suffix.lower().lstrip(".") if output else ""
    if suffix in _WORKBOOKS:
        raise InputError(f"{output}: a report is not a workbook; a spreadsheet opens a .csv file")
    implied = "json" if as_json else suffix if suffix in ("csv", "json") else "table"
    chosen = format.lower() if format else implied
    path = "/v1/reports/" + quote(name.strip(" ./") or "-", safe="", errors="replace")
    body = Remote(url, token).request("GET", path, params={"date": date, "format": chosen}).content
    if not body.endswith(b"\n"):
        body += b"\n"
    if output is None:
        typer.echo(body, nl=False)
        return
    try:
        output.write_bytes(body)
    except OSError as error:
        raise InputError(f"{output}: cannot be written: {error.strerror}") from None
