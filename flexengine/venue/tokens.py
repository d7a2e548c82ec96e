"""Tokens. The venue keeps only their SHA-256, which is enough for 256 random bits."""

import hashlib
import hmac
import secrets
from collections.abc import Callable, Mapping

from flexengine.venue.settings import AccountSettings

__all__ = ["Tokens", "hash_token", "new_token"]


def new_token() -> str:
    # The prefix lets a secret scanner know one, and stops it from beginning like an option.
    return f"flex_{secrets.token_urlsafe(32)}"


def hash_token(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class Tokens:
    """Whose token is whose, and whom to tell when that changes."""

    def __init__(self, accounts: Mapping[str, AccountSettings]) -> None:
        self._accounts: Mapping[str, AccountSettings] = {}
        self._key = secrets.token_bytes(32)
        self._names: dict[bytes, str] = {}
        self._watchers: dict[Callable[[], None], str] = {}
        self.replace(accounts)

    def account(self, token: str) -> str | None:
        """The account that a token signs in to."""
        return self._names.get(self._blinded(hash_token(token))) if token else None

    def watch(self, account: str, on_revoked: Callable[[], None]) -> Callable[[], object]:
        """Calls back, once, when anything about the account's access changes.

        A connection must then end, and sign in again if it can. Call the result to stop watching.
        """
        self._watchers[on_revoked] = account
        return lambda: self._watchers.pop(on_revoked, None)

    def replace(self, accounts: Mapping[str, AccountSettings]) -> None:
        before, self._accounts = self._accounts, accounts
        self._names = {
            self._blinded(account.token_sha256): name
            for name, account in accounts.items()
            if account.token_sha256
        }
        for on_revoked, name in list(self._watchers.items()):
            if before.get(name) != accounts.get(name) and on_revoked in self._watchers:
                del self._watchers[on_revoked]
                on_revoked()

    def _blinded(self, digest: str) -> bytes:
        """Double HMAC: under a secret key, the time that a look-up takes reveals nothing."""
        return hmac.digest(self._key, digest.encode(), "sha256")
