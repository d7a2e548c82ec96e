"""What the gateway keeps in the journal. Every later release must read these.

So a new field goes last and has a default, and none is ever renamed, moved or given a new meaning.
"""

from datetime import date
from decimal import Decimal
from typing import Final

import msgspec

from flexengine.core.commands import Side

FORMAT: Final = 1


class Head(msgspec.Struct):
    format: int
    # Events up to this one have been reported.
    seq: int


class SequenceNumbers(msgspec.Struct):
    """Where a session stands."""

    # Goes up at each reset, so that a message is named for ever by its epoch and number.
    epoch: int = 0
    next_in: int = 1
    next_out: int = 1
    # The first message that was numbered while the peer was away.
    unseen_from: int | None = None
    # When the epoch began by the peer's clock, in seconds since 1970.
    began_at: int = 0
    # Ours and theirs, at the last logon.
    comp_ids: tuple[str, str] | None = None
    # The number of the latest execution or trade report: 0 if there is none, None if not known.
    last_report: int | None = None


class SentMessage(msgspec.Struct, array_like=True):
    """A message as it is kept for resending."""

    epoch: int
    seq: int
    code: str
    time: str
    # By field name, and only what is particular to this message.
    header: dict[str, str]
    body: bytes


class OrderState(msgspec.Struct, array_like=True, gc=False):
    """An order, or one side of a quote."""

    order: int
    account: str
    id: str
    # A cancel or a replace renames an order in FIX, while the venue keeps its `id`.
    cl_ord_id: str
    series: str
    side: Side
    price: Decimal
    quantity: int
    remaining: int
    time_in_force: str
    quote: bool
    filled: int = 0
    # Price times quantity, over its fills.
    value: Decimal = Decimal(0)
    # Its OrdStatus (39) once nothing remains, unless it filled.
    ended_as: str = "4"
    post_only: bool = False
    # The header fields that take a report back to the trading desk or firm that sent the order.
    route: dict[str, str] | None = None
    # Contracts whose fills were busted while it was live. The venue's quantity still counts them,
    # and `quantity` does not.
    busted: int = 0
    # For an order in a strategy, each leg's filled quantity and value, by the leg's symbol.
    legs: dict[str, tuple[int, Decimal]] | None = None


class RfqRoute(msgspec.Struct):
    """The header fields that take news of an RFQ, and of its order, back to whoever asked."""

    rfq: int
    day: date
    route: dict[str, str]
