"""Installs flexengine with pip, outside the checkout, and uses it as a new user would."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import httpx

CHECKOUT = Path(__file__).resolve().parent.parent
CORES = {"wheel": "compiled", "sdist": "interpreted", "git": "compiled"}

_PATIENCE_SECONDS = 60
_LINK = re.compile(r"(http://127\.0\.0\.1:\d+)/#token=(\S+)\s")
_ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "FLEXENGINE_"))}

_T = TypeVar("_T")


class Failed(Exception):
    pass


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--source",
        action="append",
        choices=list(CORES),
        help="default: each. The sdist gets no C compiler, and git has only what is committed",
    )
    parser.add_argument("--python", action="append", help="a name or a path; default: this one")
    options = parser.parse_args()
    failures = 0
    for python in options.python or [sys.executable]:
        for source in options.source or CORES:
            print(f"{source}, on {python}: ", end="", flush=True)
            with tempfile.TemporaryDirectory(prefix="flexengine install ") as folder:
                try:
                    print(_check(source, python, Path(folder)))
                except (Failed, OSError, httpx.HTTPError) as error:
                    print(f"FAILED\n{error}")
                    failures += 1
    return 1 if failures else 0


def _check(source: str, python: str, folder: Path) -> str:
    _run(folder, python, "-m", "venv", "venv")
    _install(source, folder)
    program = folder / "venv" / "bin" / "flexengine"
    version = _run(folder, program, "--version").strip()
    if f"({CORES[source]} core)" not in version:
        raise Failed(f"the core should be {CORES[source]}: {version}")
    _run(
        folder, program, "replay", "--quiet", shutil.copytree(CHECKOUT / "scenarios", folder / "s")
    )
    seconds, files = _try_demo(program, folder)
    return f"{version}; scenarios replay, {files} console files load, a trade in {seconds:.0f} s"


def _install(source: str, folder: Path) -> None:
    pip = [str(folder / "venv" / "bin" / "python"), "-m", "pip"]
    if source == "wheel":
        cache = str(CHECKOUT / ".tools" / "cache")
        _run(folder, *pip, "wheel", "--no-deps", CHECKOUT, FLEXENGINE_BUILD_CACHE=cache)
        _run(folder, *pip, "install", *folder.glob("*.whl"))
    elif source == "sdist":
        _run(CHECKOUT, sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", folder)
        said = _run(folder, *pip, "install", "-v", *folder.glob("*.tar.gz"), CC="no-such-compiler")
        if "no working C compiler" not in said:
            raise Failed("the build did not say that it found no compiler")
    else:
        _run(folder, *pip, "install", f"git+{CHECKOUT.as_uri()}")


def _try_demo(program: Path, folder: Path) -> tuple[float, int]:
    log, started = folder / "demo.log", time.monotonic()
    with log.open("w") as output:
        command = [str(program), "demo", "--port", "0", "--no-browser"]
        demo = subprocess.Popen(command, cwd=folder, env=_ENVIRONMENT, stdout=output, stderr=output)

    def wait_for(what: str, look: Callable[[], _T | None]) -> _T:
        while demo.poll() is None and time.monotonic() < started + _PATIENCE_SECONDS:
            if found := look():
                return found
            time.sleep(0.2)
        raise Failed(f"the demo gave no {what}:\n{log.read_text()}")

    try:
        url, token = wait_for("link", lambda: _LINK.search(log.read_text())).groups()
        headers = {"Authorization": f"Bearer {token}"}
        with httpx.Client(base_url=url, headers=headers, trust_env=False) as venue:
            wait_for("trade", lambda: venue.get("/v1/trades").raise_for_status().json()["trades"])
            return time.monotonic() - started, _load_console(venue)
    finally:
        demo.terminate()
        demo.wait(_PATIENCE_SECONDS)


def _load_console(venue: httpx.Client) -> int:
    home = next((CHECKOUT / "flexengine" / "console").rglob("index.html")).parent
    files = [path for path in home.rglob("*.*") if path.suffix not in (".py", ".pyc")]
    for path in files:
        address = "/" + path.relative_to(home).as_posix().removesuffix("index.html")
        if venue.get(address).content != path.read_bytes():
            raise Failed(f"the console's {address} is missing or differs")
    return len(files)


def _run(folder: Path, *command: str | Path, **settings: str) -> str:
    done = subprocess.run(
        command,
        cwd=folder,
        env=_ENVIRONMENT | settings,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if done.returncode:
        raise Failed(f"{' '.join(map(str, command))}\n{done.stdout[-5_000:]}")
    return done.stdout


if __name__ == "__main__":
    sys.exit(main())
