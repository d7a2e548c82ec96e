"""Runs docs/tutorial.md in bash. `python -m tests.cli.tutorial` rewrites the output in it."""

import asyncio
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.served import serve_process

PAGE = Path(__file__).parents[2] / "docs" / "tutorial.md"

SESSIONS = re.compile(r"(?<=```console\n).*?(?=```)", re.DOTALL)
PROGRAM = f'flexengine() {{ {shlex.quote(sys.executable)} -m flexengine "$@"; }}\n'
END = "-- end of the command --\n"


def bash(script, folder, url=""):
    return subprocess.run(
        ["bash", "-c", PROGRAM + script],
        cwd=folder,
        env=os.environ | {"FLEXENGINE_URL": url},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ).stdout


def commands_in(session):
    return re.findall(r"^\$ (.*)", session, re.MULTILINE)


async def with_real_output(page, folder):
    """The page, with each command followed by what it prints now."""
    setup, serve = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    init, variables = setup.split("\n", 1)
    bash(init, folder)
    _, _, _, config, _, start = shlex.split(serve)
    commands = [each for session in SESSIONS.findall(page) for each in commands_in(session)]
    script = variables + "".join(f"{each}\nprintf -- '{END}'\n" for each in commands)
    async with serve_process(folder / config, start=start) as served:
        outputs = iter((await asyncio.to_thread(bash, script, folder, served.url)).split(END))

    def session(match):
        return "".join(f"$ {each}\n{next(outputs)}" for each in commands_in(match[0]))

    return re.sub(r" +\n", "\n", SESSIONS.sub(session, page))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        written = asyncio.run(with_real_output(PAGE.read_text(encoding="utf-8"), Path(scratch)))
    PAGE.write_text(written, encoding="utf-8")
