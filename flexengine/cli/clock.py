"""`flexengine clock`."""

from datetime import datetime
from typing import Annotated, Any

import typer

from flexengine.cli.remote import DEFAULT_URL, Remote, Token, Url
from flexengine.cli.terminal import print_json
from flexengine.cli.trading_options import AsJson

app = typer.Typer()


@app.command()
def clock(
    to: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help='Move on to a Chicago time: 08:50 or "2027-03-12 14:00".'
        ),
    ] = None,
    paused: Annotated[
        bool | None, typer.Option("--pause/--resume", help="Stop the clock, or let it run.")
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="How many times faster than real time it runs.")
    ] = None,
    as_json: AsJson = False,
    url: Url = DEFAULT_URL,
    token: Token = "",
) -> None:
    """Show the venue's time. On a sandbox, an official can also pause, hurry or move it."""
    from flexengine.core.codec import decode_json, encode

    remote = Remote(url, token)

    def change(**fields: object) -> Any:
        return decode_json(remote.request("POST", "/v1/clock", content=encode(fields)).content)

    given = {
        name: value for name, value in (("paused", paused), ("speed", speed)) if value is not None
    }
    state = change(**given) if given else remote.get("/v1/clock")
    if to is not None:
        state = change(advance_seconds=_seconds_until(to, datetime.fromisoformat(state["now"])))
    if as_json:
        print_json(state)
        return
    pace = "paused" if state["paused"] else f"running at {float(state['speed']):g} times real time"
    note = f", {pace}" if state["sandbox"] else ""
    typer.echo(f"{datetime.fromisoformat(state['now']):%A %Y-%m-%d %H:%M:%S} in Chicago{note}")


def _seconds_until(text: str, now: datetime) -> float:
    from flexengine.contracts.times import in_chicago
    from flexengine.inputs.problems import InputError, shorten

    try:
        target = in_chicago(datetime.fromisoformat(text if "-" in text else f"{now.date()} {text}"))
    except (ValueError, OverflowError):
        raise InputError(f"--to: '{shorten(text)}' is not a time like 2027-03-12 14:00") from None
    if target < now:
        raise InputError(f"--to: the clock only moves forward, and it is {now:%Y-%m-%d %H:%M:%S}")
    return (target - now).total_seconds()
