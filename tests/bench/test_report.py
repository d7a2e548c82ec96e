import shutil
from xml.etree import ElementTree

import pytest

from bench.measure import CHECKOUT, Figure, interleave, median_ratio
from bench.report import hardware, publish
from bench.rows import ROWS


@pytest.fixture
def page(tmp_path):
    return shutil.copy(CHECKOUT / "docs" / "performance.md", tmp_path / "performance.md")


def figure(row, value, **more):
    return Figure(row, f"The {row} row", value, "×", row=row, core="compiled", **more)


def test_publishing_replaces_only_the_rows_that_ran(page):
    method = page.read_text("utf-8").partition("## Method")[2]
    rows = ["core", "served", "curve"]
    publish([figure("served", 0.4, at_least=0.5), figure("core", 0.9)], rows, page.parent)
    publish([figure("core", 1.25, at_least=1)], rows, page.parent)
    text = page.read_text("utf-8")
    assert [line for line in text.splitlines() if line.startswith(("| core", "| served"))] == [
        "| core | The core row | 1.25× | ≥ 1×, met | compiled |  |",
        "| served | The served row | 0.40× | ≥ 0.5×, missed | compiled |  |",
    ]
    assert text.count(hardware()) == 1
    assert text.endswith(method)


def test_figures_from_other_hardware_are_dropped(page):
    publish([figure("served", 0.4)], list(ROWS), page.parent)
    page.write_text(page.read_text("utf-8").replace(hardware(), "An abacus"), "utf-8")
    publish([figure("core", 1.25)], list(ROWS), page.parent)
    assert "| served |" not in page.read_text("utf-8")


def test_the_plot_draws_a_slower_line_higher(page):
    lines = {"venue p50": [(500, 1.0), (8_000, 10.0)], "floor p99": [(500, 0.1), (8_000, 1.0)]}
    publish([figure("curve", 10, lines=lines)], list(ROWS), page.parent)
    assert "](latency.svg)" in page.read_text("utf-8")
    paths = ElementTree.parse(page.parent / "latency.svg").findall("{*}path[@fill='none']")
    venue, floor = ([float(p.split(",")[1]) for p in e.get("d").split()[:2]] for e in paths)
    assert floor[0] > floor[1] == venue[0] > venue[1]


def test_the_page_gives_the_method_of_every_row(page):
    method = page.read_text("utf-8").partition("## Method")[2]
    assert [row for row in ROWS if f"`{row}`" not in method] == []


def test_trials_take_turns_to_go_first():
    clock = iter(range(1, 7))
    first, second = interleave(3, lambda: next(clock), lambda: next(clock))
    assert (first, second) == ([1, 4, 5], [2, 3, 6])
    assert median_ratio(first, second) == 5 / 6
