"""The reasons for refusals and cancels. No table lists them, so they are read from the source."""

import ast
from pathlib import Path

import flexengine
from flexengine.venue.errors import RateLimited


def reasons():
    core, fix = _nodes("core"), _nodes("fix")
    return {
        "reasons for a refusal": _given(core, {"Refusal": 0}),
        "reasons for a cancel": _given(core, _functions_that_take_a_reason(core)),
        # The gateway passes on the reason of the venue's rate limiter.
        "reasons for a refusal over FIX": _given(fix, {"Refused": 0}) | {RateLimited.reason},
    }


def _nodes(package):
    paths = (Path(flexengine.__file__).parent / package).rglob("*.py")
    return [node for path in paths for node in ast.walk(ast.parse(path.read_bytes()))]


def _functions_that_take_a_reason(nodes):
    """Each one's name, and the place of `reason` among its arguments."""
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    return {
        function.name: place
        for function in functions
        for place, parameter in enumerate(function.args.args)
        if parameter.arg == "reason"
    }


def _given(nodes, places):
    """The constants that calls to these functions give as their reason."""
    found = set()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        place = places.get(getattr(call.func, "id", None) or getattr(call.func, "attr", ""))
        for argument in [] if place is None else call.args[place : place + 1]:
            if isinstance(argument, ast.Constant):
                found.add(argument.value)
    return found
