import os
import re
import subprocess
import sys

import typer

from flexengine.cli import app
from tests.support.cli import init, run


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    init(tmp_path)
    command = ["token", "add", "Müller", "--config", tmp_path / "venue.toml"]
    subprocess.run([sys.executable, "-m", "flexengine", *command], check=True, capture_output=True)
    command[1] = "revoke"
    done = subprocess.run(
        [sys.executable, "-m", "flexengine", *command],
        env=os.environ | {"PYTHONIOENCODING": "cp1251"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"M\xfcller" in done.stdout


def command_paths(command, path=()):
    yield path
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_paths(inner, (*path, name))


def test_help_names_no_python_type():
    for path in command_paths(typer.main.get_command(app)):
        shown = run(*path, "--help").stdout
        assert "--help" in shown
        assert not re.findall(r"<(?:bool|str|int|float|list|path)\b[^>]*>", shown), path


def test_help_says_how_to_write_a_date():
    assert re.search(r"--date +YYYY-MM-DD", run("demo", "--help").stdout)
