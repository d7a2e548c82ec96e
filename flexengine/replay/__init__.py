"""Scenario files: load one, run it on the engine, and read what happened."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flexengine.replay.checks import Failure
    from flexengine.replay.descriptions import describe
    from flexengine.replay.loader import load, loads
    from flexengine.replay.output import timeline
    from flexengine.replay.runner import Result, StepResult, run
    from flexengine.replay.scenario import Scenario, Step

__all__ = [
    "Failure",
    "Result",
    "Scenario",
    "Step",
    "StepResult",
    "describe",
    "load",
    "loads",
    "run",
    "timeline",
]

# pytest imports the plugin, and so this package, in every project: the engine waits until used.
_HOMES = {
    "Failure": "checks",
    "Result": "runner",
    "Scenario": "scenario",
    "Step": "scenario",
    "StepResult": "runner",
    "describe": "descriptions",
    "load": "loader",
    "loads": "loader",
    "run": "runner",
    "timeline": "output",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
