from flexengine.journal.lineage import Lineage
from flexengine.journal.store import Changes
from tests.support.desk import moment
from tests.support.venues import MemoryJournal


async def publish_up_to(journal, seq, changes=None):
    record = (await journal.head()).followed_by(seq, moment("2027-01-12 09:00"), b"[]", b"[]")
    await journal.append([record], changes or Changes())


async def start_term(journal):
    changes, head = Changes(), await journal.head()
    lineage = await Lineage.begin(journal, changes, head)
    await publish_up_to(journal, head.seq, changes)
    return lineage


async def test_a_restart_holds_all_that_earlier_terms_published():
    journal = MemoryJournal()
    first = await start_term(journal)
    await publish_up_to(journal, 10)
    second = await start_term(journal)
    await publish_up_to(journal, 20)
    third = await start_term(journal)
    assert third.holds(first.id, 10)
    assert third.holds(second.id, 20)
    assert third.holds(third.id, 20)


async def test_a_restored_backup_holds_only_what_came_before_it_however_far_it_has_got():
    journal = MemoryJournal()
    first = await start_term(journal)
    await publish_up_to(journal, 10)
    backup = journal.copy()
    await publish_up_to(journal, 15)
    second = await start_term(journal)

    await start_term(backup)
    await publish_up_to(backup, 100)
    restored = await start_term(backup)
    assert restored.holds(first.id, 10)
    assert not restored.holds(first.id, 11)
    assert not restored.holds(second.id, 15)
