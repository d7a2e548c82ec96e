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
    counts: Counter[str] = Counter()
    for path in paths:
        found = find_files(path)
        files += found
        if not found:
            _print([f"error: {path}: holds no .yaml or .yml files"], err=True)
            counts["invalid"] += 1
    for file in files:
        try:
            result = run(load(file, max_bytes=max_mib * 2**20))
        except InputError as error:
            _print([f"error: {line}" for line in str(error).split("\n")], err=True)
            counts["invalid"] += 1
            continue
        _show(result, events=events, quiet=quiet, many=len(files) > 1)
        counts["passed" if result.passed else "failed"] += 1
    if not events:
        _print([", ".join(f"{counts[each]} {each}" for each in _OUTCOMES if counts[each])])
    raise typer.Exit(max(map(_OUTCOMES.index, counts)))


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
