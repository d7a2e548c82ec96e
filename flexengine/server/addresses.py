"""The addresses on which a venue listens."""

import asyncio
import ipaddress
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from flexengine.inputs.problems import InputError, shorten
from flexengine.logs import get_logger

_log = get_logger(__name__)


async def resolve(host: str) -> list[str]:
    """One address, IPv4 if there is one, as clients expect. `::` means all, of both families."""
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    address = str(min(found, key=lambda each: each[0] != socket.AF_INET)[4][0])
    return [address, "0.0.0.0"] if address == "::" else [address]


def common_port(addresses: list[str], port: int) -> int:
    """Port 0 would give each family a port of its own, so one that is free in both is chosen."""
    if port or len(addresses) == 1:
        return port
    with socket.socket(socket.AF_INET6) as probe:
        probe.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 0)
        probe.bind((addresses[0], 0))
        return int(probe.getsockname()[1])


@contextmanager
def explaining_bind_errors(host: str, port: int) -> Iterator[None]:
    try:
        yield
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number).lower() if number > 0 else "no such address on this host"
        raise InputError(f"cannot listen on {shorten(host)}, port {port}: {cause}") from None


def warn_if_exposed(address: str, *, has_tls: bool) -> None:
    if not (has_tls or ipaddress.ip_address(address).is_loopback):
        advice = "tokens and orders cross the network in clear; give --tls-cert and --tls-key"
        _log.warning("serving_without_tls", address=address, advice=advice)
