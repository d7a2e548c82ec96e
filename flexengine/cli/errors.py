"""Bad input ends a command with its cause and status 2, never with a traceback."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def reporting_bad_input() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        from flexengine.inputs.problems import InputError

        if not isinstance(error, InputError):
            raise
        print(f"error: {error}", file=sys.stderr)
        raise SystemExit(2) from None
