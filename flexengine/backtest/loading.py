"""Finds the bot that `--bot FILE:FUNCTION` names."""

import inspect
import sys
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_loader
from pathlib import Path
from typing import cast

from flexengine.backtest.lockstep import Bot, BotFailed
from flexengine.inputs.problems import InputError, shorten, suggest
from flexengine.inputs.text import read_bytes

# Not the file's own name, which may be that of a module already in use.
_MODULE = "flexengine_bot"


def load_bot(reference: str) -> Bot:
    """Imports the file, so a block under `if __name__ == "__main__"` does not run."""
    file, _, name = reference.rpartition(":")
    if not file or not all(part.isidentifier() for part in name.split(".")):
        raise InputError(
            f"--bot: '{shorten(reference)}' should be a file and a function, "
            "such as bot.py:make_markets"
        )
    found = module = _import(Path(file))
    try:
        for part in name.split("."):
            found = getattr(found, part)
    except AttributeError:
        names = [key for key, each in vars(module).items() if inspect.iscoroutinefunction(each)]
        hint = suggest(name, names) if names else "it has no `async def` function"
        raise InputError(f"--bot: {file} has no '{shorten(name)}'; {hint}") from None
    return cast(Bot, found)


def _import(path: Path) -> object:
    # For its message, if the file cannot be read.
    read_bytes(path)
    loader = SourceFileLoader(_MODULE, str(path))
    spec = spec_from_loader(_MODULE, loader)
    assert spec is not None
    module = sys.modules[_MODULE] = module_from_spec(spec)
    # As for a script, the modules beside it can be imported.
    sys.path.insert(0, str(path.resolve().parent))
    try:
        loader.exec_module(module)
    except Exception as error:
        raise BotFailed(f"{path} raised {type(error).__name__} when it was imported") from error
    return module
