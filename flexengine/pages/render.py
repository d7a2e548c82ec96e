"""Fills a Jinja template. Every value is escaped, so users' text stays text."""

from functools import cache
from pathlib import Path

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from flexengine.inputs.problems import InputError
from flexengine.pages.charts import lay_out


def render(package: str, template: str, **values: object) -> str:
    """The template is in the package's `templates` folder, and may extend `page.html`."""
    return _environment(package).get_template(template).render(**values)


def save(path: Path, page: str) -> None:
    try:
        path.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("flexengine.pages")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["lay_out"] = lay_out
    return environment
