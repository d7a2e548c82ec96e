import dataclasses
import inspect
import pydoc

import pytest

from flexengine.client import Client, SyncClient
from flexengine.core.codec import COMMANDS
from tests.client import command_stub


@pytest.mark.parametrize("client", [Client, SyncClient])
def test_every_command_has_a_method_with_its_fields_and_its_description(client):
    for name, command in COMMANDS.items():
        method = getattr(client, name)
        fields = {field.name for field in dataclasses.fields(command)} - {"type"}
        assert set(inspect.signature(method).parameters) == {"self", *fields}, name
        assert (method.__name__, method.__doc__) == (name, command.__doc__)
        assert inspect.iscoroutinefunction(method) == (client is Client)


def test_the_stub_for_editors_has_every_command():
    hint = "run `python -m tests.client.command_stub`"
    assert command_stub.PATH.read_text(encoding="utf-8") == command_stub.stub(), hint


@pytest.mark.parametrize("client", [Client, SyncClient])
def test_help_shows_real_parameters(client):
    shown = " ".join(pydoc.plaintext.document(client.place_order).split())
    assert "id: str, series: str, side: Literal['buy', 'sell'], quantity: int" in shown
    assert "post_only: bool = False" in shown
    assert "series: str" in pydoc.plaintext.document(client.fetch_series)
