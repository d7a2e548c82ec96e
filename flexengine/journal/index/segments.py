"""The index of one stretch of records, and the rows in which it is stored.

Where a segment ends depends only on the records, so `verify` can build the same segments again.
A change to the limits or the rows below therefore needs a new version in `_PREFIX`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any, Final, NamedTuple
from urllib.parse import quote

import msgspec

from flexengine.core.codec import EVENTS, AnyEvent, encode
from flexengine.core.events import Event, OrderAccepted, OrderAmended, OrderCancelled, Rejected
from flexengine.journal.compression import compress, decompress
from flexengine.journal.records import JournalError, Record
from flexengine.journal.store import DERIVED, Journal

# A segment ends with the record that reaches one of these.
MAX_RECORDS: Final = 4_000
MAX_EVENTS: Final = 50_000
MAX_COPIES: Final = 2_000
# Copies are stored this many to a row, which is the most that is decoded to find one.
BLOCK_EVENTS: Final = 100
# To read past this many unwanted events is cheaper than to start another read.
_GAP_EVENTS = 64

_PREFIX = f"{DERIVED}index/1/"
# The last record of the last segment that is stored.
_END_KEY = f"{_PREFIX}end"

_ORDER_EVENTS = frozenset[type[Event]]({OrderAccepted, OrderAmended, OrderCancelled})
# A refusal belongs to its sender. Its `account` is whatever the sender wrote.
_PARTY_FIELDS = {
    kind: [name for name in ("account", "owner", "buyer", "seller") if hasattr(kind, name)]
    for kind in EVENTS.values()
} | {Rejected: ["sender"]}
_TYPE_NAMES = {kind: name for name, kind in EVENTS.items()}
# The types that are looked up in the records, and not copied.
_UNCOPIED = frozenset(_TYPE_NAMES[kind] for kind in _ORDER_EVENTS | {Rejected})
_account = attrgetter("account")

# An event, with the number of its record.
Copy = tuple[int, Event]
# Each posting is under a term: ("type", "trade") or ("party", "ranch").
Term = tuple[str, str]


class Selection(NamedTuple):
    """Every event of `types`, and those of `party_types` that concern one of `parties`."""

    types: frozenset[str] = frozenset()
    parties: frozenset[str] = frozenset()
    party_types: frozenset[str] = frozenset()

    def matches(self, event: Event) -> bool:
        name = _TYPE_NAMES[type(event)]
        return name in self.types or (
            name in self.party_types and not self.parties.isdisjoint(_parties(event))
        )

    @property
    def terms(self) -> list[Term]:
        parties = self.parties if self.party_types - self.types else ()
        return [("type", name) for name in self.types] + [("party", name) for name in parties]

    @property
    def needs_records(self) -> bool:
        return not _UNCOPIED.isdisjoint(self.types | self.party_types)

    @property
    def needs_every_record(self) -> bool:
        return self.types >= _UNCOPIED


class Posting(msgspec.Struct, array_like=True):
    """Where in one segment a term's events are."""

    # The numbers of the blocks that hold its copied events.
    blocks: list[int] = []
    # The first and last record of each run of records that hold its order traffic.
    runs: list[tuple[int, int]] = []


class Segment:
    """The index of the records up to `last`, in memory. It grows until it is full."""

    def __init__(self, after: int) -> None:
        self.first, self.last = after + 1, after
        self.postings: defaultdict[Term, Posting] = defaultdict(Posting)
        self._copies: list[Copy] = []
        self._events = 0
        # The count of events at which each term's last run ended.
        self._run_ends: dict[Term, int] = {}

    @property
    def is_full(self) -> bool:
        return (
            self.last - self.first + 1 >= MAX_RECORDS
            or self._events >= MAX_EVENTS
            or len(self._copies) >= MAX_COPIES
        )

    def add(self, record: Record, events: Sequence[Event]) -> None:
        """This runs for every commit, so order traffic is handled in bulk."""
        kinds = set(map(type, events))
        orders, terms = events, set[Term]()
        if not kinds <= _ORDER_EVENTS:
            orders = [event for event in events if type(event) in _ORDER_EVENTS]
            for event in [event for event in events if type(event) not in _ORDER_EVENTS]:
                if isinstance(event, Rejected):
                    terms |= {("type", "rejected"), ("party", event.sender)}
                else:
                    self._copy(record.number, event)
        terms.update(("type", _TYPE_NAMES[kind]) for kind in kinds & _ORDER_EVENTS)
        terms.update(("party", name) for name in set(map(_account, orders)))
        for term in terms:
            runs = self.postings[term].runs
            is_near = runs and self._events - self._run_ends[term] <= _GAP_EVENTS
            runs.append((runs.pop()[0] if is_near else record.number, record.number))
            self._run_ends[term] = self._events + len(events)
        self._events += len(events)
        self.last = record.number

    def block(self, number: int) -> list[Copy]:
        return self._copies[number * BLOCK_EVENTS : (number + 1) * BLOCK_EVENTS]

    def rows(self) -> Iterator[tuple[str, bytes]]:
        """They must be stored together."""
        for number in range(self._blocks):
            yield _block_key(self.last, number), compress(encode(self.block(number)))
        for term, posting in self.postings.items():
            yield _posting_key(term, self.last), compress(encode(posting))
        yield _END_KEY, b"%d" % self.last

    async def check_stored(self, journal: Journal) -> None:
        for term, posting in self.postings.items():
            if await read_postings(journal, term, self.last, self.last) != {self.last: posting}:
                raise _damaged(self.last)
        for number in range(self._blocks):
            if await read_block(journal, self.last, number) != self.block(number):
                raise _damaged(self.last)

    @property
    def _blocks(self) -> int:
        return -(-len(self._copies) // BLOCK_EVENTS)

    def _copy(self, record: int, event: Event) -> None:
        block = len(self._copies) // BLOCK_EVENTS
        self._copies.append((record, event))
        terms = [("party", name) for name in _parties(event) if name is not None]
        for term in (("type", _TYPE_NAMES[type(event)]), *terms):
            blocks = self.postings[term].blocks
            if not blocks or blocks[-1] != block:
                blocks.append(block)


_decode_posting = msgspec.json.Decoder(Posting).decode
_decode_block = msgspec.json.Decoder(list[tuple[int, AnyEvent]]).decode


async def read_end(journal: Journal) -> int:
    """The number of the last record that the stored segments cover."""
    row = await journal.row(_END_KEY) or b"0"
    if not row.isdigit():
        raise _damaged(0)
    return int(row)


async def read_postings(journal: Journal, term: Term, low: int, high: int) -> dict[int, Posting]:
    """The postings of the segments that end in this range, by each segment's last record."""
    _, rows = await journal.state(_posting_key(term, low), _posting_key(term, high))
    try:
        return {int(key[-19:]): _decode_posting(decompress(row)) for key, row in rows.items()}
    except msgspec.DecodeError:
        raise _damaged(low) from None


async def read_block(journal: Journal, segment: int, number: int) -> list[Copy]:
    row = await journal.row(_block_key(segment, number))
    try:
        return _decode_block(decompress(row or b""))
    except msgspec.DecodeError:
        raise _damaged(segment) from None


def _parties(event: Event) -> list[Any]:
    return [getattr(event, name) for name in _PARTY_FIELDS[type(event)]]


def _posting_key(term: Term, segment: int) -> str:
    kind, name = term
    return f"{_PREFIX}{kind}/{quote(name, safe='')}/{segment:019}"


def _block_key(segment: int, number: int) -> str:
    return f"{_PREFIX}events/{segment:019}/{number:06}"


def _damaged(record: int) -> JournalError:
    return JournalError(
        f"the journal's index is damaged near record {record}; "
        "a copy made by `flexengine journal backup` builds it again from the records"
    )
