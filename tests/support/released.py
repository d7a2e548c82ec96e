"""Release 1.0.0, taken from git history, for tests and benchmarks that compare with it.

The release is also called `flexengine`, so it always runs in a process of its own.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import pytest

COMMIT = "ea127f7"
CHECKOUT = Path(__file__).parents[2]
CACHE = CHECKOUT / ".tools" / "releases"


class ReleaseUnavailable(Exception):
    """The release cannot be had here. The message says why."""


def extract() -> Path:
    """The folder that holds the release's files. It is shared, so do not write in it."""
    folder = CACHE / COMMIT
    if folder.is_dir():
        return folder
    try:
        archive = subprocess.run(
            ["git", "-C", str(CHECKOUT), "archive", COMMIT], capture_output=True, check=True
        ).stdout
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        raise ReleaseUnavailable(f"needs git, and a clone whose history has {COMMIT}") from error
    CACHE.mkdir(parents=True, exist_ok=True)
    # Several test processes may get here at once. The folder appears whole, by one rename.
    with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
        unpacked = Path(scratch) / COMMIT
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)
            files.extractall(unpacked)
        try:
            unpacked.rename(folder)
        except OSError:
            if not folder.is_dir():
                raise
    return folder


def tree() -> Path:
    """The same folder, for a test, which skips if the release cannot be had."""
    try:
        return extract()
    except ReleaseUnavailable as error:
        pytest.skip(str(error))


def environment(**variables: str) -> dict[str, str]:
    """An environment in which `flexengine`, `tests` and `bench` import from the release."""
    if sys.version_info >= (3, 14):
        pytest.skip(f"{COMMIT} does not import on Python 3.14 or later")
    inherited = {
        name: value
        for name, value in os.environ.items()
        if name not in ("FLEXENGINE_CORE", "PYTHONDONTWRITEBYTECODE")
    }
    return inherited | {"PYTHONPATH": str(tree()), "PYTHONSAFEPATH": "1"} | variables


def python(*arguments: object, stdin: str | None = None, cwd: Path | None = None) -> str:
    """Runs the release's Python to its end, and returns what it printed. It must succeed."""
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        input=stdin,
        cwd=cwd,
        env=environment(),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, f"The release exited with {done.returncode}:\n{done.stderr}"
    return done.stdout


def run(code: str, *arguments: object, stdin: str | None = None, cwd: Path | None = None) -> str:
    """Runs `code` against the release, with `arguments` in `sys.argv[1:]`."""
    return python("-c", code, *arguments, stdin=stdin, cwd=cwd)
