"""Latency against load as a small SVG, with both axes logarithmic."""

import math

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 520, 20, 270
_COLOURS = {"venue": "#b4410f", "floor": "#1f5fa8"}
_DASHES = {"p50": "none", "p99": "6 4"}


def latency_plot(lines: dict[str, list[tuple[int, float]]]) -> str:
    """Each line is named like "venue p50", and holds commands a second with milliseconds."""
    rates = sorted({rate for points in lines.values() for rate, _ in points})
    powers = [math.log10(ms) for points in lines.values() for _, ms in points]
    low, high = math.floor(min(powers)), math.floor(max(powers)) + 1

    def x(rate: int) -> float:
        share = math.log(rate / rates[0]) / math.log(rates[-1] / rates[0])
        return round(_LEFT + share * (_RIGHT - _LEFT), 1)

    def y(ms: float) -> float:
        return round(_BOTTOM - (math.log10(ms) - low) / (high - low) * (_BOTTOM - _TOP), 1)

    parts = [_text((_LEFT + _RIGHT) / 2, _BOTTOM + 42, "Commands a second, one to a frame")]
    parts += [_text(x(rate), _BOTTOM + 20, f"{rate:,}") for rate in rates]
    for ms in (10.0**power for power in range(low, high + 1)):
        parts.append(f'<path d="M{_LEFT} {y(ms)}H{_RIGHT}" stroke="#ddd"/>')
        parts.append(_text(_LEFT - 8, y(ms) + 4, f"{ms:,g} ms", "end"))
    for place, (name, points) in enumerate(lines.items()):
        server, rank = name.split()
        path = " ".join(f"{x(rate)},{y(ms)}" for rate, ms in points)
        key = _TOP + 10 + 20 * place
        parts.append(
            f'<path d="M{path} M{_RIGHT + 14},{key}h28" fill="none" stroke-width="2" '
            f'stroke="{_COLOURS[server]}" stroke-dasharray="{_DASHES[rank]}"/>'
        )
        parts.append(_text(_RIGHT + 48, key + 4, name, "start"))
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="650" height="325" viewBox="0 0 650 325" '
        'font-family="sans-serif" font-size="13">'
    )
    background = '<rect width="650" height="325" fill="#fff"/>'
    return "\n".join([opening, background, *parts, "</svg>", ""])


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
