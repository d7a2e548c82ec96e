"""FIX framing: bytes to tag-value pairs and back. Nothing here knows what a tag means."""

import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

BEGIN_STRING = "FIX.4.4"
SOH = "\x01"

Pairs = list[tuple[int, str]]

_START = b"8=FIX"
_PREAMBLE = re.compile(rb"8=(FIX[^\x01=]{0,12})\x019=(\d{1,12})\x01")
_PREAMBLE_MAX_BYTES = 33
_TRAILER = re.compile(rb"\x0110=([^\x01]{0,8})\x01")
_TRAILER_MAX_BYTES = 13
_TAG = re.compile(r"-?[0-9]{1,9}")
# A data field may hold any byte, the delimiter too, so its length comes in the field before it.
_DATA_TAG_BY_LENGTH_TAG = {93: 89} | {
    tag: tag + 1 for tag in (90, 95, 212, *range(348, 365, 2), 445, 618, 621)
}
# The common tags, less those that announce a data field.
_PLAIN_TAGS = {str(tag): tag for tag in range(1, 1200) if tag not in _DATA_TAG_BY_LENGTH_TAG}
_NOT_SEPARATORS = bytes(set(range(256)) - set(b"=\x01"))


@dataclass(slots=True)
class Frame:
    """A message whose length and checksum are right. Its pairs start with MsgType."""

    begin_string: str
    pairs: Pairs
    size_bytes: int


@dataclass(frozen=True, slots=True)
class Garbled:
    """Bytes that cannot be trusted even for their sequence number."""

    cause: str


class FrameTooLargeError(Exception):
    """The stream cannot be followed any further."""


class FrameReader:
    """Cuts a byte stream into frames, however it was split, and finds its feet after damage."""

    def __init__(self, max_body_bytes: int) -> None:
        self.max_body_bytes = max_body_bytes
        self._buffer = bytearray()
        self._searched_to = 0  # Keeps the search linear when damage arrives a byte at a time.

    def feed(self, data: bytes) -> Iterator[Frame | Garbled]:
        """What is not taken from the iterator comes out of the next one."""
        self._buffer += data
        return iter(self._next, None)

    @property
    def is_empty(self) -> bool:
        return not self._buffer

    def _next(self) -> Frame | Garbled | None:
        buffer = self._buffer
        if not buffer:
            return None
        preamble = _PREAMBLE.match(buffer)
        if preamble is None:
            if not _START.startswith(buffer[: len(_START)]):
                return self._skip("a message must start with 8=FIX.4.4")
            waiting = len(buffer) < _PREAMBLE_MAX_BYTES and buffer.count(b"\x01") < 2
            return None if waiting else self._skip("BodyLength (9) must be the second field")
        length = int(preamble[2])
        self._check_size(length)
        body_start, body_end = preamble.end(), preamble.end() + length
        trailer = _TRAILER.search(buffer, max(body_end - 1, self._searched_to))
        if trailer is None:
            self._searched_to = len(buffer) - _TRAILER_MAX_BYTES
            self._check_size(self._searched_to - body_start)
            return None
        begin_string, checksum = preamble[1].decode("latin-1"), bytes(trailer[1])
        ends_as_declared, size = trailer.start() == body_end - 1, trailer.end()
        signed = bytes(buffer[:body_end])
        self._discard(size)
        if not ends_as_declared:
            return Garbled("BodyLength (9) is wrong")
        if checksum != _checksum(signed):
            return Garbled("CheckSum (10) is wrong")
        pairs = split_fields(signed[body_start:])
        if not pairs or pairs[0][0] != 35:
            return Garbled("fields must be tag=value, with MsgType (35) third")
        return Frame(begin_string, pairs, size)

    def _check_size(self, body_bytes: int) -> None:
        if body_bytes > self.max_body_bytes:
            raise FrameTooLargeError(f"A message may hold at most {self.max_body_bytes} bytes")

    def _skip(self, cause: str) -> Garbled:
        start = self._buffer.find(_START, 1)
        if start < 0:
            start = max(1, len(self._buffer) - len(_START) + 1)
        self._discard(start)
        return Garbled(cause)

    def _discard(self, count: int) -> None:
        del self._buffer[:count]
        self._searched_to = 0


def split_fields(body: bytes) -> Pairs | None:
    """The pairs of a message body, or None if it is not made of fields."""
    text = body.decode("latin-1")
    words = text.replace("=", SOH).split(SOH)
    # Nearly always the separators alternate, and then so do tags and values.
    if not words.pop() and body.translate(None, _NOT_SEPARATORS) == b"=\x01" * (len(words) // 2):
        try:
            return list(zip(map(_PLAIN_TAGS.__getitem__, words[::2]), words[1::2], strict=True))
        except KeyError:
            pass
    return _split_any(text)


def _split_any(text: str) -> Pairs | None:
    pairs: Pairs = []
    position, data_tag, data_length = 0, None, 0
    while position < len(text):
        equals = text.find("=", position)
        if equals < 0 or not _TAG.fullmatch(text, position, equals):
            return None
        tag = int(text[position:equals])
        end = equals + 1 + data_length if tag == data_tag else text.find(SOH, equals)
        if end < 0 or text[end : end + 1] != SOH:
            return None
        value = text[equals + 1 : end]
        pairs.append((tag, value))
        position, data_tag = end + 1, None
        if tag in _DATA_TAG_BY_LENGTH_TAG and value.isdecimal() and len(value) < 10:
            data_tag, data_length = _DATA_TAG_BY_LENGTH_TAG[tag], int(value)
    return pairs


def join_fields(pairs: Pairs) -> bytes:
    """Pairs as bytes. A delimiter in a value becomes a space, so text cannot forge a field."""
    text = "".join([f"{tag}={value.replace(SOH, ' ')}{SOH}" for tag, value in pairs])
    return as_bytes(text)


def as_bytes(text: str) -> bytes:
    return text.encode("latin-1", "backslashreplace")


def add_framing(body: bytes) -> bytes:
    """Put BeginString, BodyLength and CheckSum around fields that start with MsgType."""
    signed = b"8=%b\x019=%d\x01%b" % (BEGIN_STRING.encode(), len(body), body)
    return b"%b10=%b\x01" % (signed, _checksum(signed))


def _checksum(signed: bytes) -> bytes:
    # The low half of Adler-32 is the sum of the bytes, so long as that stays below 65,521.
    is_short = len(signed) <= 512 and signed.isascii()
    return b"%03d" % ((zlib.adler32(signed, 0) if is_short else sum(signed)) % 256)
