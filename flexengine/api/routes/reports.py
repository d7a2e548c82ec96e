"""A day's reports. They are written off the event loop."""

import asyncio
import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import msgspec
from fastapi import APIRouter, Response

from flexengine.api.errors import ApiError
from flexengine.api.routes.caller import Reader
from flexengine.api.routes.responses import JSON, json_response, returns
from flexengine.contracts.product import Day
from flexengine.contracts.times import DAY
from flexengine.core.events import Event
from flexengine.files.formats import DayReport, as_csv, as_json, as_table
from flexengine.files.reports import REPORTS, DayRecord, Report, make_report, open_interest
from flexengine.inputs.problems import InputError, Problem, shorten, suggest
from flexengine.venue.publishing.history import Search
from flexengine.venue.venue import Venue

__all__ = ["router"]

router = APIRouter(tags=["files"])

Format = Literal["json", "csv", "table"]

_FORMATS: dict[Format, tuple[Callable[[Report], bytes], str]] = {
    "json": (as_json, JSON),
    "csv": (as_csv, "text/csv"),
    "table": (as_table, "text/plain"),
}
_TEXT = {"schema": {"type": "string"}}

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
_REPORT_RESPONSES[200]["content"] |= {"text/csv": _TEXT, "text/plain": _TEXT}


@router.get("/v1/reports/{name}", responses=_REPORT_RESPONSES)
async def day_report(
    caller: Reader, name: str, date: Day | None = None, format: Format = "json"
) -> Response:
    """A report for a day, by default today, of what the account may see."""
    kind = name.lower().replace("_", "-")
    if kind not in REPORTS:
        raise ApiError(
            "not_found", f"no report is called '{shorten(name)}'; {suggest(kind, REPORTS)}"
        )
    write, media_type = _FORMATS[format]
    # The turn lasts until the report is written, since it holds a day's events in memory.
    async with caller.context.history_turns[caller.account]:
        record = await _day_record(caller.venue, caller.account, date, REPORTS[kind].events)
        body = await asyncio.get_running_loop().run_in_executor(
            _WRITER, lambda: write(make_report(kind, record))
        )
    response = Response(body, media_type=media_type)
    if format == "csv":
        response.headers["Content-Disposition"] = f'attachment; filename="{kind}-{record.date}.csv"'
    return response


async def _day_record(
    venue: Venue, account: str, day: dt.date | None, types: tuple[str, ...]
) -> DayRecord:
    today = venue.now().date()
    day = day or today
    if day > today:
        raise InputError(Problem(("date",), f"{day} is in the future; today is {today}"))
    closing = await venue.closing(day)
    if closing is None:
        raise ApiError("not_found", f"the venue's journal begins after {day}")

    before = venue.seq + 1
    searches = [Search(before=before, day=day, types=types)] if types else []
    if "trade_busted" in types and day < today:
        # A trade can be busted until its clearing run, which may be the next morning.
        searches.append(Search(before=before, day=day + DAY, types=["trade_busted"]))
    events: list[Event] = []
    for search in searches:
        async for page in venue.scan(account, search):
            events += page

    audience = venue.audience(account)
    return DayRecord(
        date=day,
        events=events,
        positions=[each for each in closing.positions if audience.sees(each.account)],
        limits=[
            each for each in closing.limits if audience.everything or each.owner in audience.owners
        ],
        open_interest=open_interest(closing.positions),
        members={each.account: each.member for each in closing.accounts},
    )
