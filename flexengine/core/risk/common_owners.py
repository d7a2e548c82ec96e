"""A trade between accounts with a common owner stands, but may be a wash trade."""

from collections import Counter
from collections.abc import Sequence

from flexengine.core.event_log import EventLog
from flexengine.core.events import Trade, TradeFlagged
from flexengine.core.positions.account import Account


def note_common_owners(accounts: Sequence[Account]) -> None:
    """Done once for each change of settings, so that most trades need not compare owners."""
    counts = Counter([owner for account in accounts for owner in account.owners()])
    for account in accounts:
        account.shares_an_owner = any(counts[owner] > 1 for owner in account.owners())


def flag_common_owners(log: EventLog, trade: Trade, buyer: Account, seller: Account) -> None:
    owners = [owner for owner in buyer.owners() if owner in seller.owners()]
    if owners and log.setup.revision >= 1:
        log.emit(
            TradeFlagged(
                log.next_seq(),
                log.now,
                trade.trade,
                trade.series,
                buyer.name,
                seller.name,
                "common_owner",
                owners,
            )
        )
