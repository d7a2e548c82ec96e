"""`flexengine token`. It edits the venue file, which a running venue watches."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from flexengine.cli.options import DEFAULT_CONFIG, Config, venue_file

app = typer.Typer()
token = typer.Typer(no_args_is_help=True)
app.add_typer(token, name="token", help="Add, rotate and revoke tokens, with no restart.")

Account = Annotated[str, typer.Argument(help="The account's name.")]


@token.command()
def add(
    account: Account,
    config: Config = DEFAULT_CONFIG,
    role: Annotated[
        str | None, typer.Option(help="trader (the default), official, clearing or member.")
    ] = None,
    owner: Annotated[
        list[str] | None, typer.Option(help="An owner, for position limits. May be repeated.")
    ] = None,
    member: Annotated[str | None, typer.Option(help="The clearing member that clears it.")] = None,
) -> None:
    """Print a token for a new account, or for one that has none."""
    from flexengine.inputs.problems import InputError, shorten

    with _editing(config, adding=account) as accounts:
        entry = accounts[account]
        if "token_sha256" in entry:
            raise InputError(f"'{shorten(account)}' has a token; `token rotate` replaces it")
        given = {"role": role, "owners": owner, "member": member}
        entry.update({field: value for field, value in given.items() if value})
        secret = _issue(entry)
    _show(account, secret)


@token.command()
def rotate(account: Account, config: Config = DEFAULT_CONFIG) -> None:
    """Print a new token for an account. The old one stops working, and its connections end."""
    with _editing(config) as accounts:
        secret = _issue(_entry(accounts, account))
    _show(account, secret)


@token.command()
def revoke(account: Account, config: Config = DEFAULT_CONFIG) -> None:
    """Withdraw an account's token and end its connections. Its orders and positions stay."""
    with _editing(config) as accounts:
        entry = _entry(accounts, account)
        had_token = entry.pop("token_sha256", None)
    typer.echo(f"Revoked the token of {account!r}." if had_token else f"{account!r} has no token.")
    if entry.get("fix", {}).get("allow_from"):
        typer.echo("It can still log on to FIX from the addresses in its allow_from.", err=True)


@token.command("list")
def list_accounts(config: Config = DEFAULT_CONFIG) -> None:
    """Show each account, its role, and whether it has a token."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from flexengine.inputs.problems import shorten

    table = Table("Account", "Role", "Token", "FIX", box=None)
    for name, each in venue_file(config).settings.accounts.items():
        comp_id = Text(each.fix.comp_id if each.fix else "")
        table.add_row(Text(shorten(name)), each.role, "yes" if each.token_sha256 else "no", comp_id)
    Console().print(table)


def _entry(accounts: Any, name: str) -> Any:
    from flexengine.inputs.problems import InputError, shorten, suggest

    if name not in accounts:
        raise InputError(f"unknown account '{shorten(name)}'; {suggest(name, accounts)}")
    return accounts[name]


def _issue(entry: Any) -> str:
    from flexengine.venue.tokens import hash_token, new_token

    secret = new_token()
    entry["token_sha256"] = hash_token(secret)
    return secret


def _show(account: str, secret: str) -> None:
    """Only the token goes to standard output, for a script to capture."""
    typer.echo(f"The token of {account!r}, which is not stored and not shown again:", err=True)
    typer.echo(secret)


@contextmanager
def _editing(path: Path, adding: str | None = None) -> Iterator[Any]:
    """The file's accounts. It is replaced in one step, comments and all, if it is still valid."""
    import tomlkit

    from flexengine.inputs.problems import InputError
    from flexengine.inputs.text import read_text
    from flexengine.venue.settings import VenueFile

    venue_file(path)
    with _draft(path.resolve()) as draft:
        document = _parse(read_text(path), adding)
        yield document.get("accounts", {})
        with draft.open("w", encoding="utf-8") as file:
            file.write(tomlkit.dumps(document))
            file.flush()
            os.fsync(file.fileno())
        try:
            VenueFile(draft, folder=path.parent)
        except InputError as error:
            causes = [str(each).removeprefix(f"{draft}:") for each in error.problems]
            raise InputError(*(cause.partition(" ")[2] for cause in causes)) from None


def _parse(text: str, adding: str | None) -> Any:
    import tomlkit.items

    document = tomlkit.parse(text)
    accounts = document.get("accounts", {})
    if adding is None or adding in accounts:
        return document
    if isinstance(accounts, tomlkit.items.InlineTable):
        accounts[adding] = {"role": "trader"}
        return document
    # Asked to add a table among dotted keys, tomlkit writes it where it captures later keys.
    return tomlkit.parse(text + "\n" + tomlkit.dumps({"accounts": {adding: {"role": "trader"}}}))


@contextmanager
def _draft(path: Path) -> Iterator[Path]:
    """A file that then takes the place of `path`. While it exists, no other edit can begin."""
    from flexengine.inputs.problems import InputError

    draft = path.with_name(f"{path.name}.new")
    try:
        draft.touch(mode=0o600, exist_ok=False)
        try:
            yield draft
            _copy_access(path, draft)
            draft.replace(path)
        except BaseException:
            draft.unlink()
            raise
    except FileExistsError:
        raise InputError(f"{draft}: another edit is under way; if not, delete this file") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be changed: {error.strerror}") from None


def _copy_access(source: Path, target: Path) -> None:
    """An edit by root must leave the file readable by the user that serves it."""
    shutil.copymode(source, target)
    if hasattr(os, "chown"):
        with suppress(PermissionError):
            os.chown(target, source.stat().st_uid, source.stat().st_gid)
