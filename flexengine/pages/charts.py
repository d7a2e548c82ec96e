"""What a chart shows, and where each part of it goes. The template `chart.html` draws it.

The horizontal axis is a row of equal columns, such as days or steps, each with a label.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil, floor, log10
from typing import Literal, NamedTuple

WIDTH, HEIGHT = 560, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 78, 552, 10, 204
_MOST_LEVELS = 5
_CHARACTER_WIDTH = 7

Colour = Literal["blue", "orange", "green", "grey"]


class Line(NamedTuple):
    """A value for each column. None leaves a gap. A stepped line is level across each column."""

    label: str
    colour: Colour
    values: Sequence[float | None]
    stepped: bool = False


class Dot(NamedTuple):
    column: int
    value: float
    note: str


@dataclass(frozen=True)
class Chart:
    title: str
    columns: Sequence[str]
    lines: Sequence[Line] = ()
    bars: Sequence[float] = ()
    dots: Sequence[Dot] = ()
    dots_label: str = ""
    # For each column, whether it is shaded.
    shaded: Sequence[bool] = ()
    shaded_label: str = ""
    number: Callable[[float], str] = "{:,.10g}".format


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    note: str = ""
    negative: bool = False


class Layout(NamedTuple):
    """In the units of the SVG's view box."""

    size: tuple[int, int]
    plot: Box
    levels: list[tuple[float, str]]
    labels: list[tuple[float, str]]
    paths: list[tuple[Colour, str]]
    bars: list[Box]
    shades: list[Box]
    dots: list[tuple[float, float, str]]


def lay_out(chart: Chart) -> Layout:
    values = [value for line in chart.lines for value in line.values if value is not None]
    values += [dot.value for dot in chart.dots] + ([0.0, *chart.bars] if chart.bars else [])
    levels = round_levels(min(values, default=0), max(values, default=0))
    scale = _Scale(len(chart.columns), levels[0], levels[-1])
    return Layout(
        size=(WIDTH, HEIGHT),
        plot=Box(_LEFT, _TOP, _RIGHT - _LEFT, _BOTTOM - _TOP),
        levels=[(scale.y(level), chart.number(level)) for level in levels],
        labels=_labels(chart.columns, scale),
        paths=[(line.colour, _path(line, scale)) for line in chart.lines],
        bars=[_bar(chart, column, scale) for column in range(len(chart.bars))],
        shades=_shades(chart.shaded, scale),
        dots=[(scale.x(dot.column + 0.5), scale.y(dot.value), dot.note) for dot in chart.dots],
    )


def round_levels(low: float, high: float) -> list[float]:
    """A few round numbers, evenly spaced, that take in both values."""
    if low == high:
        margin = abs(low) / 20 or 1
        low, high = low - margin, high + margin
    rough = (high - low) / _MOST_LEVELS
    power = 10.0 ** floor(log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough)
    return [round(step * n, 9) + 0.0 for n in range(floor(low / step), ceil(high / step) + 1)]


class _Scale(NamedTuple):
    columns: int
    low: float
    high: float

    def x(self, column: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * column / max(self.columns, 1), 1)

    def y(self, value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (value - self.low) / (self.high - self.low), 1)


def _labels(columns: Sequence[str], scale: _Scale) -> list[tuple[float, str]]:
    """As many as fit, and none twice running."""
    labels: list[tuple[float, str]] = []
    free_from = 0.0
    for column, text in enumerate(columns):
        x, half = scale.x(column + 0.5), len(text) * _CHARACTER_WIDTH / 2
        if free_from <= x - half and x + half <= WIDTH and not (labels and labels[-1][1] == text):
            labels.append((x, text))
            free_from = x + half + 2 * _CHARACTER_WIDTH
    return labels


def _path(line: Line, scale: _Scale) -> str:
    moves, drawing = [], False
    for column, value in enumerate(line.values):
        if value is not None:
            start = scale.x(column if line.stepped else column + 0.5)
            moves.append(f"{'L' if drawing else 'M'}{start} {scale.y(value)}")
            # A segment of no length still shows as a point, for a value that stands alone.
            moves.append(f"H{scale.x(column + 1)}" if line.stepped else "" if drawing else "h0")
        drawing = value is not None
    return "".join(moves)


def _bar(chart: Chart, column: int, scale: _Scale) -> Box:
    value = chart.bars[column]
    top, bottom = sorted((scale.y(value), scale.y(0)))
    left, right = scale.x(column + 0.1), scale.x(column + 0.9)
    note = f"{chart.columns[column]}: {chart.number(value)}"
    return Box(left, top, round(right - left, 1), round(bottom - top, 1), note, value < 0)


def _shades(shaded: Sequence[bool], scale: _Scale) -> list[Box]:
    boxes, column = [], 0
    for is_shaded, run in groupby(shaded):
        end = column + len(list(run))
        if is_shaded:
            width = round(scale.x(end) - scale.x(column), 1)
            boxes.append(Box(scale.x(column), _TOP, width, _BOTTOM - _TOP))
        column = end
    return boxes
