"""A pytest plugin that runs scenario files as tests, and leaves other YAML alone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

__all__: list[str] = []

_SNIFFED_BYTES = 256 * 1024
_TIMELINE_LINES = 200
_SERIES = re.compile(rb"[FGHJKMNQUVXZ]\d\d-\d{8}-[\d.]+-[CP]-[AE]\b", re.IGNORECASE)
_TOP_LEVEL = re.compile(rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\"']?(\w+)[\"']? *:", re.MULTILINE)
_EXPORTED = re.compile(rb"\bfederal_holidays\b")


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(
        "flexengine_scenarios",
        "Folders in which every YAML file is a flexengine scenario. If set, no other file is.",
        type="paths",
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix.lower() not in (".yaml", ".yml"):
        return None
    folders = parent.config.getini("flexengine_scenarios")
    if any(file_path.resolve().is_relative_to(folder.resolve()) for folder in folders) or (
        (not folders or parent.session.isinitpath(file_path)) and _looks_like_ours(file_path)
    ):
        return ScenarioFile.from_parent(parent, path=file_path)
    return None


# pytest loads this module in every project, and before version 7 these hooks would stop its run.
if not hasattr(pytest, "version_tuple"):
    del pytest_addoption, pytest_collect_file


def _looks_like_ours(path: Path) -> bool:
    """Many tools have `steps`, so it takes a mark of this trade too. A broken file still counts."""
    try:
        with path.open("rb") as file:
            # Without its zero bytes, UTF-16 reads as ASCII.
            head = file.read(_SNIFFED_BYTES).replace(b"\0", b"").replace(b"\r", b"\n")
    except OSError:
        return False
    keys = set(_TOP_LEVEL.findall(head))
    if b"date" in keys and keys & {b"setup", b"snapshot"} and _EXPORTED.search(head):
        return True
    marks = [b"date" in keys, b"steps" in keys, b"settlements" in keys]
    if _SERIES.search(head):
        return sum(marks) >= 2
    return all(marks) and re.search(rb"^[ -]+(at|by):", head, re.MULTILINE) is not None


class ScenarioFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield ScenarioItem.from_parent(self, name=self.path.stem)


class ScenarioItem(pytest.Item):
    def runtest(self) -> None:
        from flexengine.inputs.problems import InputError
        from flexengine.replay import load, run, timeline

        try:
            result = run(load(self.path))
        except InputError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if not result.passed:
            story = list(timeline(result))[:_TIMELINE_LINES]
            self.add_report_section("call", "timeline", "\n".join(story))
            pytest.fail("\n".join(map(str, result.failures[:10])), pytrace=False)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, pytest.fail.Exception):
            return str(excinfo.value)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"scenario {self.name}"
