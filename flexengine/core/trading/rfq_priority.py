"""Rule 36: RFQs rank in order of submission, and those before the open are equal.

Where equals need an order it is drawn at random. Accounts with a common owner are one requester
with one draw, so splitting a request gains nothing.
"""

from flexengine.core.trading.market import Rfq
from flexengine.core.trading.state import EngineState


def places(state: EngineState, rfqs: list[Rfq]) -> dict[int, tuple[int, int]]:
    """Each RFQ's rank and its requester's random draw, by the RFQ's number."""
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
        found[rfq.number] = (rfq.rank(), state.random_draw("requester", str(state.today), name))
    return found


def in_priority(state: EngineState, rfqs: list[Rfq]) -> list[Rfq]:
    place = places(state, rfqs)
    day = str(state.today)
    return sorted(
        rfqs,
        key=lambda rfq: (
            place[rfq.number],
            state.random_draw("rfq", day, rfq.account.name, rfq.id),
        ),
    )
