"""A day's reports. They are written off the event loop."""

import asyncio
import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import msgspec
from fastapi import APIRouter, Response

from flexengine.api.errors import ApiError
from flexengine.api.routes.caller import Caller, Reader
from flexengine.api.routes.responses import JSON, json_response, returns
from flexengine.contracts.product import Day
from flexengine.contracts.times import DAY
from flexengine.core.events import Event
from flexengine.core.setup import Name
from flexengine.core.views import AccountView
from flexengine.files.formats import DayReport, as_csv, as_json, as_table, as_xlsx
from flexengine.files.reports import REPORTS, DayRecord, Kind, Report, make_report, open_interest
from flexengine.inputs.problems import InputError, Problem, shorten, suggest
from flexengine.venue.publishing.end_of_day import Closing
from flexengine.venue.publishing.history import Search

__all__ = ["router"]

router = APIRouter(tags=["files"])

Format = Literal["json", "csv", "table", "xlsx"]

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMATS: dict[Format, tuple[Callable[[Report], bytes], str]] = {
    "json": (as_json, JSON),
    "csv": (as_csv, "text/csv"),
    "table": (as_table, "text/plain"),
    "xlsx": (as_xlsx, _XLSX),
}
_TEXT = {"schema": {"type": "string"}}
_FILE = {"schema": {"type": "string", "format": "binary"}}

# One thread: more would take the interpreter from the venue.
_WRITER = ThreadPoolExecutor(1, "flexengine-report")


class ReportName(msgspec.Struct):
    name: str
    title: str


class ReportNames(msgspec.Struct):
    reports: list[ReportName]


@router.get("/v1/reports", responses=returns(ReportNames))
async def report_names(_: Reader) -> Response:
    """The reports that there are."""
    names = [ReportName(name, kind.title) for name, kind in REPORTS.items()]
    return json_response(ReportNames(names))


_REPORT_RESPONSES = returns(DayReport, "not_found")
_REPORT_RESPONSES[200]["content"] |= {"text/csv": _TEXT, "text/plain": _TEXT, _XLSX: _FILE}


@router.get("/v1/reports/{name}", responses=_REPORT_RESPONSES)
async def day_report(
    caller: Reader,
    name: str,
    date: Day | None = None,
    since: Day | None = None,
    account: Name | None = None,
    format: Format = "json",
) -> Response:
    """A report for a day, by default today, of what the account may see."""
    name = _known(name)
    kind, (write, media_type) = REPORTS[name], _FORMATS[format]
    day = _checked_day(caller, name, date, since)
    loop = asyncio.get_running_loop()
    # The turn lasts until the report is written, since it holds a day's events in memory.
    async with caller.context.history_turns[caller.account]:
        record = (await _day_record(caller, kind, day, account))._replace(since=since)
        if kind.scope == "statement":
            report = await caller.context.statements.read(
                since or day,
                day,
                lambda found: make_report(name, record._replace(statements=found)),
            )
        else:
            report = await loop.run_in_executor(_WRITER, make_report, name, record)
        body = await loop.run_in_executor(_WRITER, write, report)
    response = Response(body, media_type=media_type)
    if format in ("csv", "xlsx"):
        response.headers["Content-Disposition"] = f'attachment; filename="{name}-{day}.{format}"'
    return response


def _known(name: str) -> str:
    known = name.lower().replace("_", "-")
    if known not in REPORTS:
        message = f"no report is called '{shorten(name)}'; {suggest(known, REPORTS)}"
        raise ApiError("not_found", message)
    return known


def _checked_day(caller: Caller, name: str, day: dt.date | None, since: dt.date | None) -> dt.date:
    today = caller.venue.now().date()
    day = day or today
    if day > today:
        raise InputError(Problem(("date",), f"{day} is in the future; today is {today}"))
    if since is not None and name != "statement":
        raise InputError(Problem(("since",), "only a statement covers several days"))
    if since is not None and since > day:
        raise InputError(Problem(("since",), f"{since} is after the statement's last day, {day}"))
    return day


async def _day_record(caller: Caller, kind: Kind, day: dt.date, account: str | None) -> DayRecord:
    closing = await caller.venue.closing(day)
    if closing is None:
        raise ApiError("not_found", f"the venue's journal begins after {day}")
    audience = caller.audience
    accounts = None if audience.everything else audience.names
    owners = None if audience.everything else audience.owners
    if account is not None:
        chosen = _accounts_of(caller, closing, account)
        accounts = frozenset(each.account for each in chosen) | {account}
        named = frozenset(owner for each in chosen for owner in each.owners)
        owners = named if owners is None else named & owners
    only_own = kind.scope == "own" or (kind.scope == "tape" and account is not None)
    return DayRecord(
        date=day,
        events=await _events(caller, day, kind.events, accounts if only_own else None),
        positions=[e for e in closing.positions if accounts is None or e.account in accounts],
        limits=[each for each in closing.limits if owners is None or each.owner in owners],
        open_interest=open_interest(closing.positions),
        members={each.account: each.member for each in closing.accounts},
        accounts=accounts,
        is_narrowed=account is not None,
        strategies=caller.strategies,
    )


def _accounts_of(caller: Caller, closing: Closing, name: str) -> list[AccountView]:
    """The account with this name, or those that it clears, as far as the caller may see them."""
    audience = caller.audience
    visible = [each for each in closing.accounts if audience.sees(each.account)]
    chosen = [each for each in visible if name in (each.account, each.member)]
    # An account that was opened after the day has an empty report for it.
    if not chosen and not (audience.sees(name) and name in caller.context.settings.accounts):
        hint = suggest(name, [each.account for each in visible])
        raise ApiError("not_found", f"you may see no account called '{shorten(name)}'; {hint}")
    return chosen


async def _events(
    caller: Caller, day: dt.date, types: tuple[str, ...], accounts: frozenset[str] | None
) -> list[Event]:
    venue = caller.venue
    search = Search(before=venue.seq + 1, day=day, strategies=True, accounts=accounts or ())
    searches = [search._replace(types=types)] if types else []
    busts = [name for name in types if name.endswith("_busted")]
    if busts and day < venue.now().date():
        # A trade can be busted until its clearing run, which may be the next morning.
        searches.append(search._replace(day=day + DAY, types=busts))
    events: list[Event] = []
    for each in searches:
        async for page in venue.scan(caller.account, each):
            events += page
    return events
