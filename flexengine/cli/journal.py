"""`flexengine journal`: check, copy and export a venue's journal."""

import os
import shlex
import sys
from collections.abc import Coroutine, Iterable
from contextlib import redirect_stdout
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

if TYPE_CHECKING:
    from flexengine.journal import Journal
    from flexengine.journal.settings_files import SettingsFiles

app = typer.Typer(name="journal", no_args_is_help=True, help="Check, copy or export a journal.")

Data = Annotated[Path | None, typer.Option(metavar="DIR", help="The venue's data folder.")]
Url = Annotated[
    str | None,
    typer.Option(
        "--journal",
        metavar="URL",
        help="A postgresql:// journal, in place of --data. Default: FLEXENGINE_JOURNAL.",
    ),
]

_T = TypeVar("_T")


@app.command()
def verify(
    data: Data = None,
    url: Url = None,
    replay_all: Annotated[
        bool, typer.Option("--replay-all", help="Replay from the start, not the last snapshot.")
    ] = False,
) -> None:
    """Check every record and snapshot. Exits with 1 if there is a fault. Safe while serving."""
    from flexengine.journal import JournalError, verifying

    journal = _source(data, url)

    async def check() -> verifying.Verified:
        async with journal:
            try:
                return await verifying.verify(journal, replay_all=replay_all)
            except JournalError as fault:
                typer.echo(f"error: {fault}", err=True)
                raise typer.Exit(1) from None

    found = _run(check())
    typer.echo(
        f"{journal.name} is sound, up to {found.last_time:%Y-%m-%d %H:%M:%S}\n"
        f"  records    {found.records:,} ({found.replayed_records:,} replayed)\n"
        f"  events     {found.events:,}\n"
        f"  snapshots  {found.snapshots:,}\n"
        f"  last hash  {found.last_hash}"
    )


@app.command()
def backup(
    target: Annotated[
        str,
        typer.Argument(
            metavar="FOLDER", help="A new data folder, or the URL of an empty database."
        ),
    ],
    data: Data = None,
    url: Url = None,
    config: Annotated[
        Path | None,
        typer.Option(help="The venue file to include. Default: the one that was last served."),
    ] = None,
) -> None:
    """Copy the journal and its venue file to a folder that can be served. Safe while serving."""
    from flexengine.journal import copying, journal_at
    from flexengine.journal.settings_files import SettingsFiles
    from flexengine.journal.sqlite.store import SqliteJournal

    source, copy, folder = _source(data, url), journal_at(target), Path(target)
    given = None if config is None else SettingsFiles.read(config)
    served_with: list[str] = []

    async def add_settings(journal: "Journal") -> None:
        files = given or await SettingsFiles.load(journal) or _settings_beside(data)
        if files is None:
            advice = "give --config FILE next time, and keep a copy of that file with this backup"
            typer.echo(f"warning: the backup has no venue file; {advice}", err=True)
            return
        await files.store(journal)
        if isinstance(journal, SqliteJournal):
            served_with.extend(["--config", str(files.write(folder)), "--data", target])
            for path in files.differing_in(folder):
                cause = "was there already, and differs from the copy that the journal holds"
                typer.echo(f"warning: {path} {cause}; it was left as it is", err=True)

    head = _run(copying.back_up(source, copy, add_settings))
    typer.echo(f"Copied the journal to {copy.name}, up to seq {head.seq}.")
    if served_with:
        command = shlex.join(["flexengine", "serve", *served_with])
        typer.echo(
            "Serving this folder changes it, so back it up in turn if it is your only copy.\n"
            "To serve it, add the venue's other options, such as --port or --start, to:\n"
            f"\n  {command}"
        )


@app.command()
def move(
    target: Annotated[str, typer.Argument(metavar="TO", help="A postgresql:// URL or a folder.")],
    data: Data = None,
    url: Url = None,
) -> None:
    """Move a stopped venue's journal to another store. The old one can no longer be served."""
    from flexengine.journal import copying, journal_at

    destination = journal_at(target)
    head = _run(copying.move(_source(data, url), destination))
    typer.echo(f"Moved the journal to {destination.name}, up to seq {head.seq}.")


@app.command()
def export(
    scenario: Annotated[
        bool, typer.Option("--scenario", help="As a scenario, for `flexengine replay`.")
    ],
    output: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A new file; default: standard output.")
    ] = None,
    data: Data = None,
    url: Url = None,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Default: every day."),
    ] = None,
) -> None:
    """Write out what was recorded. It holds the venue's seed and every account's trading."""
    from flexengine.journal.excerpts import Excerpt, excerpt
    from flexengine.replay.writer import scenario_lines

    day = date.date() if date else None

    async def cut() -> Excerpt:
        async with _source(data, url) as journal:
            return await excerpt(journal, day)

    setup, start, snapshot, entries = _run(cut())
    name = f"Recorded on {day}" if day else f"Recorded from {start:%Y-%m-%d}"
    lines = scenario_lines(name, setup, start, entries, snapshot=snapshot)
    if output is None:
        sys.stdout.writelines(lines)
    else:
        _write_privately(output, lines)
        typer.echo(f"Wrote {output}. It holds the seed: keep it private.")


def _source(data: Path | None, url: str | None) -> "Journal":
    from flexengine.journal import JournalError, journal_at

    if url and data:
        raise JournalError("give --data or --journal, not both")
    place = url or data or os.environ.get("FLEXENGINE_JOURNAL")
    if not place:
        raise JournalError("name the journal, with --data DIR or --journal postgresql://…")
    return journal_at(place)


def _settings_beside(data: Path | None) -> "SettingsFiles | None":
    """A journal that release 1.0.0 served has no copy. This is where `init` put its venue file."""
    from flexengine.journal.settings_files import VENUE_FILE, SettingsFiles

    places = [data / VENUE_FILE, data.absolute().parent / VENUE_FILE] if data else []
    return next((SettingsFiles.read(path) for path in places if path.is_file()), None)


def _run(work: Coroutine[Any, Any, _T]) -> _T:
    import asyncio

    # Logs go to standard error, since standard output may be the export itself.
    with redirect_stdout(sys.stderr):
        return asyncio.run(work)


def _write_privately(path: Path, lines: Iterable[str]) -> None:
    from flexengine.inputs.problems import InputError

    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
        try:
            with os.fdopen(descriptor, "w", encoding="utf-8") as file:
                file.writelines(lines)
        except BaseException:
            # Part of a scenario would replay, and pass.
            path.unlink()
            raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
