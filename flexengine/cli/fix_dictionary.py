"""`flexengine fix-dictionary`."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command("fix-dictionary")
def fix_dictionary(
    file: Annotated[
        Path | None,
        typer.Argument(help="Where to write it. Default: standard output.", show_default=False),
    ] = None,
) -> None:
    """Write the venue's FIX 4.4 dictionary, in QuickFIX's XML, for a client to load."""
    from flexengine.fix.codec.dictionary import dictionary_xml
    from flexengine.inputs.problems import InputError

    if file is None:
        typer.echo(dictionary_xml(), nl=False)
        return
    try:
        file.write_text(dictionary_xml(), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
