"""An account: a trader, an official, clearing or a clearing member."""

from datetime import datetime

from flexengine.core.setup import AccountSetup, Role


class Account:
    """Who an account is, and what it is allowed."""

    def __init__(self, name: str, setup: AccountSetup) -> None:
        self.name = name
        self.setup = setup
        self.role: Role = setup.role
        # An account dropped from the settings keeps its positions, and can do nothing.
        self.removed = False
        self.suspended = False
        # The times today at which `suspended` changed.
        self.suspension_changes: list[datetime] = []
        # Whether any of its owners has another account.
        self.shares_an_owner = False

    def owners(self) -> list[str]:
        named = self.setup.owners
        return sorted(set(named)) if named else [self.name]
