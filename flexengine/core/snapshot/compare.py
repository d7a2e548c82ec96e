"""Whether two snapshots hold the same state, though different releases may have written them."""

from flexengine.core.schedule.upgrade import forget_what_release_1_did_not_store
from flexengine.core.snapshot.read import read_snapshot
from flexengine.core.snapshot.write import write_snapshot


def is_same_state(one: bytes, other: bytes) -> bool:
    return one == other or _comparable(one) == _comparable(other)


def _comparable(snapshot: bytes) -> bytes:
    state = read_snapshot(snapshot)
    if state.setup.revision < 1:
        forget_what_release_1_did_not_store(state)
    return write_snapshot(state)
