"""A TLS certificate that can be renewed while the venue runs."""

import asyncio
import ssl
from pathlib import Path

from flexengine.inputs.problems import InputError
from flexengine.inputs.text import read_bytes
from flexengine.logs import get_logger
from flexengine.venue.settings import VenueFile

WATCH_SECONDS = 1.0

_log = get_logger(__name__)


class Certificate:
    """Listen with `context`. Each new connection gets the certificate that was last loaded."""

    def __init__(self, chain: Path, key: Path | None) -> None:
        self._chain, self._key = chain, key
        self._tried = self._stamps()
        self._current = self.context = self._load()
        # OpenSSL calls this in every handshake, whether or not the client names a host.
        self.context.sni_callback = self._use_current

    def reload(self) -> None:
        """If the files are no good, the old certificate stays in use."""
        self._tried = self._stamps()
        try:
            self._current = self._load()
        except InputError as error:
            _log.error("certificate_refused", cause=str(error))
        else:
            _log.info("certificate_reloaded", path=str(self._chain))

    async def watch(self) -> None:
        """A renewal writes two files, so this waits until both have stopped changing."""
        seen = self._tried
        while True:
            await asyncio.sleep(WATCH_SECONDS)
            before, seen = seen, self._stamps()
            if seen == before != self._tried:
                self.reload()

    def _use_current(self, connection: ssl.SSLSocket | ssl.SSLObject, *_: object) -> None:
        connection.context = self._current

    def _files(self) -> list[Path]:
        return [self._chain, self._key] if self._key else [self._chain]

    def _stamps(self) -> list[tuple[int, ...]]:
        return [VenueFile.stamp_of(path) for path in self._files()]

    def _load(self) -> ssl.SSLContext:
        # OpenSSL would not say which file it could not read.
        for path in self._files():
            read_bytes(path)
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        try:
            # With no password given, OpenSSL would stop to ask for one.
            context.load_cert_chain(self._chain, self._key, password="")
        except OSError:
            message = "should be a PEM certificate and its own private key, with no passphrase"
            raise InputError(f"--tls-cert and --tls-key {message}") from None
        return context
