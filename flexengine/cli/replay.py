"""`flexengine replay`."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from flexengine.replay import Result

app = typer.Typer()

# In order of exit status.
_OUTCOMES = ("passed", "failed", "invalid")


def _show_schema(wanted: bool) -> None:
    if wanted:
        from flexengine.replay.schema import schema_text

        typer.echo(schema_text(), nl=False)
        raise typer.Exit


@app.command()
def replay(
    paths: Annotated[
        list[Path], typer.Argument(help="Scenario files, or folders of them.", readable=False)
    ],
    events: Annotated[
        bool, typer.Option("--events", help="Print only the events, as JSON lines.")
    ] = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="Print only failures and the count.")
    ] = False,
    html: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write a page of charts, books and the timeline."),
    ] = None,
    update: Annotated[
        bool,
        typer.Option("--update", help="First rewrite each file's expectations from what happens."),
    ] = False,
    max_mib: Annotated[
        int, typer.Option(min=1, max=4096, help="The largest file to read, for a long export.")
    ] = 64,
    schema: Annotated[
        bool,
        typer.Option(
            "--schema",
            callback=_show_schema,
            is_eager=True,
            help="Print the JSON Schema of scenario files, for an editor.",
        ),
    ] = False,
) -> None:
    """Run scenario files. Exits 0 if all pass, 1 if an expectation fails, 2 if one is invalid."""
    from flexengine.inputs.problems import InputError
    from flexengine.replay import load, run
    from flexengine.replay.loader import find_files

    files: list[Path] = []
    results: list[Result] = []
    counts: Counter[str] = Counter()
    for path in paths:
        found = find_files(path)
        files += found
        if not found:
            _print([f"error: {path}: holds no .yaml or .yml files"], err=True)
            counts["invalid"] += 1
    for file in files:
        try:
            if update:
                _update(file, max_mib * 2**20)
            result = run(load(file, max_bytes=max_mib * 2**20))
        except InputError as error:
            _print([f"error: {line}" for line in str(error).split("\n")], err=True)
            counts["invalid"] += 1
            continue
        _show(result, events=events, quiet=quiet, many=len(files) > 1)
        counts["passed" if result.passed else "failed"] += 1
        if html:
            results.append(result)
    if html and results:
        _write_page(html, results, files)
    if not events:
        _print([", ".join(f"{counts[each]} {each}" for each in _OUTCOMES if counts[each])])
    raise typer.Exit(max(map(_OUTCOMES.index, counts)))


def _update(file: Path, max_bytes: int) -> None:
    from flexengine.replay.update import update_file

    if changed := update_file(file, max_bytes=max_bytes):
        steps = f"step{'s' if len(changed) > 1 else ''} {', '.join(map(str, changed))}"
        _print([f"Updated {file}: {steps}"], err=True)


def _write_page(path: Path, results: list["Result"], files: list[Path]) -> None:
    from flexengine.inputs.problems import InputError
    from flexengine.pages.render import save
    from flexengine.replay.loader import SUFFIXES
    from flexengine.replay.page import html_page

    # `--html *.yaml` makes the first scenario the page's name.
    if path.suffix.lower() in SUFFIXES or path in files:
        raise InputError(f"--html: {path} would be overwritten; name a page, such as replay.html")
    save(path, html_page(results))
    _print([f"Wrote {path}"], err=True)


def _show(result: "Result", *, events: bool, quiet: bool, many: bool) -> None:
    from flexengine.replay.output import event_lines, timeline

    if events:
        sys.stdout.buffer.writelines(event_lines(result, with_file=many))
        sys.stdout.buffer.flush()
    if events or quiet:
        failures = [line for each in result.failures for line in f"FAILED {each}".split("\n")]
        _print(failures, err=events)
    else:
        _print([*timeline(result), ""])


def _print(lines: list[str], *, err: bool = False) -> None:
    from flexengine.inputs.problems import printable

    typer.echo("".join(_styled(printable(line)) + "\n" for line in lines), nl=False, err=err)


def _styled(line: str) -> str:
    return typer.style(line, fg="red", bold=True) if line.startswith("FAILED") else line
