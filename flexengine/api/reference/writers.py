"""The reference as the page at /docs, and as the manual's Markdown."""

import re
from collections.abc import Iterator, Sequence

from markupsafe import Markup, escape

from flexengine import __version__
from flexengine.api.reference import sections
from flexengine.api.reference.describe import Schema
from flexengine.api.reference.sections import Section
from flexengine.pages.render import render

_CODE = re.compile("`([^`]+)`")

_MARKDOWN_OPENING = """\
# Reference

This page lists every command, event, reason and setting. A running venue shows the same at
`/docs`, together with its routes and the objects that they answer with. [The API](api.md) says
how commands and events travel, and [the glossary](glossary.md) defines the terms.

It is generated. Change the code, or the text in `flexengine/api/reference/meanings`, and then run
`python -m tools.write_reference`."""


def as_html(document: Schema, stream_options: Schema) -> str:
    shown = [
        sections.routes(document, stream_options),
        sections.commands(document),
        sections.events(document),
        sections.answers(document),
        sections.reasons(),
        sections.settings(),
    ]
    # Commands and events are not linked, since many fields share a name with one.
    targets = {e.name: e.name for section in shown for e in section.entries if e.name[0].isupper()}
    targets |= {"Trade": "trade", "StrategyTrade": "strategy_trade", "Rejected": "rejected"}

    def code(match: re.Match[str]) -> str:
        element, target = f"<code>{match[1]}</code>", targets.get(match[1])
        return f'<a href="#{_anchor(target)}">{element}</a>' if target else element

    def marked_up(text: str) -> Markup:
        return Markup(_CODE.sub(code, str(escape(text))))

    values = {"sections": shown, "version": __version__, "text": marked_up, "anchor": _anchor}
    return render("flexengine.api.reference", "reference.html", **values)


def as_markdown(document: Schema) -> str:
    shown = [
        sections.commands(document),
        sections.events(document),
        sections.reasons(),
        sections.settings(),
    ]
    contents = ", ".join(f"[{each.title}](#{each.title.lower()})" for each in shown)
    blocks = [_MARKDOWN_OPENING, contents, *(block for each in shown for block in _blocks(each))]
    return "\n\n".join(blocks) + "\n"


def _blocks(section: Section) -> Iterator[str]:
    yield f"## {section.title}"
    yield section.about
    for entry in section.entries:
        yield f"### `{entry.name}`" if entry.is_code else f"### {entry.name}"
        yield entry.about
        if entry.rows:
            lines = [entry.columns, ["---"] * len(entry.columns), *entry.rows]
            yield "\n".join(map(_table_line, lines))


def _table_line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _anchor(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")
