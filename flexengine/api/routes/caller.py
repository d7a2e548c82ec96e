"""Who is calling a route, and whether the request is one that we will read."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, TypeVar

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.requests import ClientDisconnect

from flexengine.api.context import ApiContext
from flexengine.api.errors import ApiError, check_parameters
from flexengine.contracts.strategies import is_strategy
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.setup import Role
from flexengine.venue.publishing.audience import Audience
from flexengine.venue.settings import Limits
from flexengine.venue.venue import Venue

_T = TypeVar("_T")

# A body has the time allowed for signing in, and more for each byte that has come.
_SLOWEST_BYTES_PER_SECOND = 10_000

_bearer = HTTPBearer(auto_error=False, scheme_name="token")


@dataclass(frozen=True)
class Caller:
    """The account behind a request. `strategies` is whether it asked to see their symbols."""

    context: ApiContext
    account: str
    role: Role
    strategies: bool

    @property
    def venue(self) -> Venue:
        return self.context.venue

    @property
    def audience(self) -> Audience:
        return self.venue.audience(self.account, strategies=self.strategies)

    @property
    def limits(self) -> Limits:
        return self.context.settings.limits

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            raise ApiError("forbidden", f"this is for {' or '.join(roles)}, not {self.role}")

    def naming(self, symbol: str | None) -> "Caller":
        """To name a strategy is to ask to see it."""
        return replace(self, strategies=True) if symbol and is_strategy(symbol) else self

    async def read(self, look: Callable[[Queries], _T]) -> tuple[_T, int]:
        """What `look` finds, and the `seq` that it reflects. An unknown name is a 404."""
        try:
            return await self.venue.read(
                lambda view: (look(view), self.venue.engine.seq), account=self.account
            )
        except Refusal as refusal:
            raise ApiError("not_found", refusal.message) from None


async def signed_in(
    request: Request,
    credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
    strategies: bool = False,
) -> Caller:
    context: ApiContext = request.scope["context"]
    account = context.sign_in(credentials.credentials if credentials else "")
    declared = request.scope["route"].dependant.query_params
    check_parameters(request.query_params, ["strategies", *(each.alias for each in declared)])
    return Caller(context, account, context.settings.accounts[account].role, strategies)


async def _reading(caller: Annotated[Caller, Depends(signed_in)]) -> Caller:
    caller.context.check_ready()
    caller.context.count_read(caller.account)
    return caller


# For any route but that of commands, which the venue counts itself.
Reader = Annotated[Caller, Depends(_reading)]


async def read_body(request: Request, max_bytes: int) -> bytes:
    too_large = ApiError("too_large", f"the body may have at most {max_bytes:,} bytes")
    if int(request.headers.get("content-length", 0)) > max_bytes:
        raise too_large
    context: ApiContext = request.scope["context"]
    allowed_until = asyncio.get_running_loop().time() + context.settings.limits.sign_in_seconds
    body = bytearray()
    try:
        async with asyncio.timeout_at(allowed_until) as timeout:
            async for chunk in request.stream():
                body += chunk
                if len(body) > max_bytes:
                    raise too_large
                timeout.reschedule(allowed_until + len(body) / _SLOWEST_BYTES_PER_SECOND)
    except (TimeoutError, ClientDisconnect):
        raise ApiError("timed_out", "the body did not arrive in time") from None
    return bytes(body)
