"""Lets a strict integer field take any integer type, such as NumPy's."""

import operator
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema


class AnyInteger:
    """Goes last in an `Annotated` integer. A float, a bool and text are still refused."""

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        bounded = handler(source)
        # A plain int passes the first choice, and so costs no call into Python.
        integer = core_schema.union_schema(
            [
                core_schema.int_schema(strict=True),
                core_schema.no_info_plain_validator_function(_as_int),
            ],
            mode="left_to_right",
            custom_error_type="int_type",
        )
        return core_schema.json_or_python_schema(
            json_schema=bounded, python_schema=core_schema.chain_schema([integer, bounded])
        )


def _as_int(value: Any) -> int:
    if not isinstance(value, bool):
        try:
            return operator.index(value)
        except TypeError:
            pass
    raise ValueError("should be a valid integer")
