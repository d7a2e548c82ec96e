"""What the API says when it cannot do as asked. A rule's refusal is an event, not an error."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Literal

import msgspec

from flexengine.inputs.problems import InputError, Problem, suggest
from flexengine.journal import JournalError
from flexengine.logs import get_logger
from flexengine.venue.errors import CommandFailed, Dropped, RateLimited, VenueError

Code = Literal[
    "unauthorized",
    "forbidden",
    "not_found",
    "wrong_method",
    "another_history",
    "upgrade_required",
    "timed_out",
    "slow_reader",
    "too_large",
    "invalid",
    "rate_limited",
    "too_many_connections",
    "command_failed",
    "unavailable",
]

STATUS: dict[Code, int] = {
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "wrong_method": 405,
    "timed_out": 408,
    "slow_reader": 408,
    "another_history": 409,
    "too_large": 413,
    "invalid": 422,
    "upgrade_required": 426,
    "rate_limited": 429,
    "too_many_connections": 429,
    "command_failed": 500,
    "unavailable": 503,
}

MEANINGS: dict[Code, str] = {
    "unauthorized": "The token is missing, unknown or revoked.",
    "forbidden": "This is not allowed for the account's role, the page's origin or the real clock.",
    "not_found": "There is no such path, product, future, series, order, account, report or value.",
    "wrong_method": "The path takes other methods, which the `Allow` header names.",
    "timed_out": "A body or a token did not arrive in time, or a stream answered no ping.",
    "slow_reader": "A stream left too much unread. Reconnect with `after`.",
    "another_history": "The venue does not hold the events that the caller has seen.",
    "too_large": "The body is over the limit.",
    "invalid": "The request is malformed, and nothing was done. `problems` names each field.",
    "upgrade_required": "The stream was asked for in plain HTTP. A proxy may have dropped Upgrade.",
    "rate_limited": "The account is over its rate, and nothing was done. Wait for `retry_after`.",
    "too_many_connections": "The account has as many streams open as it may.",
    "command_failed": "The venue met a fault of its own. The message says how many commands ran.",
    "unavailable": "The venue is a standby, or is stopping. Retry a command with its `request_id`.",
}

MAX_PROBLEMS = 20

_log = get_logger(__name__)


class FieldProblem(msgspec.Struct):
    """`field` is a dotted path. In a list of commands, it starts with the index from 0."""

    field: str
    message: str


class Error(msgspec.Struct, omit_defaults=True):
    """`retry_after` is in seconds."""

    error: Code
    message: str
    problems: list[FieldProblem]
    retry_after: float | None = None


class ApiError(Exception):
    """An error as it will be sent: its status, its body and its headers."""

    def __init__(
        self,
        code: Code,
        message: str,
        *,
        problems: Sequence[Problem] = (),
        retry_after: float | None = None,
    ) -> None:
        super().__init__(message)
        self.status = STATUS[code]
        named = [FieldProblem(problem.field, problem.message) for problem in problems]
        wait = None if retry_after is None else math.ceil(retry_after * 1000) / 1000
        self.body = Error(code, message, named, wait)
        self.headers = {"WWW-Authenticate": "Bearer"} if code == "unauthorized" else {}
        if wait is not None:
            self.headers["Retry-After"] = str(math.ceil(wait))


# What a request may meet in the ordinary way. Anything else is a fault of ours.
EXPECTED = (ApiError, InputError, VenueError)


def as_api_error(error: Exception) -> ApiError:
    if isinstance(error, ApiError):
        return error
    if isinstance(error, JournalError):
        # Its text names the operator's files and hosts.
        _log.error("history_failed", cause=str(error))
        return ApiError("unavailable", "the journal could not be read; try again")
    if isinstance(error, InputError):
        problems = error.problems[:MAX_PROBLEMS]
        return ApiError("invalid", "\n".join(map(str, problems)), problems=problems)
    if isinstance(error, RateLimited):
        return ApiError("rate_limited", str(error), retry_after=error.retry_after_seconds)
    if isinstance(error, CommandFailed):
        return ApiError("command_failed", str(error))
    is_slow = isinstance(error, Dropped) and error.reason == "slow_reader"
    return ApiError("slow_reader" if is_slow else "unavailable", str(error))


def unauthorized() -> ApiError:
    message = "the token is missing, unknown or revoked; send `Authorization: Bearer TOKEN`"
    return ApiError("unauthorized", message)


def check_parameters(given: Iterable[str], valid: Collection[str]) -> None:
    for name in given:
        if name not in valid:
            raise InputError(Problem((name,), f"unknown parameter; {suggest(name, valid)}"))
