"""Numbers and decimal settings that another program might bring."""

from decimal import ROUND_UP, Context, getcontext

# One digit, and every signal an error: any arithmetic that uses this context shows itself.
AWKWARD_CONTEXT = Context(prec=1, rounding=ROUND_UP, capitals=0, traps=list(getcontext().traps))


class ForeignInteger:
    """Like NumPy's integers, it is no `int` but has `__index__`."""

    def __init__(self, value):
        self._value = value

    def __index__(self):
        return self._value
