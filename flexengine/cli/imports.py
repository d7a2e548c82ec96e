"""`flexengine import`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url

app = typer.Typer()


@app.command("import")
def import_file(
    file: Annotated[
        Path,
        typer.Argument(
            help="From CME, Barchart, Investing.com or Yahoo, or a table of symbol, date, settle."
        ),
    ],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be taken, and change nothing.")
    ] = False,
    contract: Annotated[
        str | None,
        typer.Option(metavar="FUTURE", help="The future that an export is for, such as LEG27."),
    ] = None,
    date_order: Annotated[
        str | None, typer.Option(metavar="dmy|mdy", help="How to read a date like 01/02/2027.")
    ] = None,
    date: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM-DD", help="Take only this day; or the day of a table with no dates."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the venue's answer.")] = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Take prices that a safeguard has questioned.")
    ] = False,
) -> None:
    """Import a settlement file into a running venue, whole or not at all."""
    from flexengine.inputs.text import read_bytes

    response = Remote(url, token).request(
        "POST",
        "/v1/imports",
        params={
            "dry_run": "true" if dry_run else None,
            "confirm": "true" if confirm else None,
            "filename": file.name.encode(errors="replace").decode(),
            "contract": contract,
            "date_order": date_order and date_order.lower(),
            "date": date,
        },
        content=read_bytes(file),
        content_type="application/octet-stream",
    )
    typer.echo(response.text if as_json else "\n".join(_summary(response.json())))


def _summary(answer: dict[str, Any]) -> Iterator[str]:
    settlements = answer["settlements"]
    yield f"{answer['layout']}, {_count(answer['rows'], 'row')}"
    yield (
        f"{'Took' if answer['applied'] else 'Would take'} "
        f"{_count(len(settlements), 'settlement')}, {_count(answer['options'], 'option')} "
        f"and {_count(answer['risk_factors'], 'risk factor')}"
    )
    if answer.get("option_prices"):
        yield f"  with {_count(answer['option_prices'], 'option price')}"
    by_future: dict[str, list[dict[str, Any]]] = {}
    for each in settlements:
        by_future.setdefault(each["future"], []).append(each)
    for future, (*earlier, latest) in by_future.items():
        final = "  final" if latest["final"] else ""
        more = f"  and {_count(len(earlier), 'earlier day')}" if earlier else ""
        yield f"  {future:<7} {latest['date']} {latest['price']:>9}{_change(latest)}{final}{more}"
    for each in answer["skipped"]:
        where = f"row {each['first_row']}"
        if each["count"] > 1:
            where = f"{each['count']:,} rows, the first being {where}"
        yield f"Skipped {where}: {each['reason']}"
    for note in answer["notes"]:
        yield f"Note: {note}"
    if answer.get("question"):
        yield f"Needs --confirm: {answer['question']}"
    if not answer["applied"]:
        yield "This was a dry run: nothing has changed."


def _change(settlement: dict[str, Any]) -> str:
    if "previous" not in settlement:
        return ""
    if settlement["previous_date"] == settlement["date"]:
        return f"  replaces {settlement['previous']}"
    return f"  was {settlement['previous']} on {settlement['previous_date']}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
