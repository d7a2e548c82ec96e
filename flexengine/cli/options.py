"""Options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from flexengine.venue.settings import VenueFile

DEFAULT_CONFIG = Path("venue.toml")

Config = Annotated[Path, typer.Option(help="The venue file.")]
Products = Annotated[list[str] | None, typer.Option(help="Only these products, such as LE,HE.")]


def venue_file(path: Path) -> "VenueFile":
    import os

    from flexengine.inputs.problems import InputError
    from flexengine.venue.settings import VenueFile

    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long.
        raise InputError(
            f"{path}: there is no such file; give --config FILE, or make one with `flexengine init`"
        )
    return VenueFile(path)


def product_codes(given: list[str] | None) -> tuple[str, ...]:
    """The option may be repeated, or hold several."""
    return tuple(",".join(given or []).upper().replace(",", " ").split())
