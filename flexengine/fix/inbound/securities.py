"""Questions about instruments: what one is, which there are, and whether one is trading."""

from flexengine.contracts.strategies import is_strategy, parse_strategy
from flexengine.contracts.symbols import Terms, parse_future
from flexengine.core.commands import SubmitRfq
from flexengine.core.views import SeriesView
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.filters import InstrumentFilter
from flexengine.fix.codec.instruments import NO_SYMBOL, echo_symbol
from flexengine.fix.codec.refusals import Refused, unsupported
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.inbound.request import Request
from flexengine.fix.outbound.securities import (
    HALTED,
    NOT_AVAILABLE,
    PRE_OPEN,
    READY,
    definition,
    instrument_view,
    security_fields,
)

SECURITIES_PER_LIST_MESSAGE = 100

_UNKNOWN_OR_INVALID = 20
_PHASES = {"closed": NOT_AVAILABLE, "interval": PRE_OPEN, "open": READY}
# SecurityRequestType (321).
_LIST_TYPES, _LIST_SECURITIES = "2", "3"
# SecurityResponseType (323).
_REVISED, _REJECTED, _NO_MATCH = 2, 5, 6
# SecurityRequestResult (560).
_VALID, _INVALID, _NONE_FOUND, _UNAVAILABLE = 0, 1, 2, 4


def define(request: Request) -> None:
    body = request.body
    request.count_reads(0)
    if body["SecurityRequestType"] == _LIST_TYPES:
        raise unsupported("SecurityRequestType", "must be 0 or 1 (one instrument), or 3 (a list)")
    if body["SecurityRequestType"] == _LIST_SECURITIES:
        [wanted] = request.read_filters([body])
        in_use = request.instruments_in_use()
        request.count_reads(len(in_use) or 1)
        answers = [definition(request.view, each) for each in filter(wanted.matches, in_use)]
        if not answers:
            raise Refused("no_match", "no such instrument is in use")
    else:
        request.count_reads()
        answers = [_define_one(request)]
    for answer in answers:
        request.reply("SecurityDefinition", answer | {"SecurityReqID": body["SecurityReqID"]})


def _define_one(request: Request) -> Fields:
    """A strategy is answered in its standard form, which is the one that has a book."""
    symbol, multiple = request.read_instrument(request.body), 1
    if is_strategy(symbol):
        try:
            standard, multiple = parse_strategy(symbol).standard_form()
        except ValueError as error:
            raise Refused("invalid_strategy", str(error)) from None
        symbol = str(standard)
    _check_could_trade(request, symbol)
    answer = definition(request.view, symbol)
    if multiple != 1:
        trade = "buying" if multiple > 0 else "selling"
        text = f"{answer['Text']}: buying 1 of your strategy is {trade} {abs(multiple)} of this one"
        answer |= {"SecurityResponseType": _REVISED, "Text": text}
    return answer


def refuse_definition(request: Request, refusal: Refused) -> None:
    answer = {
        "SecurityReqID": request.body["SecurityReqID"],
        "SecurityResponseID": "NONE",
        "SecurityResponseType": _NO_MATCH if refusal.reason == "no_match" else _REJECTED,
        "Symbol": echo_symbol(request.body),
        "Text": refusal.text,
    }
    request.reply("SecurityDefinition", answer)


def list_all(request: Request) -> None:
    """The listed standard series, and the flexible series and strategies that are in use."""
    request.count_reads(0)
    [wanted] = request.read_filters([request.body])
    known = {*_listed(request), *request.instruments_in_use()}
    found = sorted(filter(wanted.matches, known))
    # The search costs by what is known, though far less for each than an answer does.
    request.count_reads(1 + len(found) + len(known) // 10)
    if not found:
        _reply_list(request, {"SecurityRequestResult": _NONE_FOUND, "TotNoRelatedSym": 0})
    for start in range(0, len(found), SECURITIES_PER_LIST_MESSAGE):
        page = found[start : start + SECURITIES_PER_LIST_MESSAGE]
        answer = {
            "SecurityRequestResult": _VALID,
            "TotNoRelatedSym": len(found),
            "LastFragment": page[-1] == found[-1],
            "NoRelatedSym": [security_fields(request.view, symbol) for symbol in page],
        }
        _reply_list(request, answer)


def refuse_list(request: Request, refusal: Refused) -> None:
    # FIX 4.4 has room for Text only in an entry.
    answer = {
        "SecurityRequestResult": _UNAVAILABLE if refusal.reason == "rate_limited" else _INVALID,
        "NoRelatedSym": [{"Symbol": NO_SYMBOL, "Text": refusal.text}],
    }
    _reply_list(request, answer)


def status(request: Request) -> None:
    """Every session gets every change, so there is nothing to subscribe to."""
    request.count_reads()
    symbol = request.read_instrument(request.body)
    _check_could_trade(request, symbol)
    found = instrument_view(request.view, symbol)
    is_halted = any(p.halted for p in request.view.products() if p.product == found.product)
    answer = {
        "Symbol": symbol,
        "SecurityTradingStatus": HALTED if is_halted else _PHASES[found.phase],
        "Text": f"interval: ends at {format_time(found.ends_at)}" if found.ends_at else found.phase,
    }
    _reply_status(request, answer)


def refuse_status(request: Request, refusal: Refused) -> None:
    about = {"Symbol": echo_symbol(request.body), "Text": refusal.text}
    code = _UNKNOWN_OR_INVALID if refusal.is_about_series else None
    _reply_status(request, about | {"SecurityTradingStatus": code})


def _check_could_trade(request: Request, symbol: str) -> None:
    """It must be listed or in use, or else have terms that an RFQ could ask for."""
    request.check_exists(InstrumentFilter(frozenset([("symbol", symbol)])))
    found = instrument_view(request.view, symbol)
    is_known = isinstance(found, SeriesView) and (found.standard or found.open_interest)
    if not is_known and found.phase == "closed":
        trial = SubmitRfq(id="\0", series=symbol, quantity=found.minimum)
        context = request.context
        rejected = context.venue.engine.preview(trial, context.account).rejected
        if rejected and rejected.field == "series":
            raise Refused.by(rejected)


def _listed(request: Request) -> list[str]:
    view = request.view
    return [
        str(Terms(parse_future(listing.future), listing.expiry, strike, right, "A"))
        for product in view.products()
        for listing in view.listings(product.product)
        for strike in listing.strikes
        for right in ("C", "P")
    ]


def _reply_list(request: Request, answer: Fields) -> None:
    name = request.body["SecurityReqID"]
    request.reply("SecurityList", {"SecurityReqID": name, "SecurityResponseID": name} | answer)


def _reply_status(request: Request, answer: Fields) -> None:
    about = {
        "SecurityStatusReqID": request.body["SecurityStatusReqID"],
        "TransactTime": format_time(request.context.venue.now()),
    }
    request.reply("SecurityStatus", about | answer)
