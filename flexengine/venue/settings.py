"""The venue file: the market's settings, and who may connect and how."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field, IPvAnyNetwork, ValidationError

from flexengine.contracts.product import Count, Data, TimeOfDay
from flexengine.core.setup import AccountSetup, Name, Setup
from flexengine.inputs.problems import InputError, Location, Problem, explain, shorten, suggest
from flexengine.inputs.toml import TomlFile
from flexengine.settings import MarketSettings

__all__ = [
    "MAX_COMMANDS",
    "AccountFix",
    "AccountSettings",
    "FixSettings",
    "Limits",
    "Throttle",
    "VenueFile",
    "VenueSettings",
]

# In one request or frame.
MAX_COMMANDS = 1_000

_KIB = 1024
_MIB = 1024 * 1024


def _digest(text: str) -> str:
    digest = text.strip().lower()
    if len(digest) != 64 or set(digest) - set("0123456789abcdef"):
        # The value may be the token itself, so the message does not quote it.
        raise ValueError("should be the token's SHA-256, 64 hex digits; `flexengine token` sets it")
    return digest


def _comp_id(text: str) -> str:
    if not (0 < len(text) <= 64 and text.isascii() and text.isprintable()):
        raise ValueError("should be 1 to 64 printable ASCII characters")
    return text


def _origin(text: str) -> str:
    origin = text.lower().removesuffix("/")
    scheme, _, host = origin.partition("://")
    if scheme not in ("http", "https") or not host or "/" in host:
        raise ValueError("should be a scheme and a host, such as https://pit.example.com")
    return origin


CompId = Annotated[str, AfterValidator(_comp_id)]
Seconds = Annotated[float, Field(ge=0.05, le=3_600)]
Size = Annotated[int, Field(ge=_KIB, le=1024 * _MIB)]


class AccountFix(Data):
    comp_id: CompId
    # A logon from one of these addresses or networks needs no password.
    allow_from: tuple[IPvAnyNetwork, ...] = ()
    reset_on_logon: bool = False
    # The Chicago time at which the daily session starts again. With none, it is midnight UTC.
    reset_at: TimeOfDay | None = None
    # Whether the session is sent strategy symbols. Otherwise it gets only their legs.
    strategies: bool = False


class AccountSettings(AccountSetup):
    """With no token, others can act for the account but it cannot sign in."""

    token_sha256: Annotated[str, AfterValidator(_digest)] | None = Field(default=None, repr=False)
    fix: AccountFix | None = None


class FixSettings(Data):
    comp_id: CompId = "FLEX"


class Limits(Data):
    """These hold on every gateway."""

    # A request's body, a WebSocket frame or a FIX message.
    message_bytes: Size = _MIB
    upload_bytes: Size = 16 * _MIB
    # For each account. A second's worth may come at once.
    commands_per_second: Count = 100_000
    reads_per_second: Count = 1_000
    # On each listening port, signed in or not.
    connections: Count = 2_000
    connections_per_account: Count = 200
    sign_in_seconds: Seconds = 5
    heartbeat_seconds: Seconds = 1
    # How long a WebSocket may answer no ping, if its account has cancel on disconnect.
    silence_seconds: Seconds = 5
    # What may wait for a slow reader before it is dropped.
    backlog_bytes: Size = 16 * _MIB


class Throttle(Data):
    """What one account may ask of the venue, over all its connections and gateways."""

    # A second's worth may come at once. Each quote of a mass quote counts as a command.
    commands_per_second: Annotated[int, Field(ge=1)] = 50_000
    max_waiting_commands: Annotated[int, Field(ge=1)] = 50_000
    # How far a subscription may fall behind before it is dropped.
    max_unread_bytes: Annotated[int, Field(ge=1)] = 8 * 1024 * 1024


class VenueSettings(MarketSettings):
    accounts: dict[Name, AccountSettings] = {}
    fix: FixSettings = Field(default_factory=FixSettings)
    limits: Limits = Field(default_factory=Limits)
    # Web pages, besides the venue's own, that may open a WebSocket.
    allowed_origins: tuple[Annotated[str, AfterValidator(_origin)], ...] = ()

    def venue_setup(
        self, *, folder: Path = Path(), default_seed: int = 0, products: Sequence[str] = ()
    ) -> Setup:
        """What the engine is told, for the given products or for all. Raises InputError."""
        if clashes := list(self._clashes()):
            raise InputError(*clashes)
        setup = self.setup(self.accounts, folder=folder, default_seed=default_seed)
        codes = [product.code for product in setup.products]
        for code in products:
            if code not in codes:
                raise InputError(f"unknown product '{shorten(code)}'; {suggest(code, codes)}")
        chosen = tuple(each for each in setup.products if each.code in (products or codes))
        return setup.model_copy(update={"products": chosen})

    def _clashes(self) -> Iterable[Problem]:
        taken: dict[tuple[Location, str], str] = {}
        for name, account in self.accounts.items():
            unique: dict[Location, str | None] = {
                ("token_sha256",): account.token_sha256,
                ("fix", "comp_id"): account.fix.comp_id if account.fix else None,
            }
            for field, value in unique.items():
                if value and (first := taken.setdefault((field, value), name)) != name:
                    message = f"'{shorten(first)}' has the same; each account needs its own"
                    yield Problem(("accounts", name, *field), message)


class VenueFile:
    """A venue file, read and checked whole. Raises InputError, naming the line."""

    def __init__(self, path: Path, *, folder: Path | None = None) -> None:
        self.path = path
        self.stamp = self.stamp_of(path)
        file = TomlFile(path)
        try:
            self.settings = VenueSettings.model_validate(file.data)
            self.setup = self.settings.venue_setup(folder=folder or path.parent)
        except ValidationError as error:
            raise file.error(explain(error, VenueSettings)) from None
        except InputError as error:
            raise file.error(error.problems) from None

    def settings_to_serve(self) -> VenueSettings:
        """An empty file is valid, but to serve it would remove every account and its orders."""
        if not self.settings.accounts:
            raise InputError(f"{self.path}: has no accounts; `flexengine token add` makes one")
        return self.settings

    @staticmethod
    def stamp_of(path: Path) -> tuple[int, ...]:
        """What changes when the file does."""
        try:
            status = path.stat()
        except OSError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
