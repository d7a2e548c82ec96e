"""Commands as they arrive. One malformed command refuses its whole list, and nothing runs."""

from flexengine.api.errors import MAX_PROBLEMS
from flexengine.core.codec import parse_command
from flexengine.core.commands import Command
from flexengine.inputs.problems import InputError, Problem, suggest
from flexengine.venue.settings import MAX_COMMANDS

Ref = int | str | None

_ENVELOPE = frozenset({"ref", "commands"})
_REF_CHARACTERS = 64


def parse_commands(data: object) -> list[Command]:
    """One command or a list, from `decode_json`. Raises InputError."""
    if type(data) is not list:
        return [parse_command(data)]
    if len(data) > MAX_COMMANDS:
        raise InputError(f"a list may hold {MAX_COMMANDS:,} commands, and this has {len(data):,}")
    try:
        return [parse_command(each) for each in data]
    except InputError:
        raise InputError(*_problems(data)) from None


def _problems(items: list[object]) -> list[Problem]:
    problems: list[Problem] = []
    for index, item in enumerate(items):
        try:
            parse_command(item)
        except InputError as error:
            problems += [Problem((index, *each.location), each.message) for each in error.problems]
        if len(problems) >= MAX_PROBLEMS:
            break
    return problems


def frame_ref(frame: object) -> Ref:
    ref = frame.get("ref") if type(frame) is dict else None
    if ref is None or type(ref) is int or (type(ref) is str and len(ref) <= _REF_CHARACTERS):
        return ref
    message = f"should be an integer, or a string of at most {_REF_CHARACTERS} characters"
    raise InputError(Problem(("ref",), message))


def frame_commands(frame: object) -> object:
    """What a frame's envelope holds, or the frame itself if it has none."""
    if type(frame) is not dict or "type" in frame or _ENVELOPE.isdisjoint(frame):
        return frame
    if not _ENVELOPE.issuperset(frame):
        name = next(name for name in frame if name not in _ENVELOPE)
        raise InputError(Problem((name,), f"unknown field; {suggest(name, _ENVELOPE)}"))
    if "commands" not in frame:
        raise InputError(Problem(("commands",), "this field is required"))
    return frame["commands"]
