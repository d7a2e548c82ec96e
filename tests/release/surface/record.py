"""The parts of the record: a file in `tests/release/record` for each."""

from pathlib import Path

from tests.release.surface.api import api_surface
from tests.release.surface.cli import cli_surface
from tests.release.surface.facts import as_text
from tests.release.surface.files import files_surface, stored_surface
from tests.release.surface.fix import fix_surface
from tests.release.surface.python import python_surface

COMMAND = "python -m tests.release.surface"
FOLDER = Path(__file__).parent.parent / "record"
PARTS = {
    "api": api_surface,
    "cli": cli_surface,
    "files": files_surface,
    "fix": fix_surface,
    "python": python_surface,
    "stored": stored_surface,
}


def recorded(part):
    path = FOLDER / f"{part}.txt"
    return path.read_text(encoding="utf-8") if path.exists() else ""


def current(part):
    return as_text(PARTS[part]())
