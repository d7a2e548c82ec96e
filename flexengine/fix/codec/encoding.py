"""Outbound fields, laid out as their message's layout says."""

from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from types import NoneType
from typing import Any

from flexengine.fix.codec.fields import FIELDS
from flexengine.fix.codec.framing import SOH, as_bytes
from flexengine.fix.codec.layouts import HEADER, MESSAGE_TYPES, Layout

_FORMATS: dict[type, str] = {str: "", int: "", Decimal: ":f"}


def encode_body(name: str, body: Mapping[str, Any]) -> bytes:
    """A message's own fields, in order of tag. They are encoded once, however often resent."""
    values = body.values()
    template, count = _template(name, tuple(body), tuple(map(type, values)))
    text = template.format(*values)
    # A value that is empty, or holds a delimiter, needs the long way.
    if text.count(SOH) != count or "=\x01" in text:
        text = _laid_out(MESSAGE_TYPES[name].layout, body, False)
    return as_bytes(text)


@lru_cache(maxsize=512)
def _template(name: str, names: tuple[str, ...], kinds: tuple[type, ...]) -> tuple[str, int]:
    """A format string for the values, and its count of fields: -1 if it needs the long way."""
    places = {each: place for place, each in enumerate(names) if kinds[place] is not NoneType}
    if any(kinds[place] not in _FORMATS for place in places.values()):
        return "", -1
    fields = [
        f"{tag}={{{places[each]}{_FORMATS[kinds[places[each]]]}}}{SOH}"
        for each, tag, _ in _in_order(MESSAGE_TYPES[name].layout, tuple(places), False)
    ]
    return "".join(fields), len(fields)


def encode_header(header: Mapping[str, Any]) -> bytes:
    return as_bytes(_laid_out(HEADER, header, False))


def _laid_out(layout: Layout, fields: Mapping[str, Any], is_entry: bool) -> str:
    parts = []
    for name, tag, entry_layout in _in_order(layout, tuple(fields), is_entry):
        value = fields[name]
        kind = type(value)
        if kind is str:
            if value:
                # A delimiter becomes a space, so that text cannot forge a field.
                parts.append(f"{tag}={value.replace(SOH, ' ')}\x01")
        elif kind is int:
            parts.append(f"{tag}={value}\x01")
        elif kind is Decimal:
            parts.append(f"{tag}={value:f}\x01")
        elif kind is bool:
            parts.append(f"{tag}={'Y' if value else 'N'}\x01")
        elif value is not None:
            assert entry_layout is not None, name
            parts.append(f"{tag}={len(value)}\x01")
            parts += [_laid_out(entry_layout, entry, True) for entry in value]
    return "".join(parts)


@lru_cache(maxsize=512)
def _in_order(
    layout: Layout, names: tuple[str, ...], is_entry: bool
) -> list[tuple[str, str, Layout | None]]:
    """Within a group, engines insist on the dictionary's order."""
    tags = {FIELDS[name].tag: name for name in names}
    ordered = sorted(tags, key=list(layout.members).index if is_entry else None)
    return [(tags[tag], str(tag), layout.members[tag].entry) for tag in ordered]
