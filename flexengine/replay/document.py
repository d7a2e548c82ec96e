"""Reads YAML as mappings, lists and text, and finds the line that a problem is on.

YAML's own guesses would make 08:45 a number, 2.50 a binary float and `no` a boolean. So every
scalar but null stays text, and the field that receives it decides what it means.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import yaml
from yaml import AliasEvent, MappingEndEvent, MappingStartEvent, ScalarEvent, SequenceEndEvent

from flexengine.inputs.problems import InputError, Location, Problem, printable, shorten

MAX_DEPTH = 32
MAX_ALIASED_VALUES = 200_000
MAX_ALIASED_CHARACTERS = 16 * 1024 * 1024
MAX_PROBLEMS_SHOWN = 20

_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"", "~", "null"})
_MERGE = "<<"


class Document:
    def __init__(self, text: str, source: str) -> None:
        self.source = source
        # Text pasted from a web page has no-break spaces. A lone surrogate would stop libyaml.
        self._text = text = text.replace("\xa0", " ").encode(errors="replace").decode()
        try:
            parser = _Parser(text)
            self.data = _Reader(parser).document()
        except (ValueError, OverflowError):
            # Only the pure Python parser lets this out.
            cause = "not valid YAML: an escape names no character"
            raise InputError(f"{source}:{parser.line + 1}: {cause}") from None
        except yaml.MarkedYAMLError as error:
            raise InputError(f"{source}:{_explain_syntax(error, text)}") from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, max(text.find(chr(error.character)), 0)) + 1
            cause = f"the character U+{error.character:04X} is not allowed; is this a text file?"
            raise InputError(f"{source}:{line}: {cause}") from None

    def error(self, problems: Iterable[Problem]) -> InputError:
        located = sorted((self.line(p.location), _place(p.location) + p.message) for p in problems)
        lines = [f"{self.source}:{line}: {text}" for line, text in located[:MAX_PROBLEMS_SHOWN]]
        return InputError(*map(printable, lines))

    def line(self, location: Location) -> int:
        """That of the deepest part of the location that the file has."""
        line, children = 1, self._lines
        for part in location:
            if part not in children:
                break
            line, children = children[part]
        return line

    @cached_property
    def _lines(self) -> dict[str | int, Any]:
        # A second reading, so that a file with nothing wrong never pays for positions.
        parser = _Parser(self._text)
        start = [parser.get_event() for _ in range(2)][-1]
        if isinstance(start, yaml.StreamEndEvent):
            return {}
        return _lines_under(parser, parser.get_event())


def _lines_under(parser: Any, start: Any) -> dict[str | int, Any]:
    found: dict[str | int, Any] = {}
    if not isinstance(start, yaml.CollectionStartEvent):
        return found
    while not isinstance(event := parser.get_event(), yaml.CollectionEndEvent):
        line = event.start_mark.line + 1
        if isinstance(start, MappingStartEvent):
            found[event.value] = (line, _lines_under(parser, parser.get_event()))
        else:
            found[len(found)] = (line, _lines_under(parser, event))
    return found


def _place(location: Location) -> str:
    """Steps are numbered from 1, as in the timeline."""
    step = ""
    if len(location) > 1 and location[0] == "steps" and isinstance(location[1], int):
        step, location = f"step {location[1] + 1}: ", location[2:]
    return f"{step}{Problem(location, '').field}: " if location else step


def _explain_syntax(error: yaml.MarkedYAMLError, text: str) -> str:
    lines = text.split("\n")
    line = min(error.problem_mark.line, len(lines) - 1) if error.problem_mark else 0
    if isinstance(error, _Refused):
        return f"{line + 1}: {error.problem}"
    cause = f"not valid YAML: {error.problem}"
    if "\t" in lines[line]:
        cause += "; indent with spaces, not tabs"
    elif "mapping values" in str(error.problem):
        cause += "; check the indentation, and put text that holds ': ' in quotes"
    elif "block" in str(error.context) and error.context_mark:
        cause += f"; check the indentation against line {error.context_mark.line + 1}"
    elif error.context and error.context_mark and error.context_mark.line != line:
        cause += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    return f"{line + 1}: {cause}"


class _Refused(yaml.MarkedYAMLError):
    def __init__(self, event: Any, cause: str) -> None:
        super().__init__(problem=cause, problem_mark=event.start_mark)


class _Reader:
    def __init__(self, parser: Any) -> None:
        self._next = parser.get_event
        self._anchors: dict[str, Any] = {}
        self._aliased_values = 0
        self._aliased_characters = 0

    def document(self) -> Any:
        self._next()
        if isinstance(self._next(), yaml.StreamEndEvent):
            return None
        data = self._value(self._next(), 0)
        self._next()
        while not isinstance(event := self._next(), yaml.StreamEndEvent):
            if self._value(self._next(), 0) is not None:
                raise _Refused(event, "a file holds one scenario, and a second starts here")
            self._next()
        return data

    def _value(self, event: Any, depth: int) -> Any:
        kind = type(event)
        value: Any
        if kind is AliasEvent:
            if event.anchor not in self._anchors:
                raise _Refused(event, f"no anchor &{shorten(event.anchor)} ends before this alias")
            return self._copy(self._anchors[event.anchor], event, depth)
        if event.tag and event.tag != "tag:yaml.org,2002:str":
            raise _Refused(event, f"the tag '{shorten(event.tag)}' is not supported; leave it out")
        if kind is ScalarEvent:
            value = None if event.value in _NULLS and event.implicit[0] else event.value
        elif depth >= MAX_DEPTH:
            raise _Refused(event, f"nested deeper than the limit of {MAX_DEPTH} levels")
        elif kind is MappingStartEvent:
            value = self._mapping(depth + 1)
        else:
            value = []
            while type(item := self._next()) is not SequenceEndEvent:
                value.append(self._value(item, depth + 1))
        if event.anchor:
            self._anchors[event.anchor] = value
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] | None = None
        while type(event := self._next()) is not MappingEndEvent:
            if type(event) is not ScalarEvent:
                raise _Refused(event, "a key should be a plain name")
            key = event.value
            merging = key == _MERGE and event.implicit[0]
            if merged is not None if merging else key in mapping:
                raise _Refused(event, f"duplicate key '{shorten(key)}'; is a '-' missing?")
            value = self._value(self._next(), depth)
            if merging:
                merged = _merge(value, event)
            else:
                mapping[key] = value
        return merged | mapping if merged else mapping

    def _copy(self, value: Any, alias: Any, depth: int) -> Any:
        """Expands an alias, counting as it goes, so that a small file cannot become a huge one."""
        self._aliased_values += 1
        self._aliased_characters += len(value) if isinstance(value, str) else 0
        if self._aliased_values > MAX_ALIASED_VALUES:
            raise _Refused(alias, f"aliases expand past the limit of {MAX_ALIASED_VALUES:,} values")
        if self._aliased_characters > MAX_ALIASED_CHARACTERS:
            limit = f"{MAX_ALIASED_CHARACTERS:,} characters"
            raise _Refused(alias, f"aliases expand past the limit of {limit}")
        if not isinstance(value, dict | list):
            return value
        if depth >= MAX_DEPTH:
            raise _Refused(alias, f"nested deeper than the limit of {MAX_DEPTH} levels")
        if isinstance(value, list):
            return [self._copy(item, alias, depth + 1) for item in value]
        return {key: self._copy(item, alias, depth + 1) for key, item in value.items()}


def _merge(value: Any, event: Any) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for mapping in value if isinstance(value, list) else [value]:
        if not isinstance(mapping, dict):
            raise _Refused(event, f"{_MERGE} takes a mapping, or a list of them")
        merged = mapping | merged
    return merged
