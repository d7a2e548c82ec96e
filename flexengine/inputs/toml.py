"""Reads TOML with exact decimals, and finds the line that a problem is on."""

import re
import tomllib
from collections.abc import Iterable
from decimal import Context, Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from flexengine.inputs.problems import InputError, Location, Problem
from flexengine.inputs.text import read_text

MAX_TOML_BYTES = 4 * 1024 * 1024

_HEADER = re.compile(r"\s*\[\[?([^\]=,]+)\]")
_KEY = re.compile(r"\s*([^=#\[{]+?)\s*=")


class TomlFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._text = read_text(path, MAX_TOML_BYTES)
        try:
            self.data: dict[str, Any] = _parse(self._text)
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise InputError(f"{path}: is not valid TOML: {error}") from None

    def error(self, problems: Iterable[Problem]) -> InputError:
        return InputError(*(f"{self.path}:{self._line(p.location)}: {p}" for p in problems))

    def _line(self, location: Location) -> int:
        """The first line that names the most of the location; tomllib keeps no positions."""
        wanted = [part for part in location if isinstance(part, str)]
        table: list[str] = []
        best_line, best_depth = 1, 0
        for number, line in enumerate(self._text.splitlines(), 1):
            if header := _HEADER.match(line):
                keys = table = _keys(header[1])
            elif key := _KEY.match(line):
                keys = table + _keys(key[1])
            else:
                continue
            depth = min(len(keys), len(wanted))
            if depth > best_depth and keys[:depth] == wanted[:depth]:
                best_line, best_depth = number, depth
        return best_line


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=_decimal)
    except tomllib.TOMLDecodeError:
        # Text pasted from a web page may be spaced with no-break spaces.
        return tomllib.loads(text.replace("\xa0", " "), parse_float=_decimal)


def _decimal(text: str) -> Decimal:
    """A context of its own makes a vast exponent an error, whatever the program's says."""
    return Decimal(text, Context(traps=[InvalidOperation]))


def _keys(dotted: str) -> list[str]:
    return [key.strip(" \t\"'") for key in dotted.split(".")]
