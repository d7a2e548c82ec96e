"""Says a value in words, for `flexengine value`."""

from collections.abc import Iterator

from flexengine.cli.terminal import dollars
from flexengine.core.views import ValueView

_MODELS = {"black_76": "Black-76", "barone_adesi_whaley": "Barone-Adesi and Whaley"}


def describe_value(found: ValueView) -> Iterator[str]:
    sign = "-" if found.premium < 0 else ""
    yield f"{found.series} is worth {found.value:.3f}, or {sign}{dollars(found.premium)} each."
    yield (
        f"Delta {found.delta:.3f}, gamma {found.gamma:.4f}, "
        f"vega {found.vega:.3f} a point, theta {found.theta:.3f} a day."
    )
    for leg in found.legs:
        yield f"  {leg.series} is worth {leg.value:.3f}, from {_inputs(leg)}."
    if not found.legs:
        yield f"That is from {_inputs(found)}."
    if found.volatility_source == "product":
        yield "With no option settlements, the volatility is the product's own flat figure."
    else:
        yield "The volatility comes from option settlements."
    if found.band_low is not None:
        yield f"Safeguards ask no question from {found.band_low:f} to {found.band_high:f}."


def _inputs(option: ValueView) -> str:
    return (
        f"{option.future} at {option.futures_price:f}, a volatility of {option.volatility:.1%} "
        f"and {option.days:.1f} days, by {_MODELS[option.model or 'black_76']}"
    )
