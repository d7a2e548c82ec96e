"""Writes docs/reference.md from the code. Run it as `python -m tools.write_reference`."""

from pathlib import Path

from flexengine.api.app import routes
from flexengine.api.reference.writers import as_markdown

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"

if __name__ == "__main__":
    PAGE.write_text(as_markdown(routes().openapi()), encoding="utf-8", newline="\n")
