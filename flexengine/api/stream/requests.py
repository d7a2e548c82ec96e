"""The frames that come up a stream: `{"ref": 7, "commands": […]}`, or bare commands."""

from typing import Annotated

import msgspec

from flexengine.core.codec import decode_commands
from flexengine.core.commands import Command
from flexengine.inputs.problems import InputError, Problem, suggest
from flexengine.venue.settings import MAX_COMMANDS

Ref = int | str | None

_ENVELOPE = frozenset({"ref", "commands"})
_REF_CHARACTERS = 64


class _Envelope(msgspec.Struct, forbid_unknown_fields=True, gc=False):
    commands: msgspec.Raw
    ref: int | Annotated[str, msgspec.Meta(max_length=_REF_CHARACTERS)] | None = None


_decode_envelope = msgspec.json.Decoder(_Envelope).decode


def decode_quickly(frame: str | bytes) -> tuple[Ref, list[Command]] | None:
    """A sound frame of orders, cancels and quotes. For any other, use the functions below."""
    try:
        envelope = _decode_envelope(frame)
    except (ValueError, RecursionError):
        ref, commands = None, decode_commands(frame)
    else:
        ref, commands = envelope.ref, decode_commands(envelope.commands)
    return (ref, commands) if commands and len(commands) <= MAX_COMMANDS else None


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
