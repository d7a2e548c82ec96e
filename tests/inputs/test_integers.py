from typing import Annotated

import pytest
from pydantic import Field, TypeAdapter, ValidationError

from flexengine.inputs.integers import AnyInteger
from tests.support.numbers import ForeignInteger

Strict = Annotated[int, Field(strict=True, ge=1, le=100)]
QUANTITY = TypeAdapter(Annotated[Strict, AnyInteger()])


def test_any_integer_type_becomes_an_int():
    quantity = QUANTITY.validate_python(ForeignInteger(25))
    assert (type(quantity), quantity) == (int, 25)


@pytest.mark.parametrize("value", [True, 25.0, "25", None, 0, 101])
def test_other_values_are_refused_in_the_words_of_a_strict_integer(value):
    with pytest.raises(ValidationError) as strict:
        TypeAdapter(Strict).validate_python(value)
    with pytest.raises(ValidationError) as ours:
        QUANTITY.validate_python(value)
    assert ours.value.errors() == strict.value.errors()


def test_the_schema_is_that_of_a_strict_integer():
    assert QUANTITY.json_schema() == TypeAdapter(Strict).json_schema()
