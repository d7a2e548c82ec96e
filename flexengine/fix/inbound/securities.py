"""What a series is, and whether it is trading."""

from flexengine.core.queries import Queries
from flexengine.core.views import SeriesView
from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.refusals import Refused, forbid, unsupported
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import echo_symbol, instrument, read_scope, read_series, scopes
from flexengine.fix.outbound.context import SessionContext

HALTED, RESUMED, READY, NOT_AVAILABLE, PRE_OPEN = 2, 3, 17, 18, 21

_INVALID = 20
_PHASES = {"closed": NOT_AVAILABLE, "interval": PRE_OPEN, "open": READY}
_LIST = "3"


def definition(view: Queries, series: str) -> Fields:
    found = view.series(series)
    return instrument(series) | {
        "SecurityResponseID": series,
        "SecurityResponseType": 1,
        "ContractMultiplier": view.schedule(found.product).product.dollars_per_point,
        "MinTradeVol": found.minimum,
        "Text": "standard" if found.standard else "flexible",
    }


def define(context: SessionContext, message: Message) -> None:
    body, view = message.body, context.engine.view
    forbid(body, frozenset(("NoLegs",)))
    if body["SecurityRequestType"] == _LIST:
        scope, in_use = read_scope(body), view.symbols()
        context.count_reads(len(in_use) or 1)
        found = [series for series in in_use if not scope or scope in scopes(series)]
        if not found:
            raise Refused("no_match", "no such series is in use")
    elif body["SecurityRequestType"] == "2":
        raise unsupported("SecurityRequestType", "must be 0 or 1 (one series), or 3 (a list)")
    else:
        context.count_reads()
        found = [context.series(read_series(body)).series]
    for series in found:
        answer = definition(view, series) | {"SecurityReqID": body["SecurityReqID"]}
        context.session.reply(message, "SecurityDefinition", answer)


def refuse_definition(context: SessionContext, message: Message, refusal: Refused) -> None:
    answer = {
        "SecurityReqID": message.body["SecurityReqID"],
        "SecurityResponseID": "NONE",
        "SecurityResponseType": 6 if refusal.reason == "no_match" else 5,
        "Symbol": echo_symbol(message.body),
        "Text": refusal.text,
    }
    context.session.reply(message, "SecurityDefinition", answer)


def status(context: SessionContext, message: Message) -> None:
    """Every session gets every change, so there is nothing to subscribe to."""
    context.count_reads()
    series = context.series(read_series(message.body))
    halted = any(
        each.halted for each in context.engine.view.products() if each.product == series.product
    )
    answer = {
        "Symbol": series.series,
        "SecurityTradingStatus": HALTED if halted else _PHASES[series.phase],
        "Text": _phase_text(series),
    }
    _answer_status(context, message, answer)


def refuse_status(context: SessionContext, message: Message, refusal: Refused) -> None:
    about = {"Symbol": echo_symbol(message.body), "Text": refusal.text}
    code = _INVALID if refusal.is_about_series else None
    _answer_status(context, message, about | {"SecurityTradingStatus": code})


def _phase_text(series: SeriesView) -> str:
    return f"interval: ends at {format_time(series.ends_at)}" if series.ends_at else series.phase


def _answer_status(context: SessionContext, message: Message, answer: Fields) -> None:
    about = {
        "SecurityStatusReqID": message.body["SecurityStatusReqID"],
        "TransactTime": format_time(context.venue.now()),
    }
    context.session.reply(message, "SecurityStatus", about | answer)
