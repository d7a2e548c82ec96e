"""Our loggers. They write through the standard library's `logging`, so its levels apply.

Left to itself, structlog would print every line on the standard output of whatever program
runs a venue in its own process, such as a test or a back-test.
"""

import logging
from typing import Any

import structlog


def get_logger(name: str) -> Any:
    return structlog.wrap_logger(logging.getLogger(name))
