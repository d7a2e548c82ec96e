"""Rewrites the record of the public surface: `python -m tests.release.surface`."""

import argparse
import sys

from flexengine.api.logs import configure_logging
from tests.release.surface import record
from tests.release.surface.facts import compare


def main(arguments=None):
    parser = argparse.ArgumentParser(prog=record.COMMAND)
    parser.add_argument("--force", action="store_true", help="Write it even if there are breaks.")
    force = parser.parse_args(arguments).force
    texts = {part: record.current(part) for part in record.PARTS}
    found = [compare(record.recorded(part), text) for part, text in texts.items()]
    breaks = [line for each in found for line in each.breaks]
    if breaks and not force:
        advice = "Nothing was written. Give --force only if no release has had what these break."
        sys.exit("\n".join([*breaks, advice]))
    for part, text in texts.items():
        (record.FOLDER / f"{part}.txt").write_text(text, encoding="utf-8", newline="\n")
    additions = [line for each in found for line in each.additions]
    print(*breaks, *additions, f"Wrote {record.FOLDER}.", sep="\n")


if __name__ == "__main__":
    configure_logging("warning")
    main()
