"""The commands, their arguments and their options, and what the pytest plugin adds."""

import inspect
import json
import re
import subprocess
import sys
import typing
from pathlib import Path
from tempfile import TemporaryDirectory

import typer

import flexengine
from flexengine.cli import app
from tests.release.surface.facts import GIVEN, Member
from tests.release.surface.spelling import spell, value
from tests.support import cli


def cli_surface():
    sources = [path.read_bytes() for path in Path(flexengine.__file__).parent.rglob("*.py")]
    variables = {name for each in sources for name in re.findall(rb'"(FLEXENGINE_\w+)"', each)}
    surface = dict(_commands("flexengine", typer.main.get_command(app)))
    # Every other command's JSON is a route's answer, or events.
    [row, *_] = json.loads(cli.run("calendar", "LE", "--year", 2027, "--json").stdout)
    surface["flexengine calendar --json: row"] = list(map(Member, row))
    surface["environment"] = [Member(name.decode()) for name in variables]
    return surface | {"pytest plugin": list(_added_to_pytest())}


def _added_to_pytest():
    patterns = {
        ("fixture", "--fixtures"): r"^(\w+) -- .*flexengine.testing.plugin",
        ("marker", "--markers"): r"^@pytest\.mark\.(\w+).*flexengine",
        ("option", "--help"): r"^  (flexengine\w+) \(",
    }
    with TemporaryDirectory() as folder:
        for (kind, flag), pattern in patterns.items():
            command = [sys.executable, "-m", "pytest", flag]
            shown = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
            for name in re.findall(pattern, shown.stdout, re.MULTILINE):
                yield Member(f"{kind} {name}")


def _commands(path, command):
    yield path, list(_parameters(command)) if command.callback else []
    for name, inner in getattr(command, "commands", {}).items():
        yield from _commands(f"{path} {name}", inner)


def _parameters(command):
    """Types and defaults come from our own function, since Typer's change with its version."""
    function = inspect.unwrap(command.callback)
    hints = typing.get_type_hints(function, include_extras=True)
    declared = inspect.signature(function).parameters
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        kind, default = spell(hints[each.name]), value(declared[each.name].default)
        if each in arguments:
            yield Member(f"#{arguments.index(each) + 1}", GIVEN, kind, default)
        else:
            yield from (
                Member(flag, GIVEN, kind, default) for flag in each.opts + each.secondary_opts
            )
        if each.envvar:
            yield Member(f"{each.opts[0]} reads {each.envvar}")
