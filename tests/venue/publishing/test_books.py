import pytest

from flexengine.core.engine import Engine
from flexengine.core.events import SessionChanged
from flexengine.venue.publishing.routing import EventGroup
from tests.support.desk import moment
from tests.support.flow import flow_setup
from tests.support.full_flow import FullFlow
from tests.support.venues import every_book


@pytest.mark.parametrize("seed", range(4))
def test_no_book_changes_without_an_event_that_names_it(seed):
    """It fails if a new event moves a book and is not among `BOOK_EVENTS`."""
    engine, before, changes = Engine.start(flow_setup(seed), moment("2027-01-12 00:00")), {}, 0
    for step in FullFlow(engine, seed).day(engine.now.date(), 400):
        events = [event for event in engine.handle(*step) if event.seq]
        after = every_book(engine.view)
        changed = {symbol for symbol, book in after.items() if before.get(symbol, book) != book}
        # A change of session sends every book.
        if SessionChanged not in map(type, events):
            assert changed <= EventGroup(events).symbols, events
            changes += len(changed)
        before = after
    assert changes > 20
