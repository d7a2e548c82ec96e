"""Statements: each account's positions, average cost and profit by day, worked out from events.

    statements = Statements(setup.products)
    statements.add(events)
    rows = statements.rows(first_day, last_day, accounts={"ranch"})

A day's profit is what the closing position is worth at that day's mark, less what the opening
position was worth at the day before's, less what was paid for the changes between them. Every
account has the same marks and nothing is rounded, so a day's profits sum to exactly zero.
A bust or a corrected price restates the day that it belongs to.
"""

from flexengine.files.statements.position_history import PositionAtCost
from flexengine.files.statements.prices import Mark, is_future
from flexengine.files.statements.statements import (
    CORRECTION_TYPES,
    EVENT_TYPES,
    MAX_ROWS,
    StatementRow,
    Statements,
    shown_cost,
)

__all__ = [
    "CORRECTION_TYPES",
    "EVENT_TYPES",
    "MAX_ROWS",
    "Mark",
    "PositionAtCost",
    "StatementRow",
    "Statements",
    "is_future",
    "shown_cost",
]
