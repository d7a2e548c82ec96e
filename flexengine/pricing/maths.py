"""The exponential, the logarithm and the normal distribution, equal to the bit on every machine.

Those in `math` come from the host's C library, whose last digit differs from host to host. These
use only +, -, *, / and scaling by powers of two. The float operator ** is the C library's too.
"""

from math import factorial, floor, frexp, ldexp

# ln 2 in two parts. The first has few enough bits that its whole multiples are exact.
_LN2_HIGH = 6.93147180369123816490e-01
_LN2_LOW = 1.90821492927058770002e-10
_LN2 = _LN2_HIGH + _LN2_LOW
_ROOT_HALF = 0.7071067811865476
_ROOT_TWO_PI = 2.5066282746310002
_SMALLEST_EXPONENT = -700.0

# Taylor series, highest power first: of (exp(x) - 1) / x in x, and of atanh(x) / x in x squared.
_EXP_SERIES = tuple(1 / factorial(power) for power in range(13, 0, -1))
_ATANH_SERIES = tuple(1 / power for power in range(21, 0, -2))

# Approximation 5666 of Hart's Computer Approximations (1968), for the normal distribution's tail.
_TAIL_NUMERATOR = (
    0.0352624965998911,
    0.700383064443688,
    6.37396220353165,
    33.912866078383,
    112.079291497871,
    221.213596169931,
    220.206867912376,
)
_TAIL_DENOMINATOR = (
    0.0883883476483184,
    1.75566716318264,
    16.064177579207,
    86.7807322029461,
    296.564248779674,
    637.333633378831,
    793.826512519948,
    440.413735824752,
)
# Beyond this many standard deviations, the tail is too small for a float.
_WIDEST_TAIL = 37.0


def exp(x: float) -> float:
    if x < _SMALLEST_EXPONENT:
        return 0.0
    doublings = floor(x / _LN2 + 0.5)
    rest = x - doublings * _LN2_HIGH - doublings * _LN2_LOW
    return ldexp(1.0 + rest * _polynomial(_EXP_SERIES, rest), doublings)


def expm1(x: float) -> float:
    """exp(x) - 1, without losing digits when x is small."""
    return x * _polynomial(_EXP_SERIES, x) if abs(x) < _LN2 / 2 else exp(x) - 1.0


def log(x: float) -> float:
    """The natural logarithm of a positive number."""
    fraction, doublings = frexp(x)
    if fraction < _ROOT_HALF:
        fraction, doublings = fraction * 2.0, doublings - 1
    ratio = (fraction - 1.0) / (fraction + 1.0)
    rest = 2.0 * ratio * _polynomial(_ATANH_SERIES, ratio * ratio)
    return doublings * _LN2_HIGH + (rest + doublings * _LN2_LOW)


def normal_density(x: float) -> float:
    return exp(-x * x / 2.0) / _ROOT_TWO_PI


def normal(x: float) -> float:
    """The standard normal distribution function, to within 1e-15."""
    size, tail = abs(x), 0.0
    if size < _WIDEST_TAIL:
        ratio = _polynomial(_TAIL_NUMERATOR, size) / _polynomial(_TAIL_DENOMINATOR, size)
        tail = exp(-size * size / 2.0) * ratio
    return 1.0 - tail if x > 0 else tail


def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for coefficient in coefficients:
        total = total * x + coefficient
    return total
