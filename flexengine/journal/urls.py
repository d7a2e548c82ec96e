"""A PostgreSQL URL may hold a password, which no log or message may show."""

import re
from urllib.parse import parse_qs, unquote

from flexengine.journal.records import JournalError

_HOST = r"(?:\[[0-9a-fA-F:.]+\]|[^\[\]:@/?#,]*)(?::\d{1,5})?"
# Stricter than the driver, which would take a stray `/` or `@` for the end of a password,
# and quote the rest as a host or a port.
_URL = re.compile(
    rf"postgres(?:ql)?://(?:[^:@/?#]*(?::(?P<password>[^@/?#]*))?@)?"
    rf"(?P<place>(?P<hosts>{_HOST}(?:,{_HOST})*)(?:/[^@?#]*)?)(?:\?(?P<query>[^@#]*))?"
)
MALFORMED = (
    "the journal's URL is malformed; it should be like postgresql://user@host:5432/database, "
    "with any of @ : / ? # & in a password percent-encoded"
)


class Url:
    def __init__(self, text: str) -> None:
        parts = _URL.fullmatch(text)
        if parts is None:
            raise JournalError(MALFORMED)
        options = parse_qs(parts["query"] or "")
        schema = "".join(f"?search_path={name}" for name in options.get("search_path", []))
        self.hosts = parts["hosts"].split(",")
        self._around_hosts = text[: parts.start("hosts")], text[parts.end("hosts") :]
        self.shown = f"postgresql://{parts['place']}{schema}"
        written = parts["password"] or ""
        named = [value for name, values in options.items() if "pass" in name for value in values]
        self._passwords = [each for each in (written, unquote(written), *named) if each]

    def secret_for(self, host: str) -> str:
        return host.join(self._around_hosts)

    def scrubbed(self, message: str) -> str:
        for password in self._passwords:
            message = message.replace(password, "***")
        return message
