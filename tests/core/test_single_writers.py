"""Each of these has one home in the core, and a new command cannot be left out of its table."""

import ast
import dataclasses
from pathlib import Path

import pytest

from flexengine.core.codec import COMMANDS
from flexengine.core.dispatch import ROUTES

CORE = Path(__file__).parents[2] / "flexengine" / "core"
# These have an `id`, and it names something that exists already.
NAME_AN_EXISTING_ID = {
    "execute_rfq",
    "cancel_rfq",
    "accept_rfq",
    "reject_rfq",
    "amend_order",
    "cancel_order",
    "cancel_notice",
    "cancel_report",
}


def modules_with(matches):
    return {
        path.relative_to(CORE).as_posix()
        for path in CORE.rglob("*.py")
        if any(map(matches, ast.walk(ast.parse(path.read_text(encoding="utf-8")))))
    }


def assigns(node, attribute, besides=()):
    """Whether the node sets that attribute of anything but `self` and those named."""
    if not (isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)):
        return False
    of = ast.unparse(node.value)
    return node.attr == attribute and of not in ("self", *besides)


def test_every_command_has_a_handler():
    assert set(ROUTES) == set(COMMANDS.values())


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_with_a_new_id_is_remembered_for_retries(name):
    has_id = "id" in {field.name for field in dataclasses.fields(COMMANDS[name])}
    assert ROUTES[COMMANDS[name]].creates_id == (has_id and name not in NAME_AN_EXISTING_ID)


def test_one_module_changes_a_markets_phase():
    assert modules_with(lambda node: assigns(node, "phase")) == {"trading/phases.py"}


def test_one_module_writes_positions():
    def writes_a_position(node):
        is_item = isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store)
        writes_futures = is_item and ast.unparse(node.value).endswith(".quantities")
        return writes_futures or assigns(node, "quantity", besides=("order", "level", "match"))

    assert modules_with(writes_a_position) == {"positions/ledger.py"}


def test_one_module_turns_a_match_into_trades():
    def numbers_a_trade(node):
        return isinstance(node, ast.AugAssign) and assigns(node.target, "last_trade")

    assert modules_with(numbers_a_trade) == {"trading/execution.py"}
