"""The engine takes the numbers of the program that embeds it, and runs on its Python."""

import ast
from pathlib import Path

import pytest
from pydantic import ValidationError

import flexengine
from flexengine.core.commands import PlaceOrder, Quote, SetFuturesPosition
from tests.support.desk import CALL
from tests.support.numbers import ForeignInteger


def test_any_integer_type_is_a_quantity():
    ten = ForeignInteger(10)
    quantities = [
        PlaceOrder(id="a", series=CALL, side="buy", quantity=ten, price=2).quantity,
        Quote(series=CALL, bid=2, bid_quantity=ten).bid_quantity,
        SetFuturesPosition(account="a", future="LEG27", quantity=ten).quantity,
    ]
    assert [(type(each), each) for each in quantities] == [(int, 10)] * 3


@pytest.mark.parametrize("quantity", [True, 10.0, "10"])
def test_what_is_no_integer_is_no_quantity(quantity):
    with pytest.raises(ValidationError):
        PlaceOrder(id="a", series=CALL, side="buy", quantity=quantity, price=2)


def hidden_types(definition):
    """The names in a class's annotations that are also its fields."""
    fields = [each for each in definition.body if isinstance(each, ast.AnnAssign)]
    nodes = [node for field in fields for node in ast.walk(field.annotation)]
    types = {node.id for node in nodes if isinstance(node, ast.Name)}
    # A plain dataclass has no slots, so only a default puts a field's name in the class.
    is_plain = "dataclass" in map(ast.unparse, definition.decorator_list)
    return types & {ast.unparse(field.target) for field in fields if field.value or not is_plain}


def test_no_field_hides_a_type_from_python_3_14():
    """From 3.14 on, annotations are evaluated late, among the names of the class."""
    hidden = {
        (path.name, node.name, name)
        for path in Path(flexengine.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ClassDef)
        for name in hidden_types(node)
    }
    assert hidden == set()
