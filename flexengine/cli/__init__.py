"""The command line. Each module imports the engine only when its command runs, so help is quick."""

import io
import sys
from typing import Annotated

import typer

from flexengine import __version__
from flexengine.cli import (
    backtest,
    bot,
    calendar,
    clock,
    demo,
    fix_dictionary,
    imports,
    init,
    journal,
    market,
    orders,
    replay,
    reports,
    rfqs,
    serve,
    strategy,
    token,
)
from flexengine.cli.errors import reporting_bad_input
from flexengine.cli.help import PlainHelp

app = typer.Typer(
    cls=PlainHelp, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
app.add_typer(demo.app)
app.add_typer(replay.app)
app.add_typer(bot.app)
app.add_typer(backtest.app)
app.add_typer(rfqs.app)
app.add_typer(orders.app)
app.add_typer(market.app)
app.add_typer(strategy.app)
app.add_typer(clock.app)
app.add_typer(imports.app)
app.add_typer(reports.app)
app.add_typer(calendar.app)
app.add_typer(journal.app)
app.add_typer(init.app)
app.add_typer(serve.app)
app.add_typer(token.app)
app.add_typer(fix_dictionary.app)


def _show_version(wanted: bool) -> None:
    if wanted:
        from flexengine.core.engine import is_compiled

        core = "compiled" if is_compiled() else "interpreted"
        typer.echo(f"flexengine {__version__} ({core} core)")
        raise typer.Exit


@app.callback()
def _flexengine(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_show_version,
            is_eager=True,
            help="Show the version, and whether the core is compiled.",
        ),
    ] = False,
) -> None:
    """An RFQ matching engine for flexible options on CME agricultural futures."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal's code page lacks must not end the command.
            stream.reconfigure(errors="backslashreplace")
    with reporting_bad_input():
        app(prog_name="flexengine")
