"""Reports of trades agreed by voice (rule 38), their withdrawal, and an official's busts."""

from datetime import datetime, timedelta

from flexengine.contracts.strategies import is_strategy
from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.instruments import echo_symbol
from flexengine.fix.codec.refusals import OTHER, Refused, require, unsupported
from flexengine.fix.codec.timestamps import parse_time
from flexengine.fix.codec.values import check_units, read_flag, read_side
from flexengine.fix.inbound.request import Request

_CONTRA_FIRM = "17"
# TradeReportType (856).
_SUBMIT, _CANCEL = "0", "6"
# TradeReportTransType (487).
_NEW, _WITHDRAW = "0", "1"
_JUST_NOW = timedelta(seconds=2)


def report(request: Request) -> None:
    body = request.body
    kind, action = body.get("TradeReportType", _SUBMIT), body.get("TradeReportTransType", _NEW)
    if kind not in (_SUBMIT, _CANCEL):
        raise unsupported("TradeReportType", "must be 0 (submit) or 6 (cancel)")
    if kind == _CANCEL and ("TrdMatchID" in body or "TradeReportRefID" not in body):
        request.submit("bust_trade", trade=require(body, "TrdMatchID"))
        exec_type = "H"
    elif kind == _CANCEL or action == _WITHDRAW:
        events = request.submit("cancel_report", id=require(body, "TradeReportRefID"))
        request.context.answered_seq = events[0].seq
        exec_type = "4"
    elif action == _NEW:
        _submit(request)
        exec_type = "F"
    else:
        raise unsupported("TradeReportTransType", "must be 0 (new) or 1 (withdraw)")
    _acknowledge(request, {"ExecType": exec_type, "TrdRptStatus": 0})


def refuse(request: Request, refusal: Refused) -> None:
    code = 3 if refusal.reason == "not_permitted" else OTHER
    why = {"TradeReportRejectReason": 2 if refusal.is_about_series else code, "Text": refusal.text}
    _acknowledge(request, {"ExecType": "8", "TrdRptStatus": 1} | why)


def _submit(request: Request) -> None:
    body, sender = request.body, request.context.account
    check_units(body)
    symbol = request.read_instrument(body)
    trade = {
        "id": body["TradeReportID"],
        "series": symbol,
        "quantity": body["LastQty"],
        "price": body["LastPx"],
        "traded_at": _traded_at(request.message),
        "confirm": read_flag(body, "Confirm"),
    }
    parties = _parties(body["NoSides"], sender, is_strategy(symbol))
    if sender in parties.values():
        own, other = ("buy", "sell") if parties["buy"] == sender else ("sell", "buy")
        request.submit("report_trade", side=own, counterparty=parties[other], **trade)
    else:
        request.submit("record_trade", buyer=parties["buy"], seller=parties["sell"], **trade)


def _parties(sides: list[Fields], sender: str, of_strategy: bool) -> dict[str, str]:
    """The account on each side. A side that names none is the sender's."""
    parties: dict[str, str] = {
        read_side(side, of_strategy=of_strategy): side.get("Account", sender) for side in sides
    }
    if len(sides) == 1:
        other = "sell" if "buy" in parties else "buy"
        for party in sides[0].get("NoPartyIDs", ()):
            if party.get("PartyRole") == _CONTRA_FIRM:
                parties[other] = party["PartyID"]
    if len(parties) != 2 or len(sides) > 2:
        raise Refused(
            "invalid",
            "name the counterparty: in Account (1) of the other side, "
            "or in PartyID (448) with PartyRole (452) 17",
        )
    return parties


def _traded_at(message: Message) -> datetime | None:
    """A sender's "now" is the venue's, though their clocks differ a little or this is a sandbox."""
    traded_at = parse_time(message.body["TransactTime"])
    first_sent = message.header.get("OrigSendingTime") or message.header["SendingTime"]
    is_now = abs(parse_time(first_sent) - traded_at) <= _JUST_NOW
    return None if is_now else traded_at


def _acknowledge(request: Request, answer: Fields) -> None:
    about = {"TradeReportID": request.body["TradeReportID"], "Symbol": echo_symbol(request.body)}
    request.reply("TradeCaptureReportAck", about | answer)
