import pytest
from pydantic import ValidationError

from flexengine.core.codec import parse_command
from flexengine.core.setup import Setup
from flexengine.inputs.problems import InputError, explain, suggest
from tests.support.desk import CALL, make_setup


def problems_of(command):
    with pytest.raises(InputError) as caught:
        parse_command(command)
    return caught.value.problems


def test_a_misspelt_field_under_a_named_key_gets_the_nearest_name():
    with pytest.raises(ValidationError) as caught:
        Setup.model_validate(dict(make_setup()) | {"accounts": {"a": {"rolle": "trader"}}})
    (problem,) = explain(caught.value, Setup)
    assert str(problem) == "accounts.a.rolle: unknown field; did you mean 'role'?"


def test_a_check_across_fields_is_located_at_the_field_to_mend():
    quotes = [{"series": CALL, "ask": 2}]
    (problem,) = problems_of({"type": "mass_quote", "id": "q", "quotes": quotes})
    assert problem.location == ("quotes", 0, "ask_quantity")


def test_suggested_names_are_bounded_and_safe_to_print():
    assert suggest("ranch", ["ranch\x1b"]) == "did you mean 'ranch\\x1b'?"
    assert suggest("?", map(str, range(1_000))).count(",") == 60


def test_only_the_first_problems_are_explained():
    assert len(problems_of({"type": "cancel_all"} | {f"x{n}": 1 for n in range(500)})) == 20
