"""A venue's address and an account's token, as people paste them."""

from collections.abc import Sequence
from urllib.parse import urlsplit

from flexengine.inputs.problems import InputError, shorten

DEFAULT_URL = "http://127.0.0.1:8000"

_SCHEMES = {"http": "http", "ws": "http", "https": "https", "wss": "https"}
_STREAM = "/v1/stream"


def http_url(url: str) -> str:
    """Takes `host:port`, a console link or the stream's own address too."""
    text = url.strip()
    try:
        parts = urlsplit(text if "://" in text else f"http://{text}")
        valid = (
            parts.scheme in _SCHEMES and (parts.hostname or "").encode("idna") and parts.port != 0
        )
    except ValueError:
        valid = False
    if not valid or not text.isprintable() or " " in text or "@" in parts.netloc:
        # A console link carries a token after the "#", and an error may end up in a log.
        shown = shorten(text.partition("#")[0].rpartition("@")[2])
        raise InputError(f"'{shown}' is not a venue's address, such as http://127.0.0.1:8000")
    path = parts.path.rstrip("/").removesuffix(_STREAM)
    return f"{_SCHEMES[parts.scheme]}://{parts.netloc}{path}"


def http_urls(urls: str | Sequence[str]) -> list[str]:
    """In one string, such as an environment variable, commas separate them."""
    return [http_url(url) for url in (urls.split(",") if isinstance(urls, str) else urls)]


def stream_url(url: str) -> str:
    return "ws" + http_url(url).removeprefix("http") + _STREAM


def check_token(token: str) -> str:
    token = token.strip()
    if not (token and token.isascii() and token.isprintable()):
        raise InputError("a token is one line of plain ASCII, as `flexengine init` printed it")
    return token
