"""Inbound messages by field name, checked against their layouts."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from itertools import takewhile
from operator import call
from typing import Any, NamedTuple

from flexengine.fix.codec.fields import FIELDS, FIELDS_BY_TAG, STANDARD_TAGS, Field, label
from flexengine.fix.codec.framing import Pairs
from flexengine.fix.codec.layouts import (
    HEADER,
    MESSAGE_TYPES,
    MESSAGE_TYPES_BY_CODE,
    TRAILER,
    Layout,
    MessageType,
    is_valid_type,
)
from flexengine.fix.codec.timestamps import parse_seconds, parse_time

# Field name to value. A repeating group is a list of these under the name of its count. Values
# arrive as text; going out they may also be numbers or booleans, and None leaves the field out.
Fields = dict[str, Any]

# Answers quote what they answer, and are stored. Only a data field may be longer.
MAX_VALUE_LENGTH = 1_024

_MAX_PLAIN_FIELDS = 64
_UNUSED = ""
_FRAMING_TAGS = (8, 9, 10)
_SESSION_TAGS = frozenset(
    tag for kind in MESSAGE_TYPES.values() if kind.is_session_level for tag in kind.layout.tags
) - {
    tag for kind in MESSAGE_TYPES.values() if not kind.is_session_level for tag in kind.layout.tags
}
# What an application message may carry besides the fields of its layout.
_PASSED_OVER = STANDARD_TAGS - _SESSION_TAGS - HEADER.tags - TRAILER.tags
_ROUTES = {
    **{f"Sender{part}ID": f"Target{part}ID" for part in ("Sub", "Location")},
    **{f"OnBehalfOf{part}ID": f"DeliverTo{part}ID" for part in ("Comp", "Sub", "Location")},
}
_REPLY_ROUTE = _ROUTES | {to: by for by, to in _ROUTES.items()}
_PLAIN_HEADER = {tag: field for tag, field in HEADER.single.items() if tag not in _FRAMING_TAGS}


class RejectReason(IntEnum):
    """SessionRejectReason (373)."""

    INVALID_TAG = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_IN_MESSAGE = 2
    NO_VALUE = 4
    WRONG_VALUE = 5
    WRONG_FORMAT = 6
    COMP_ID = 9
    SENDING_TIME = 10
    INVALID_MSG_TYPE = 11
    REPEATED_TAG = 13
    OUT_OF_ORDER = 14
    GROUP_OUT_OF_ORDER = 15
    WRONG_GROUP_COUNT = 16


class Fault(Exception):
    """What is wrong with a message, as a session-level Reject says it."""

    def __init__(self, reason: RejectReason, text: str, tag: int | None = None) -> None:
        super().__init__(text)
        self.reason, self.text, self.tag = reason, text, tag


@dataclass(slots=True)
class Message:
    """An inbound message. With a fault, its body is empty and its header is as far as it reads."""

    code: str
    # Empty for a type that the venue does not define.
    name: str
    header: Fields
    body: Fields
    seq: int | None
    # As they arrived, with the fields that `body` passes over.
    pairs: Pairs
    fault: Fault | None = None

    def sent_at(self) -> float:
        """Its SendingTime, in seconds since 1970."""
        return parse_seconds(self.header["SendingTime"])

    def reply_route(self) -> dict[str, str]:
        """The header fields that take an answer to the desk or third party that sent this."""
        header = self.header
        if _REPLY_ROUTE.keys().isdisjoint(header):
            return {}
        return {to: header[by] for by, to in _REPLY_ROUTE.items() if by in header}


def decode(pairs: Pairs) -> Message:
    code = pairs[0][1][:MAX_VALUE_LENGTH]
    kind = MESSAGE_TYPES_BY_CODE.get(code)
    name = kind.name if kind else ""
    try:
        header, body = (_read_plain(pairs, code) if kind else None) or _read_message(pairs, kind)
        return Message(code, name, header, body, int(header["MsgSeqNum"]), pairs)
    except Fault as fault:
        header = {
            FIELDS_BY_TAG[tag].name: value[:MAX_VALUE_LENGTH]
            for tag, value in reversed(pairs)
            if tag in HEADER.members and value
        }
        text = header.get("MsgSeqNum", "")
        seq = int(text) if FIELDS["MsgSeqNum"].format.fullmatch(text) else None
        return Message(code, name, header, {}, seq, [], fault.with_traceback(None))


def _read_plain(pairs: Pairs, code: str) -> tuple[Fields, Fields] | None:
    """The short way for most orders and quotes. It gives up at a group or anything unusual."""
    tags, values = zip(*pairs, strict=True)
    if len(tags) > _MAX_PLAIN_FIELDS or len("".join(values)) > MAX_VALUE_LENGTH:
        return None
    shape = _shape(code, tags)
    if shape is None or not all(map(call, shape.checks, values)):
        return None
    header = dict(zip(shape.header, values, strict=False))
    body = dict(zip(shape.body, values[len(header) :], strict=True))
    body.pop(_UNUSED, None)
    return header, body


class _Shape(NamedTuple):
    """The names of a message's fields, and for each a check that its value is plain."""

    header: list[str]
    body: list[str]
    checks: list[Callable[[str], object]]


@lru_cache(maxsize=1_024)
def _shape(code: str, tags: tuple[int, ...]) -> _Shape | None:
    """An engine sends the same tags in the same order each time, so they are judged once."""
    kind = MESSAGE_TYPES_BY_CODE[code]
    header = [_PLAIN_HEADER[tag] for tag in takewhile(_PLAIN_HEADER.__contains__, tags)]
    body = [kind.layout.single.get(tag) for tag in tags[len(header) :]]
    unused = set(tags[len(header) :]) - kind.layout.single.keys()
    may_be_unused = frozenset() if kind.is_session_level else _PASSED_OVER - kind.layout.tags
    required = {field.tag for field in (*HEADER.required, *kind.layout.required)}
    if len(set(tags)) < len(tags) or not (unused <= may_be_unused and required <= set(tags)):
        return None
    return _Shape(
        [field.name for field in header],
        [field.name if field else _UNUSED for field in body],
        [field.is_plain if field else bool for field in (*header, *body)],
    )


def _read_message(pairs: Pairs, kind: MessageType | None) -> tuple[Fields, Fields]:
    if not is_valid_type(pairs[0][1]):
        raise Fault(RejectReason.INVALID_MSG_TYPE, "FIX 4.4 has no such MsgType (35)")
    start = next((i for i, (tag, _) in enumerate(pairs) if tag not in HEADER.tags), len(pairs))
    end = len(pairs)
    while pairs[end - 1][0] in TRAILER.tags:
        end -= 1
    for tag, _ in pairs[start:end]:
        if tag in HEADER.tags or tag in TRAILER.tags:
            raise _fault(RejectReason.OUT_OF_ORDER, tag, "breaks the order header, body, trailer")
    for tag, _ in pairs[:start] + pairs[end:]:
        if tag in _FRAMING_TAGS:
            raise _fault(RejectReason.REPEATED_TAG, tag, "appears more than once")
    header = _Reader(pairs[:start], HEADER, lenient=False).read()
    if kind is None:
        return header, {}
    return header, _Reader(pairs[start:end], kind.layout, not kind.is_session_level).read()


class _Reader:
    """Reads one layout's fields. If lenient, it passes over standard fields that we do not use."""

    def __init__(self, pairs: Pairs, layout: Layout, lenient: bool) -> None:
        self._pending = pairs[::-1]
        self._layout = layout
        self._lenient = lenient

    def read(self) -> Fields:
        fields = self._members(self._layout)
        if (tag := self._peek()) is not None:
            if tag in self._layout.members:
                raise _fault(RejectReason.REPEATED_TAG, tag, "appears more than once")
            raise _fault(RejectReason.GROUP_OUT_OF_ORDER, tag, "is out of place in its group")
        _require(self._layout, fields)
        return fields

    def _members(self, layout: Layout) -> Fields:
        """Reads up to a field that is another layout's, or that has been read already."""
        fields: Fields = {}
        while (tag := self._peek()) is not None:
            member = layout.members.get(tag)
            if member is None or member.field.name in fields:
                break
            value = _checked(member.field, self._pending.pop()[1])
            fields[member.field.name] = (
                self._entries(tag, int(value), member.entry) if member.entry else value
            )
        return fields

    def _entries(self, count_tag: int, count: int, layout: Layout) -> list[Fields]:
        entries: list[Fields] = []
        first_tag = next(iter(layout.members))
        while self._peek() == first_tag:
            entries.append(self._members(layout))
        if len(entries) < count and (tag := self._peek()) in layout.members:
            text = f"is out of place: each entry starts with {tag_label(first_tag)}"
            raise _fault(RejectReason.GROUP_OUT_OF_ORDER, tag, text)
        if len(entries) != count:
            text = f"is {count}, but {len(entries)} entries follow"
            raise _fault(RejectReason.WRONG_GROUP_COUNT, count_tag, text)
        for entry in entries:
            _require(layout, entry)
        return entries

    def _peek(self) -> int | None:
        while self._pending:
            tag, value = self._pending[-1]
            if tag in self._layout.tags:
                return tag
            if tag not in STANDARD_TAGS and tag not in FIELDS_BY_TAG:
                raise _fault(RejectReason.INVALID_TAG, tag, "is not in FIX 4.4 or our dictionary")
            if not self._lenient or tag not in _PASSED_OVER:
                raise _fault(RejectReason.TAG_NOT_IN_MESSAGE, tag, "is not in this message type")
            if not value:
                raise _fault(RejectReason.NO_VALUE, tag, "has no value")
            self._pending.pop()
        return None


def _checked(field: Field, value: str) -> str:
    if not value:
        raise _fault(RejectReason.NO_VALUE, field.tag, "has no value")
    if len(value) > MAX_VALUE_LENGTH and field.type != "DATA":
        raise _fault(RejectReason.WRONG_VALUE, field.tag, f"is over {MAX_VALUE_LENGTH} characters")
    if not field.format.fullmatch(value):
        raise _fault(RejectReason.WRONG_FORMAT, field.tag, f"should be a FIX {field.type}")
    if field.type == "INT":
        value = str(int(value))
    elif field.type == "QTY":
        value = value.removesuffix(".")
    elif field.type == "UTCTIMESTAMP":
        try:
            parse_time(value)
        except ValueError:
            raise _fault(RejectReason.WRONG_FORMAT, field.tag, "is not a real date") from None
    if field.values and value not in field.values:
        valid = ", ".join(list(field.values)[:20])
        raise _fault(RejectReason.WRONG_VALUE, field.tag, f"should be one of {valid}")
    return value


def _require(layout: Layout, fields: Fields) -> None:
    for field in layout.required:
        if field.name not in fields:
            raise _fault(RejectReason.REQUIRED_TAG_MISSING, field.tag, "is required")


def _fault(reason: RejectReason, tag: int, problem: str) -> Fault:
    return Fault(reason, f"{tag_label(tag)} {problem}", tag)


def tag_label(tag: int) -> str:
    return label(FIELDS_BY_TAG[tag].name) if tag in FIELDS_BY_TAG else f"Tag {tag}"
