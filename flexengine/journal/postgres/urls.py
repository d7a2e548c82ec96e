"""A PostgreSQL URL, read as psql reads it. It may hold a password, which nothing may show.

The driver knows only some of psql's parameters, and sends the rest to the server as settings. So
each of the others is honoured here, or refused by name.
"""

import os
import re
from urllib.parse import quote, unquote, unquote_plus, urlencode

from flexengine.inputs.problems import shorten
from flexengine.journal.records import JournalError

_HOST = r"(?:\[[0-9a-fA-F:.]+\]|[^\[\]:@/?#,]*)(?::\d{1,5})?"
# Stricter than the driver, which would take a stray `/` or `@` for the end of a password,
# and quote the rest as a host or a port.
_URL = re.compile(
    rf"postgres(?:ql)?://(?:(?P<user>[^:@/?#]*)(?::(?P<password>[^@/?#]*))?@)?"
    rf"(?P<hosts>{_HOST}(?:,{_HOST})*)(?:/(?P<dbname>[^@?#]*))?(?:\?(?P<query>[^@#]*))?"
)
_HOST_AND_PORT = re.compile(r"(.*?)(?::(\d+))?")
MALFORMED = (
    "the journal's URL is malformed; it should be like postgresql://user@host:5432/database, "
    "with any of @ : / ? # & in a password percent-encoded"
)

_NO_DRIVER_SUPPORT = "the venue's driver, asyncpg, cannot do this"
_OWN_TIMEOUTS = "the venue finds dead connections by its own heartbeats and time-outs"
# For each parameter: the values that ask for what the venue does anyway, and why no other will do.
_FIXED: dict[str, tuple[tuple[str, ...], str]] = {
    "channel_binding": (("disable", "prefer"), f"{_NO_DRIVER_SUPPORT}; use sslmode=verify-full"),
    "client_encoding": (("auto", "utf8", "utf-8"), "the venue always uses UTF8"),
    "gssdelegation": (("0",), _NO_DRIVER_SUPPORT),
    "gssencmode": (("disable", "prefer"), _NO_DRIVER_SUPPORT),
    "hostaddr": ((), "give the address as the host"),
    "keepalives": (("0",), _OWN_TIMEOUTS),
    "keepalives_count": (("0",), _OWN_TIMEOUTS),
    "keepalives_idle": (("0",), _OWN_TIMEOUTS),
    "keepalives_interval": (("0",), _OWN_TIMEOUTS),
    "load_balance_hosts": (("disable",), "the journal is always on the primary"),
    "replication": (("0", "false", "no", "off"), "the venue needs an ordinary connection"),
    "requiressl": (("0",), "use sslmode=require"),
    "ssl": ((), "use sslmode=require"),
    "sslcertmode": (("allow",), _NO_DRIVER_SUPPORT),
    "sslcompression": (("0",), _NO_DRIVER_SUPPORT),
    "sslsni": (("1",), _NO_DRIVER_SUPPORT),
    "target_session_attrs": (("any", "primary", "read-write"), "the journal is on the primary"),
    "tcp_user_timeout": (("0",), _OWN_TIMEOUTS),
} | dict.fromkeys(
    (
        *("max_protocol_version", "min_protocol_version", "require_auth", "requirepeer"),
        *("oauth_client_id", "oauth_client_secret", "oauth_issuer", "oauth_scope"),
        *("scram_client_key", "scram_server_key", "sslcrldir", "sslkeylogfile"),
    ),
    ((), _NO_DRIVER_SUPPORT),
)
_FILES = ("sslcert", "sslcrl", "sslkey", "sslrootcert")


class Url:
    """As in psql, a parameter after the `?` overrides the same part before it."""

    def __init__(self, text: str) -> None:
        parts = _URL.fullmatch(text)
        if parts is None:
            raise JournalError(MALFORMED)
        options = {name: unquote(parts[name] or "") for name in ("user", "password", "dbname")}
        passwords = [parts["password"], options["password"]]
        options = {name: value for name, value in options.items() if value}
        options |= _parameters(parts["query"] or "")
        passwords += options.get("password"), options.get("sslpassword")
        self._passwords = [each for each in passwords if each]
        _drop_or_refuse(options)

        self.hosts = _hosts(parts["hosts"], options.pop("host", ""), options.pop("port", ""))
        # None if it is not given, or is given as no limit: a silent host must not hide the next.
        self.connect_seconds = _connect_seconds(options.pop("connect_timeout", "0"))
        fallback = options.pop("fallback_application_name", "flexengine")
        self.application_name = options.pop("application_name", fallback)
        self._options = options

        database = f"/{options['dbname']}" if "dbname" in options else ""
        schema = f"?search_path={options['search_path']}" if "search_path" in options else ""
        self.shown = f"postgresql://{','.join(self.hosts)}{database}{schema}"

    def with_password(self, host: str) -> str:
        """The URL of one of `hosts`, for the driver."""
        name, port = _split(host)
        # With no name, the driver would take the port for a host.
        options = self._options | ({"port": port} if port and not name else {})
        return f"postgresql://{host if name else ''}?{urlencode(options)}"

    def scrubbed(self, message: str) -> str:
        for password in self._passwords:
            message = message.replace(password, "***")
        return message


def _parameters(query: str) -> dict[str, str]:
    found = {}
    for pair in filter(None, query.split("&")):
        name, equals, value = pair.partition("=")
        if not equals:
            raise JournalError(MALFORMED)
        # psql takes a `+` as it stands, which matters in a password.
        found[unquote(name)] = unquote(value) if "password" in name else unquote_plus(value)
    if "database" in found:
        found["dbname"] = found.pop("database")
    return {name: value for name, value in found.items() if value}


def _drop_or_refuse(options: dict[str, str]) -> None:
    for name in [name for name in options if name in _FIXED]:
        harmless, reason = _FIXED[name]
        if options.pop(name).lower() not in harmless:
            raise JournalError(f"the journal's URL sets {name}, but {reason}; remove {name}")
    for name in _FILES:
        if name in options and not os.path.isfile(options[name]):  # noqa: PTH113 - never raises
            path = shorten(options[name])
            raise JournalError(f"the journal's URL sets {name} to '{path}', which is not a file")


def _hosts(written: str, host_option: str, port_option: str) -> list[str]:
    names, ports = zip(*map(_split, written.split(",")), strict=True)
    if host_option:
        names = tuple(_as_written_in_a_url(name) for name in host_option.split(","))
    if port_option:
        ports = tuple(port_option.split(","))
    if len(ports) == 1 or not any(ports):
        ports = ports[:1] * len(names)
    if len(ports) != len(names):
        raise JournalError("the journal's URL should give one port, or a port for each host")
    if not all(re.fullmatch(r"[0-9]{0,5}", port) and int(port or 0) < 2**16 for port in ports):
        raise JournalError("in the journal's URL, a port should be a number up to 65535")
    return [f"{name}:{port}" if port else name for name, port in zip(names, ports, strict=True)]


def _split(host: str) -> tuple[str, str]:
    parts = _HOST_AND_PORT.fullmatch(host)
    assert parts is not None
    return parts[1], parts[2] or ""


def _as_written_in_a_url(host: str) -> str:
    if host.startswith("/"):
        return quote(host, safe="")
    return f"[{host}]" if host.count(":") > 1 and "[" not in host else host


def _connect_seconds(text: str) -> int | None:
    if not re.fullmatch(r"-?[0-9]{1,9}", text):
        raise JournalError("in the journal's URL, connect_timeout should be whole seconds")
    return int(text) if int(text) > 0 else None
