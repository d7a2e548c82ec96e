"""Numbers as people and spreadsheets spell them, read exactly."""

import re
from collections.abc import Iterable
from decimal import Decimal

from flexengine.contracts.prices import plain
from flexengine.inputs.problems import shorten

# Single precision, in which Yahoo keeps prices, is good to about a tenth of this.
_NOISE = Decimal("1e-6")

_NUMBER = (
    r"[+-]?(?=[MARK]?[0-9])"
    r"(?:[1-9][0-9]{0,2}(?:[THOUSANDS '][0-9]{3}){1,3}|[0-9]{0,12})"
    r"(?:[MARK][0-9]{0,60})?"
    r"(?:[eE](?:-[0-9]{1,2}|\+?0?[0-9]))?"
)
_WITH_POINT = re.compile(_NUMBER.replace("MARK", ".").replace("THOUSANDS", ","))
_WITH_COMMA = re.compile(_NUMBER.replace("MARK", ",").replace("THOUSANDS", "."))
_POINT_TO_PLAIN = str.maketrans("", "", ", '")
_COMMA_TO_PLAIN = str.maketrans(",", ".", ". '")
_ACCOUNTANTS_NEGATIVE = re.compile(r"\((.+)\)|(.+)-")
_NO_VALUE = {"", "n/a", "#n/a", "na", "nan", "null", "none"}


class Numbers:
    """Reads one file's numbers, with the decimal mark that its `samples` show."""

    def __init__(self, samples: Iterable[str], separator: str) -> None:
        point = comma = either = False
        for text in map(_bare, samples):
            with_point, with_comma = _WITH_POINT.fullmatch(text), _WITH_COMMA.fullmatch(text)
            point = point or bool(with_point and not with_comma)
            comma = comma or bool(with_comma and not with_point)
            either = either or bool(with_comma and "," in text)
        self._decimal_comma = not point and (comma or (either and separator == ";"))

    def readings(self, text: str) -> list[Decimal]:
        """The likelier first. "1,250" has two, a thousandfold apart, so a range can tell which."""
        found = all_readings(text)
        if not found:
            raise ValueError(f"'{shorten(text)}' is not a number")
        if self._decimal_comma:
            return found[-1:] if "," in text else found[::-1]
        return found if "," in text else found[:1]


def all_readings(text: str) -> list[Decimal]:
    """With a decimal point, and then with a decimal comma, as far as each makes sense."""
    bare = _bare(text)
    spellings = ((_WITH_POINT, _POINT_TO_PLAIN), (_WITH_COMMA, _COMMA_TO_PLAIN))
    return [Decimal(bare.translate(table)) for form, table in spellings if form.fullmatch(bare)]


def is_number(text: str) -> bool:
    return bool(all_readings(text))


def as_digits(text: str) -> str:
    """Restores a code or a month that was saved as a number: 48.0, or 202,702."""
    return next((str(int(each)) for each in all_readings(text) if each == int(each)), text)


def is_blank(text: str) -> bool:
    """Nothing, dashes, or a word for nothing."""
    return text.lower().strip("-\u2013\u2014") in _NO_VALUE


def on_grid(number: Decimal, step: Decimal) -> Decimal | None:
    """The multiple of `step` from which `number` differs only by float noise, if there is one."""
    nearest = (number / step).to_integral_value() * step
    return plain(nearest) if abs(number - nearest) <= min(abs(number) * _NOISE, step / 10) else None


def without_noise(number: Decimal) -> Decimal:
    """For a number that keeps to no tick: the seven figures that single precision holds."""
    return plain(Decimal(f"{number:.6e}"))


def _bare(text: str) -> str:
    bare = text.replace("\u2212", "-").replace("\u2019", "'").strip("$¢ ")
    negative = _ACCOUNTANTS_NEGATIVE.fullmatch(bare)
    return f"-{negative[1] or negative[2]}" if negative else bare
