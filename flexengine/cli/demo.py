"""`flexengine demo`."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from flexengine.cli.remote import DEFAULT_PORT
from flexengine.cli.terminal import print_event

if TYPE_CHECKING:
    from flexengine.demo.app import Demo

app = typer.Typer()

# Quotes and futures prices would scroll the rest away; the console shows those.
_TOO_MANY = (
    "order_accepted",
    "order_amended",
    "order_cancelled",
    "futures_price_recorded",
    "settlement_set",
    "settlements_imported",
    "protection_set",
    "cancel_on_disconnect_set",
    "clearing_finished",
    "marked_to_market",
    "series_marked",
    "report_accepted",
    "rejected",
)


@app.command()
def demo(
    port: Annotated[
        int | None,
        typer.Option(min=0, max=65535, help=f"Default: {DEFAULT_PORT}, or else any free one."),
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    fix_port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="Take FIX connections too.")
    ] = None,
    speed: Annotated[
        float, typer.Option(min=1, max=1000, help="Venue seconds to a real one.")
    ] = 20,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="Start on this day or the next open one."),
    ] = None,
    seed: Annotated[int | None, typer.Option(help="For the made-up prices and orders.")] = None,
    trades: Annotated[int | None, typer.Option(min=1, help="Stop after this many trades.")] = None,
    browser: Annotated[bool, typer.Option(help="Open the console, if there is a desktop.")] = True,
) -> None:
    """Run a sandbox venue with settlements, bots and the console, until Ctrl-C."""
    import asyncio
    from contextlib import suppress

    from flexengine.api.logs import configure_logging
    from flexengine.demo.app import OFFICIAL, start_demo
    from flexengine.demo.browser import open_in_browser

    async def run() -> None:
        _cancel_on_signals()
        async with start_demo(
            host=host,
            port=_default_port(host) if port is None else port,
            fix_port=fix_port,
            day=date.date() if date else None,
            speed=speed,
            seed=seed,
        ) as running:
            typer.echo(_welcome(running))
            if browser:
                open_in_browser(_link(running, OFFICIAL))
            await running.run_until(_print_events(running, trades))

    configure_logging("warning")
    with suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(run())
    typer.echo("The demo has stopped, and its data is gone.")


def _default_port(host: str) -> int:
    import socket

    try:
        socket.create_server((host, DEFAULT_PORT)).close()
    except OSError:
        return 0
    return DEFAULT_PORT


def _cancel_on_signals() -> None:
    """So that a `kill`, or a closed terminal, tidies up as Ctrl-C does."""
    import asyncio
    import signal
    import sys

    task = asyncio.current_task()
    if sys.platform != "win32" and task is not None:
        for each in (signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(each, task.cancel)


def _link(running: "Demo", account: str) -> str:
    return f"{running.url}/#token={running.tokens[account]}"


def _welcome(running: "Demo") -> str:
    from flexengine.core.engine import is_compiled
    from flexengine.demo.app import CLEARING, OFFICIAL, TRADER, TRADER_COMP_ID

    server = running.server
    core = "compiled" if is_compiled() else "interpreted"
    fix = (
        f"\n  FIX 4.4 is on port {server.fix_port}: log on as {TRADER_COMP_ID} to FLEX, "
        "with the trader's token as the password."
    )
    return f"""\
A sandbox venue ({core} core), at {server.venue.clock.speed:g} times real speed. Prices are made up.
Bots request, quote and trade. A deputy accepts each RFQ after three venue minutes, unless you do.

The console, signed in:
  as the official  {_link(running, OFFICIAL)}
  as a trader      {_link(running, TRADER)}
  as clearing      {_link(running, CLEARING)}

To trade from another terminal, or connect a bot of your own (see docs/bots.md):
  export FLEXENGINE_URL={running.url} FLEXENGINE_TOKEN={running.tokens[TRADER]}
  {_program()} book    # or rfq, order, positions, tape, bot{fix if server.fix_port else ""}

Ctrl-C stops the demo."""


def _program() -> str:
    """In full, since another terminal may not have this environment on its path."""
    import shlex
    import sys
    from pathlib import Path

    if Path(sys.argv[0]).stem == "flexengine":
        return shlex.quote(str(Path(sys.argv[0]).absolute()))
    return f"{shlex.quote(sys.executable)} -m flexengine"


async def _print_events(running: "Demo", trades: int | None) -> None:
    day, traded = None, 0
    async for event in running.watcher.events():
        if event.type in _TOO_MANY:
            continue
        if event.time.date() != day:
            day = event.time.date()
            typer.echo(f"\n{day:%A} {day}, Chicago time")
        print_event(event)
        traded += event.type == "trade"
        if traded == trades:
            return
