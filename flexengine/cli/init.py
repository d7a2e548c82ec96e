"""`flexengine init`."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()

_ACCOUNTS = ("official", "clearing", "ranch", "mm1", "mm2")

_VENUE_FILE = """\
# A flexengine venue. A running `flexengine serve` takes up changes to this file by itself.
# A setting that is commented out shows its default, or an example.

# Who accepts an RFQ: "automatic", or "official" to queue each one for the console.
acceptance = "automatic"

# A price far from its value, such as one with a slipped decimal point, must be confirmed.
safeguards = true

# The yearly interest rate at which options are valued: 0.04 is 4%.
# interest_rate = 0

# When exercise and assignment are cleared, in Chicago time.
# clearing_run = "20:00"

# The seed of every random choice. Left out, it is secret and random, and drawn once.
# seed = 1

# Products of your own, relative to this file.
# product_files = ["butter.toml"]

# Web pages, besides the console, that may open a WebSocket.
# allowed_origins = ["https://pit.example.com"]

# Changes to the standard holidays.
# [calendar]
# closed = [2027-01-08]

# Changes to any value of a product's file.
# [products.LE.flexible]
# interval_seconds = 300

# The venue's name to FIX clients, when served with --fix-port.
# [fix]
# comp_id = "FLEX"

# [limits]
# commands_per_second = 100_000
# connections_per_account = 200

# A role is "trader", "official", "clearing" or "member". Only a token's hash is kept here.
# `flexengine token` adds accounts, and rotates and revokes their tokens.

[accounts.official]
role = "official"
token_sha256 = "{official}"

[accounts.clearing]
role = "clearing"
token_sha256 = "{clearing}"

[accounts.ranch]
role = "trader"
token_sha256 = "{ranch}"
# Accounts with an owner in common share that owner's position limits.
# owners = ["ranch"]

[accounts.mm1]
role = "trader"
token_sha256 = "{mm1}"
# fix = {{ comp_id = "MM1" }}

[accounts.mm2]
role = "trader"
token_sha256 = "{mm2}"
"""


@app.command()
def init(
    folder: Annotated[
        Path,
        typer.Argument(metavar="DIR", help="Where to write venue.toml."),
    ],
) -> None:
    """Write a new venue file, and print its accounts' tokens once."""
    from flexengine.inputs.problems import InputError
    from flexengine.journal.sqlite.store import FILE
    from flexengine.venue.tokens import hash_token, new_token

    path = folder / "venue.toml"
    tokens = {account: new_token() for account in _ACCOUNTS}
    text = _VENUE_FILE.format_map({account: hash_token(each) for account, each in tokens.items()})
    if os.path.lexists(path):
        raise InputError(f"{path}: exists already; `flexengine token` changes its accounts")
    for data in (folder, folder / "data"):
        if os.path.lexists(data / FILE):
            typer.echo(
                f"warning: {data} holds a journal. Serving it with this new venue file removes "
                "its accounts and cancels their orders. If its own venue file is lost, "
                "`flexengine journal backup` writes out the journal's copy of it.",
                err=True,
            )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600, exist_ok=False)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{error.filename or path}: cannot be made: {error.strerror}") from None
    typer.echo(f"Wrote {path}. Keep these tokens: they are not stored, and not shown again.\n")
    for account, token in tokens.items():
        typer.echo(f"  {account:<9} {token}")
    serve = ["flexengine", "serve", "--config", str(path), "--data", str(folder / "data")]
    typer.echo(f"\nStart the venue with:\n\n  {shlex.join(serve)}")
