"""Exercise notices and contrary instructions fall with the position that they are about."""

from flexengine.core.event_log import EventLog
from flexengine.core.events import NoticeCancelled
from flexengine.core.positions.ledger import Notice, Position


def reduce_notices(log: EventLog, position: Position) -> None:
    """Cuts them to what is still held: contrary instructions first, and the latest first."""
    if log.setup.revision < 1:
        return
    excess = sum([each.quantity for each in position.notices]) - max(position.quantity, 0)
    for kind in ("abandon", "exercise"):
        for index in range(len(position.notices) - 1, -1, -1):
            notice = position.notices[index]
            if excess > 0 and notice.kind == kind:
                cut = min(notice.quantity, excess)
                cut_notice(log, position, index, cut, "position_reduced")
                excess -= cut


def cut_notice(log: EventLog, position: Position, index: int, quantity: int, reason: str) -> None:
    notice = position.notices[index]
    if quantity == notice.quantity:
        del position.notices[index]
    else:
        left = notice.quantity - quantity
        position.notices[index] = Notice(notice.id, notice.kind, notice.day, left)
    log.emit(
        NoticeCancelled(
            log.next_seq(),
            log.now,
            position.account.name,
            position.series.symbol,
            quantity,
            notice.kind,
            reason,
            notice.id,
        )
    )
