"""The gateway's rows in the journal: `stored` as MessagePack. Numbers in keys have one width.

fix/head               the format, and the `seq` up to which events have been reported
fix/numbers/ACCOUNT    a session's sequence numbers; the account's name is in hex
fix/order/NUMBER       an order that is live, or that ended since the last clearing run
fix/route/NUMBER       the route of an RFQ that came from a trading desk or a third party
fix/sent/ACCOUNT/SEQ   a message that can be sent again
"""

from collections.abc import Iterable
from typing import TypeVar

import msgspec
from msgspec.structs import replace

from flexengine.fix.outbound.order_cache import OrderCache
from flexengine.fix.session.state import (
    KEPT_MESSAGES,
    MAX_UNDELIVERED_MESSAGES,
    ResendRange,
    Session,
)
from flexengine.fix.stored import FORMAT, Head, OrderState, RfqRoute, SentMessage, SequenceNumbers
from flexengine.journal.records import JournalError
from flexengine.journal.store import Changes
from flexengine.venue.venue import Venue

# Events that concerned no session are read again at a restart. This bounds them.
_EVENTS_BETWEEN_HEADS = 10_000
_HEAD, _NUMBERS, _ORDER, _ROUTE = "fix/head", "fix/numbers/", "fix/order/", "fix/route/"

_T = TypeVar("_T")
_pack = msgspec.msgpack.Encoder().encode


class FixStore:
    """Reads the rows at a start, and adds those that have changed to each commit."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self.seq = 0
        # By account, as they were last saved.
        self.numbers: dict[str, SequenceNumbers] = {}
        # Those with a row. Under load, most quotes come and go within a batch and never get one.
        self._orders: set[int] = set()

    async def load(self) -> OrderCache:
        """Raises JournalError if the rows are damaged, or from a later release."""
        for head in (await self._read(Head, _HEAD)).values():
            if head.format > FORMAT:
                raise JournalError(
                    f"the journal's FIX sessions have format {head.format}, from a later release; "
                    f"this one reads up to format {FORMAT}, so upgrade flexengine"
                )
            self.seq = head.seq
        for key, numbers in (await self._read(SequenceNumbers, _NUMBERS)).items():
            self.numbers[bytes.fromhex(key.removeprefix(_NUMBERS)).decode()] = numbers
        orders = list((await self._read(OrderState, _ORDER)).values())
        self._orders = {each.order for each in orders}
        return OrderCache(orders, (await self._read(RfqRoute, _ROUTE)).values())

    async def undelivered(self, account: str) -> list[SentMessage]:
        numbers = self.numbers[account]
        if numbers.unseen_from is None:
            return []
        first = max(numbers.unseen_from, numbers.next_out - 2 * MAX_UNDELIVERED_MESSAGES)
        return await self.sent(account, ResendRange(numbers.epoch, first, numbers.next_out))

    async def sent(self, account: str, wanted: ResendRange) -> list[SentMessage]:
        epoch, first, last = wanted
        prefix = _sent_prefix(account)
        rows = await self._read(SentMessage, f"{prefix}{first:012}", f"{prefix}{last:012}")
        return [sent for sent in rows.values() if sent.epoch == epoch]

    def save(
        self,
        changes: Changes,
        seq: int,
        sessions: Iterable[tuple[str, Session]],
        order_cache: OrderCache,
    ) -> None:
        rows: dict[str, bytes] = {}
        for order in order_cache.unsaved:
            if state := order_cache.orders.get(order):
                rows[f"{_ORDER}{order:016}"] = _pack(state)
                self._orders.add(order)
            elif order in self._orders:
                self._orders.remove(order)
                changes.delete(f"{_ORDER}{order:016}")
        for rfq in order_cache.unsaved_routes:
            if route := order_cache.rfq_routes.get(rfq):
                rows[f"{_ROUTE}{rfq:016}"] = _pack(route)
            else:
                changes.delete(f"{_ROUTE}{rfq:016}")
        order_cache.unsaved_routes.clear()
        for account, session in sessions:
            self._save_session(changes, rows, account, session)
        if rows or order_cache.unsaved or seq >= self.seq + _EVENTS_BETWEEN_HEADS:
            self.seq = seq
            rows[_HEAD] = _pack(Head(FORMAT, seq))
        order_cache.unsaved.clear()
        for key, value in rows.items():
            changes.put(key, value)

    def _save_session(
        self, changes: Changes, rows: dict[str, bytes], account: str, session: Session
    ) -> None:
        numbers, saved = session.numbers, self.numbers.get(account)
        if numbers == saved:
            return
        prefix, oldest = _sent_prefix(account), _oldest_thousand(numbers)
        if saved and saved.epoch != numbers.epoch:
            changes.delete(prefix)
        elif saved:
            for thousand in range(_oldest_thousand(saved), oldest):
                changes.delete(f"{prefix}{thousand:09}")
        for sent in session.unsaved:
            if sent.epoch == numbers.epoch and sent.seq >= oldest * 1000:
                rows[f"{prefix}{sent.seq:012}"] = _pack(sent)
        session.unsaved.clear()
        rows[_NUMBERS + account.encode().hex()] = _pack(numbers)
        self.numbers[account] = replace(numbers)

    async def _read(self, kind: type[_T], first: str, last: str | None = None) -> dict[str, _T]:
        rows = await self._venue.gateway_state(first, last=last)
        decode = msgspec.msgpack.Decoder(kind).decode
        try:
            return {key: decode(value) for key, value in rows.items()}
        except msgspec.DecodeError as error:
            raise JournalError(f"the journal's rows under {first} are damaged: {error}") from None


def _sent_prefix(account: str) -> str:
    return f"fix/sent/{account.encode().hex()}/"


def _oldest_thousand(numbers: SequenceNumbers) -> int:
    """Messages are deleted a thousand at a time, by the start of their keys."""
    return max(numbers.next_out - KEPT_MESSAGES, 0) // 1000
