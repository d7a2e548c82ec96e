"""The reference market maker's settings. Their times are on the venue's clock."""

from dataclasses import dataclass

from flexengine.client.valuation import DEFAULT_RATE
from flexengine.core.commands import MAX_QUANTITY
from flexengine.inputs.problems import InputError

_RANGES = {
    "size": (1, MAX_QUANTITY),
    "max_size": (0, MAX_QUANTITY),
    "spread": (0, 2),
    "skew": (0, 10),
    "max_position": (1, MAX_QUANTITY),
    "max_delta": (1, MAX_QUANTITY),
    "volatility": (0, 5),
    "rate": (-0.1, 0.5),
    "max_quantity": (0, MAX_QUANTITY),
    "cool_off_seconds": (0, 86_400),
}


@dataclass(frozen=True, kw_only=True)
class MakerSettings:
    # Contracts on each side, and never fewer than the product's minimum.
    size: int = 25
    # It shows more than `size`, up to this many, when an RFQ asks for more.
    max_size: int = 200
    # From bid to ask, as a share of the option's value, and at least two ticks.
    spread: float = 0.06
    # The spreads by which prices lean against a position of `max_position`, or of `max_delta`.
    skew: float = 1.0
    # Contracts, long or short, in one series.
    max_position: int = 200
    # Futures equivalents, long or short, in one product. With this set the maker hedges: it leans
    # against its delta, sizes its quotes to stay within this, and quotes hedged options tighter.
    max_delta: float | None = None
    # Default: the venue's, which comes from option settlements or else from the product.
    volatility: float | None = None
    rate: float = DEFAULT_RATE
    # Default: all of them.
    products: tuple[str, ...] = ()
    # Contracts traded in a product within ten seconds that make the venue pull the quotes.
    # With 0, the account's protection is left as it is.
    max_quantity: int = 200
    cool_off_seconds: float = 30

    def __post_init__(self) -> None:
        for name, (least, most) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise InputError(f"{name}: should be from {least:,} to {most:,}, not {value}")
