"""Runs the command line in this process, as `flexengine ARGS` would."""

from typer.testing import CliRunner

from flexengine.cli import app
from flexengine.inputs.problems import InputError


def run(*args):
    """The result has `exit_code`, `stdout` and `stderr`. Bad input raises InputError."""
    return CliRunner().invoke(app, [str(each) for each in args], catch_exceptions=False)


def refusal(*args):
    """What the command would print after `error:`."""
    try:
        result = run(*args)
    except InputError as error:
        return str(error)
    raise AssertionError(f"not refused: {result.output}")


def init(folder):
    """Makes folder/venue.toml, and returns the token of each account."""
    lines = [line.split() for line in run("init", folder).stdout.splitlines()]
    return {words[0]: words[1] for words in lines if words and words[-1].startswith("flex_")}
