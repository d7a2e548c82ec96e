"""Changes values in a YAML text, and leaves every other character as its author wrote it."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

# What is written: text, or lists and mappings of it. A scalar is written as it stands.
Written = str | list[Any] | dict[str, Any]

_PLAIN = re.compile(r"\w([\w.@/+-]|:(?=\w))*", re.ASCII)
_COMMENT = re.compile(r"(?<!\S)#.*")


def quoted(text: str) -> str:
    """A scalar that reads back as this text."""
    if _PLAIN.fullmatch(text) and text != "null":
        return text
    escaped = json.dumps(text, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in escaped)


def entries(mapping: Node) -> dict[str, tuple[Node, Node]]:
    """Each key's own node and its value's."""
    return {key.value: (key, value) for key, value in mapping.value}


class Editor:
    """Gathers edits against the nodes under `root`, and `result` applies them all."""

    def __init__(self, text: str) -> None:
        self._text = text
        # The pure Python parser, since its marks are sure to count characters.
        documents = yaml.compose_all(text.replace("\xa0", " "), yaml.BaseLoader)
        self.root: Node = next(iter(documents))
        self._uses = Counter(map(id, _walk(self.root)))
        self._edits: list[tuple[int, int, str]] = []

    def is_shared(self, node: Node) -> bool:
        """An edit to a node that has an alias would change both places."""
        return self._uses[id(node)] > 1

    def holds_shared(self, node: Node) -> bool:
        return any(map(self.is_shared, _walk(node)))

    def replace(self, node: Node, value: Written) -> None:
        self._put(node.start_mark.index, node, _flow(value))

    def replace_value(self, mapping: Node, name: str, value: Written) -> None:
        key, node = entries(mapping)[name]
        if isinstance(node, ScalarNode) and node.value:
            self.replace(node, value)
            return
        after_colon = self._text.index(":", key.end_mark.index) + 1
        nested = _is_block(mapping) and _is_rows(value)
        text = _block(value, key.start_mark.column) if nested else f" {_flow(value)}"
        self._put(after_colon, node, text)

    def add_entries(self, mapping: Node, values: dict[str, Written], *, nest: bool = False) -> None:
        """With `nest`, a mapping among the values gets a line for each of its keys."""
        if _is_block(mapping):
            column = mapping.value[0][0].start_mark.column
            lines = [_entry(name, value, column, nest) for name, value in values.items()]
            self._insert(self._line_end(_end(mapping)), "".join(lines))
        elif mapping.value:
            self._insert(_end(mapping.value[-1][1]), f", {_flow(values)[1:-1]}")
        else:
            self._insert(_end(mapping) - 1, _flow(values)[1:-1])

    def add_items(self, sequence: Node, values: list[Written]) -> None:
        if _is_block(sequence):
            indent = self._indent(sequence.value[0].start_mark.index)
            lines = "".join(f"\n{indent}- {_flow(value)}" for value in values)
            self._insert(self._line_end(_end(sequence)), lines)
        else:
            self._insert(_end(sequence.value[-1]), f", {_flow(values)[1:-1]}")

    def result(self) -> str:
        pieces, done = [], 0
        # The sort is stable, so insertions at one place stay in the order in which they were made.
        for start, end, text in sorted(self._edits, key=lambda edit: edit[0]):
            pieces += [self._text[done:start], text]
            done = end
        return "".join([*pieces, self._text[done:]])

    def _put(self, start: int, node: Node, text: str) -> None:
        """Comments among the replaced values move to the lines above."""
        end = _end(node)
        replaced = list(self._text[start:end])
        for scalar in (each for each in _walk(node) if isinstance(each, ScalarNode)):
            for index in range(scalar.start_mark.index, scalar.end_mark.index):
                replaced[index - start] = "x"
        indent, line_start = self._indent(start), self._text.rfind("\n", 0, start) + 1
        for comment in _COMMENT.findall("".join(replaced)):
            self._insert(line_start, f"{indent}{comment}\n")
        self._edits.append((start, end, text))

    def _insert(self, index: int, text: str) -> None:
        self._edits.append((index, index, text))

    def _indent(self, index: int) -> str:
        line = self._text[self._text.rfind("\n", 0, index) + 1 : index]
        return line[: len(line) - len(line.lstrip())]

    def _line_end(self, index: int) -> int:
        end = self._text.find("\n", index - 1)
        return len(self._text) if end < 0 else end


def _walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, MappingNode):
        for key, value in node.value:
            yield key
            yield from _walk(value)
    elif isinstance(node, SequenceNode):
        for item in node.value:
            yield from _walk(item)


def _is_block(node: Node) -> bool:
    return isinstance(node, MappingNode | SequenceNode) and not node.flow_style


def _end(node: Node) -> int:
    """A block's own end mark lies past any comments that follow it."""
    if not _is_block(node):
        return int(node.end_mark.index)
    if isinstance(node, SequenceNode):
        return _end(node.value[-1])
    key, value = node.value[-1]
    # An alias has its anchor's marks, which come earlier.
    return max(_end(key), _end(value))


def _is_rows(value: Written) -> bool:
    return isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict)


def _entry(name: str, value: Written, column: int, nest: bool) -> str:
    if nest and isinstance(value, dict):
        text = "".join(_entry(key, each, column + 2, False) for key, each in value.items())
    else:
        text = _block(value, column) if _is_rows(value) else f" {_flow(value)}"
    return f"\n{' ' * column}{name}:{text}"


def _block(rows: Written, column: int) -> str:
    return "".join(f"\n{' ' * column}  - {_flow(row)}" for row in rows)


def _flow(value: Written) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return value
