"""Makes `--help` name types in words. Newer versions of Typer print `<bool>` and `<list[str]>`."""

import re
from typing import Any

from typer.core import TyperGroup

_WORDS = {"bool": "", "str": "TEXT", "int": "INTEGER", "float": "NUMBER", "%Y-%m-%d": "YYYY-MM-DD"}


class PlainHelp(TyperGroup):
    """The top-level group, which rewords the types of every command under it."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _reword_types(self, ctx)
        return super().parse_args(ctx, args)


def _reword_types(command: Any, context: Any) -> None:
    for parameter in command.get_params(context):
        if hasattr(parameter, "display_type"):
            words = _in_words(type(parameter).display_type(parameter, context))
            parameter.display_type = lambda ctx, words=words: words
    for inner in getattr(command, "commands", {}).values():
        _reword_types(inner, context)


def _in_words(label: str) -> str:
    name = re.sub(r"^<(list\[)?|\]?>$| range", "", label)
    return name if "|" in name else _WORDS.get(name, name.upper())
