"""Which proxy, if any, stands between the client and a venue. HTTP and the stream both ask here.

The rule is curl's. An `https` venue is reached through HTTPS_PROXY, and an `http` venue through
HTTP_PROXY. ALL_PROXY stands in for either, and NO_PROXY names the exceptions. A venue on this
machine is always reached directly.
"""

from importlib.util import find_spec
from ipaddress import ip_address
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

from flexengine.client.errors import Unavailable
from flexengine.inputs.problems import shorten

_SOCKS_SCHEMES = ("socks5", "socks5h")
# httpx needs the first, and websockets the second.
_SOCKS_MODULES = ("socksio", "python_socks")


class Proxy(NamedTuple):
    """`str()` names the proxy for an error message, without its password."""

    url: str
    variable: str

    def __str__(self) -> str:
        scheme, _, rest = self.url.partition("://")
        shown = shorten(f"{scheme}://{rest.rpartition('@')[2]}")
        return f"the proxy {shown}, which {self.variable} names"


def proxy_for(url: str) -> Proxy | None:
    """Raises Unavailable if the environment names a proxy that cannot be used."""
    venue, proxies = urlsplit(url), getproxies()
    kind = next((each for each in (venue.scheme, "all") if proxies.get(each)), None)
    if kind is None or _is_local(venue.hostname or "") or proxy_bypass(venue.netloc):
        return None
    address = proxies[kind].strip().rstrip("/")
    proxy = Proxy(address if "://" in address else f"http://{address}", f"{kind.upper()}_PROXY")
    if fault := _fault(proxy.url):
        raise Unavailable(
            f"{url} cannot be reached through {proxy}: {fault}; "
            f"to go without a proxy, add {venue.hostname} to NO_PROXY"
        )
    return proxy


def describe_route(url: str, proxy: Proxy | None) -> str:
    return url if proxy is None else f"{url} through {proxy}"


def _fault(address: str) -> str | None:
    try:
        parts = urlsplit(address)
        has_host = bool((parts.hostname or "").encode("idna")) and parts.port != 0
    except ValueError:
        return "its address is malformed"
    if not has_host or parts.path or parts.query or parts.fragment:
        return "its address should be a host and a port"
    if parts.scheme not in ("http", "https", *_SOCKS_SCHEMES):
        return "only http, https and socks5 proxies are supported"
    if parts.scheme in _SOCKS_SCHEMES and not all(map(find_spec, _SOCKS_MODULES)):
        return "a SOCKS proxy needs `pip install socksio python-socks`"
    return None


def _is_local(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified
