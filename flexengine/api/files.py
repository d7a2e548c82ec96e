"""Settlement files in, and a day's reports out, with the slow work done off the event loop."""

import asyncio
import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Annotated, Literal

import msgspec
from fastapi import APIRouter, Query, Request, Response

from flexengine.api.access import Caller, read_body
from flexengine.api.errors import ApiError
from flexengine.api.responses import JSON, json_response, returns
from flexengine.contracts.product import Day
from flexengine.contracts.times import DAY
from flexengine.core.codec import AnyEvent
from flexengine.core.commands import ImportSettlements
from flexengine.core.events import Event, Rejected
from flexengine.files.formats import DayReport, as_csv, as_json, as_table
from flexengine.files.reports import REPORTS, DayRecord, Report, make_report, open_interest
from flexengine.files.settlements import ChoiceNeeded, DateOrder, Summary, read_settlements
from flexengine.inputs.problems import InputError, Problem, shorten, suggest
from flexengine.venue.history import Search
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
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}

# One thread each: more would take the interpreter from the venue, and no report holds up an import.
_READER = ThreadPoolExecutor(1, "flexengine-import")
_WRITER = ThreadPoolExecutor(1, "flexengine-report")


class Imported(Summary, frozen=True):
    """`applied` is false for a dry run, which has no events."""

    applied: bool
    events: list[AnyEvent]


class ReportName(msgspec.Struct):
    name: str
    title: str


class ReportNames(msgspec.Struct):
    reports: list[ReportName]


@router.post(
    "/v1/imports",
    responses=returns(Imported, "forbidden", "timed_out", "too_large", "command_failed"),
    openapi_extra={"requestBody": {"required": True, "content": _BYTES}},
)
async def import_file(
    request: Request,
    caller: Caller,
    dry_run: bool = False,
    contract: Annotated[str | None, Query(max_length=80)] = None,
    date: Day | None = None,
    date_order: DateOrder | None = None,
    filename: str = "",
    request_id: Annotated[str | None, Query(min_length=1, max_length=64)] = None,
) -> Response:
    """Imports a settlement file, whole or not at all. The body is the file's bytes."""
    caller.require(*ImportSettlements.roles)
    venue = caller.venue
    reading = partial(
        read_settlements,
        await read_body(request, caller.limits.upload_bytes),
        venue.engine.setup,
        today=venue.now().date(),
        name=shorten(filename),
        contract=contract or None,
        date_order=date_order,
        date=date,
    )
    try:
        file = await asyncio.get_running_loop().run_in_executor(_READER, reading)
    except ChoiceNeeded as error:
        problem = Problem((error.parameter,), str(error))
        raise ApiError("invalid", str(error), problems=[problem]) from None

    command = replace(file.command, request_id=request_id)
    events: list[Event] = []
    if dry_run:
        rejected = (await venue.preview(caller.account, command)).rejected
    else:
        events = (await venue.submit(caller.account, [command])).events
        rejected = next((event for event in events if isinstance(event, Rejected)), None)
    if rejected is not None:
        raise InputError(file.locate(rejected))
    summary = msgspec.structs.asdict(file.summary)
    return json_response(Imported(**summary, applied=not dry_run, events=events))


@router.get("/v1/reports", responses=returns(ReportNames))
async def report_names(_: Caller) -> Response:
    """The reports that there are."""
    names = [ReportName(name, kind.title) for name, kind in REPORTS.items()]
    return json_response(ReportNames(names))


_REPORT_RESPONSES = returns(DayReport, "not_found")
_REPORT_RESPONSES[200]["content"] |= {"text/csv": _TEXT, "text/plain": _TEXT}


@router.get("/v1/reports/{name}", responses=_REPORT_RESPONSES)
async def day_report(
    caller: Caller, name: str, date: Day | None = None, format: Format = "json"
) -> Response:
    """A report for a day, by default today, of what the account may see."""
    kind = name.lower().replace("_", "-")
    if kind not in REPORTS:
        raise ApiError(
            "not_found", f"no report is called '{shorten(name)}'; {suggest(kind, REPORTS)}"
        )
    write, media_type = _FORMATS[format]
    # The turn lasts until the report is written, since it holds a day's events in memory.
    async with caller.gateway.history_turns[caller.account]:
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
