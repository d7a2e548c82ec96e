"""Rule 36: RFQs rank in order of submission, and those before the open are equal.

Where equals need an order it is drawn by lot. Accounts with a common owner are one requester
with one lot, so splitting a request gains nothing.
"""

from flexengine.core.state.floor import Floor
from flexengine.core.state.series import Rfq


def places(floor: Floor, rfqs: list[Rfq]) -> dict[int, tuple[int, int]]:
    """Each RFQ's rank and its requester's lot, by the RFQ's number."""
    joined: dict[str, str] = {}

    def requester(owner: str) -> str:
        while owner in joined:
            owner = joined[owner]
        return owner

    early = [rfq for rfq in rfqs if rfq.before_open]
    for rfq in early:
        first, *others = sorted({requester(owner) for owner in rfq.account.owners()})
        for other in others:
            joined[other] = first
    found = {rfq.number: (rfq.rank(), 0) for rfq in rfqs}
    for rfq in early:
        name = requester(rfq.account.owners()[0])
        found[rfq.number] = (rfq.rank(), floor.lot("requester", str(floor.today), name))
    return found


def in_priority(floor: Floor, rfqs: list[Rfq]) -> list[Rfq]:
    place = places(floor, rfqs)
    day = str(floor.today)
    return sorted(
        rfqs, key=lambda rfq: (place[rfq.number], floor.lot("rfq", day, rfq.account.name, rfq.id))
    )
