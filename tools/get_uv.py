"""Puts uv at the path given, for the Makefile. It needs nothing but the standard library."""

# So that an old Python gets as far as the message that tells it so.
from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

OLDEST_PYTHON = (3, 11)
OLDEST_UV = (0, 9)


def main(target: Path) -> None:
    if sys.version_info < OLDEST_PYTHON:
        found = sys.version.split()[0]
        sys.exit(f"flexengine needs Python 3.11 or later, not {found}: try make PYTHON=python3.13")
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    installed = shutil.which("uv")
    if installed and _version(installed) >= OLDEST_UV:
        target.symlink_to(Path(installed).resolve())
    else:
        print(f"Fetching uv into {target.parent}", flush=True)
        _fetch(target)


def _version(uv: str) -> tuple[int, ...]:
    said = subprocess.run([uv, "--version"], capture_output=True, text=True).stdout
    return tuple(int(part) for part in re.findall(r"\d+", said)[:2])


def _fetch(target: Path) -> None:
    with tempfile.TemporaryDirectory(dir=target.parent) as name:
        scratch = Path(name)
        pip = next((each for each in _pips(scratch) if _works([*each, "--version"])), None)
        if pip is None:
            sys.exit(
                "This Python has neither pip nor ensurepip, so it cannot fetch anything.\n"
                "Install uv, or pip (on Debian and Ubuntu: apt install python3-venv)."
            )
        wanted = "uv>={}.{}".format(*OLDEST_UV)
        options = ["--quiet", "--disable-pip-version-check", "--no-user", "--only-binary=uv"]
        if subprocess.run([*pip, "install", *options, "--target", name, wanted]).returncode:
            sys.exit("pip could not fetch uv; its reason is above.")
        (scratch / "bin" / "uv").rename(target)


def _pips(scratch: Path) -> Iterator[list[str]]:
    yield [sys.executable, "-m", "pip"]
    if _works([sys.executable, "-m", "venv", str(scratch / "venv")]):
        yield [str(scratch / "venv" / "bin" / "python"), "-m", "pip"]
    # uv is a program of its own, so another Python's pip will do.
    yield from ([found] for name in ("pip3", "pip") if (found := shutil.which(name)))


def _works(command: list[str]) -> bool:
    return subprocess.run(command, capture_output=True).returncode == 0


if __name__ == "__main__":
    main(Path(sys.argv[1]))
