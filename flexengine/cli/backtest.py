"""`flexengine backtest`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Annotated, Literal

import typer

app = typer.Typer()

_PROGRESS_LINES = 10


@app.command()
def backtest(
    more_prices: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]", help="Further files after --prices.")
    ] = None,
    prices: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE...", help="Settlement files. Default: made-up prices."),
    ] = None,
    bot: Annotated[
        str | None,
        typer.Option(
            metavar="FILE:FUNCTION",
            help="An async function that takes a client. Default: the reference market maker.",
        ),
    ] = None,
    strategies: Annotated[
        bool, typer.Option("--strategies", help="Let your bot's client see and trade strategies.")
    ] = False,
    no_hedge: Annotated[
        bool, typer.Option("--no-hedge", help="Run the reference market maker with no hedging.")
    ] = False,
    seed: Annotated[int, typer.Option(help="For all that is made up.")] = 1,
    days: Annotated[
        int | None, typer.Option(help="Trading days. Default: all in the files, or else 60.")
    ] = None,
    product: Annotated[
        str | None, typer.Option(metavar="CODE", help="The product to trade, such as LE.")
    ] = None,
    contract: Annotated[
        str | None,
        typer.Option(metavar="FUTURE", help="The future that an export is for, such as LEG27."),
    ] = None,
    date_order: Annotated[
        Literal["dmy", "mdy"] | None,
        typer.Option(case_sensitive=False, help="How to read a date like 01/02/2027."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result as one line of JSON.")
    ] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a page with charts.")
    ] = None,
) -> None:
    """Run a bot through daily prices, with made-up customers and rival makers."""
    import traceback

    from flexengine.backtest import BotFailed
    from flexengine.backtest import backtest as run
    from flexengine.backtest.loading import load_bot
    from flexengine.backtest.output import as_html, as_table
    from flexengine.client import MarketMaker
    from flexengine.inputs.problems import InputError
    from flexengine.pages.render import save

    if bot and no_hedge:
        raise InputError("--no-hedge is for the reference market maker, so it excludes --bot")
    files = [*(prices or []), *(more_prices or [])]
    if html is not None:
        _check_page(html, [*files, Path((bot or "").rpartition(":")[0])])
    try:
        # What the bot prints must not get into the result.
        with redirect_stdout(sys.stderr), _progress() as progress:
            result = run(
                load_bot(bot) if bot else MarketMaker().run if no_hedge else None,
                prices=files,
                seed=seed,
                days=days,
                strategies=strategies or None,
                product=product,
                contract=contract,
                date_order=date_order,
                progress=progress,
            )
    except BotFailed as failure:
        if failure.__cause__ is not None:
            traceback.print_exception(failure.__cause__)
        typer.echo(f"error: {failure}", err=True)
        raise typer.Exit(1) from None
    typer.echo(result.to_json() if as_json else as_table(result))
    if html is not None:
        save(html, as_html(result))
        typer.echo(f"Wrote {html}", err=True)


def _check_page(page: Path, inputs: list[Path]) -> None:
    """Before the run, which may be long."""
    from flexengine.inputs.problems import InputError

    if page.is_dir() or not page.parent.is_dir():
        raise InputError(f"--html: {page} should be a file in a folder that exists")
    if page.resolve() in [each.resolve() for each in inputs]:
        raise InputError(f"--html: {page} is one of the inputs, and would be overwritten")


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal, and otherwise a few lines."""
    from rich.console import Console
    from rich.progress import Progress

    def print_line(done: int, total: int) -> None:
        if done * _PROGRESS_LINES // total > (done - 1) * _PROGRESS_LINES // total:
            typer.echo(f"Day {done:,} of {total:,}", err=True)

    if not sys.stderr.isatty():
        yield print_line
        return
    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Trading", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
