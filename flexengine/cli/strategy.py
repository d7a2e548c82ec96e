"""`flexengine strategy`."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from flexengine.client import Combination

app = typer.Typer()

# The strikes that each shape takes, in order.
_STRIKES = {
    "option": ("strike",),
    "vertical": ("buy", "sell"),
    "straddle": ("strike",),
    "strangle": ("put", "call"),
    "fence": ("put", "call"),
    "three-way": ("sold_put", "put", "call"),
    "butterfly": ("low", "middle", "high"),
    "condor": ("lowest", "low", "high", "highest"),
    "ratio": ("buy", "sell"),
    "calendar": ("strike",),
    "strip": ("strike",),
}
_WITH_CALLS_AND_PUTS = ("straddle", "strangle", "fence", "three-way")
_STRIKES_HELP = "; ".join(f"{shape}: {', '.join(names)}" for shape, names in _STRIKES.items())


@app.command()
def strategy(
    shape: Annotated[str, typer.Argument(help=f"{', '.join(_STRIKES)}.")],
    future: Annotated[str, typer.Argument(help="Such as LEJ27, or one for each expiry.")],
    expiry: Annotated[
        str,
        typer.Argument(
            help="Such as 2027-03-12. A strip takes several with commas between, "
            "and a calendar the one sold and the one bought."
        ),
    ],
    strikes: Annotated[list[str], typer.Argument(help=f"{_STRIKES_HELP.replace('_', ' ')}.")],
    calls: Annotated[bool, typer.Option("--calls", help="The shape is made of calls.")] = False,
    puts: Annotated[bool, typer.Option("--puts", help="The shape is made of puts.")] = False,
    american: Annotated[
        bool, typer.Option("--american", help="American options. Default: European.")
    ] = False,
    ratios: Annotated[
        str | None, typer.Option(metavar="BUY:SELL", help="For a ratio. Default: 1:2.")
    ] = None,
    hedge: Annotated[
        str | None,
        typer.Option(metavar="DELTA@PRICE", help="Buy futures too, or sell them if negative."),
    ] = None,
) -> None:
    """Print a strategy's symbol, which the other commands take in place of a series.

    For example: flexengine rfq $(flexengine strategy fence LEJ27 2027-03-12 225 240) 20
    """
    from flexengine.inputs.problems import InputError, shorten, suggest

    shape = shape.lower()
    if shape not in _STRIKES:
        raise InputError(f"unknown shape '{shorten(shape)}'; {suggest(shape, _STRIKES)}")
    if len(strikes) != len(names := _STRIKES[shape]):
        raise InputError(f"a {shape} takes these strikes: {', '.join(names).replace('_', ' ')}")
    fields: dict[str, Any] = dict(zip(names, strikes, strict=True), style="A" if american else "E")
    if shape in _WITH_CALLS_AND_PUTS:
        if calls or puts:
            raise InputError(f"a {shape} has both calls and puts; leave out --calls and --puts")
    elif calls == puts:
        raise InputError("give either --calls or --puts")
    else:
        fields["right"] = "C" if calls else "P"
    if ratios is not None:
        if shape != "ratio" or not re.fullmatch(r"[0-9]{1,4}:[0-9]{1,4}", ratios):
            raise InputError("--ratios is for the shape `ratio`, and is written like 1:2")
        fields["ratios"] = tuple(map(int, ratios.split(":")))
    made = _build(shape, _expiries(future, expiry), fields)
    if hedge is not None:
        delta, at, price = hedge.partition("@")
        if not at:
            raise InputError("--hedge is a delta and a futures price, written like 0.35@232")
        made = made.hedged(delta, price)
    typer.echo(f"Its buyer would {made}.", err=True)
    typer.echo(made.own_symbol)


def _expiries(future: str, expiry: str) -> list[tuple[str, str]]:
    from flexengine.inputs.problems import InputError

    futures, days = future.split(","), expiry.split(",")
    if len(futures) not in (1, len(days)):
        raise InputError("give one future, or one for each expiry")
    return list(zip(futures * len(days), days, strict=False))


def _build(shape: str, expiries: list[tuple[str, str]], fields: dict[str, Any]) -> "Combination":
    from flexengine.client import strategies
    from flexengine.inputs.problems import InputError

    if shape == "strip":
        return strategies.strip(expiries=expiries, **fields)
    if len(expiries) != (2 if shape == "calendar" else 1):
        raise InputError(f"a {shape} has {'two expiries' if shape == 'calendar' else 'one expiry'}")
    if shape == "calendar":
        return strategies.calendar(sell=expiries[0], buy=expiries[1], **fields)
    made: Combination = getattr(strategies, shape.replace("-", "_"))(*expiries[0], **fields)
    return made
