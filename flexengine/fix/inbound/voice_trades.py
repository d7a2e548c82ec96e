"""Reports of trades agreed by voice (rule 38), and an official's busts."""

from datetime import datetime, timedelta

from flexengine.fix.codec.decoding import Fields, Message
from flexengine.fix.codec.refusals import OTHER, Refused, forbid, need, unsupported
from flexengine.fix.codec.timestamps import parse_time
from flexengine.fix.codec.values import check_units, echo_symbol, read_series, read_side
from flexengine.fix.outbound.context import SessionContext

_CONTRA_FIRM = "17"
_CANCEL = "6"
_JUST_NOW = timedelta(seconds=2)


def report(context: SessionContext, message: Message) -> None:
    body = message.body
    forbid(body, frozenset(("NoLegs",)))
    kind = body.get("TradeReportType", "0")
    if kind == _CANCEL:
        context.submit("bust_trade", {}, trade=need(body, "TrdMatchID"))
    elif kind != "0":
        raise unsupported("TradeReportType", "must be 0 (submit) or, from an official, 6 (cancel)")
    elif body.get("TradeReportTransType", "0") != "0":
        raise unsupported("TradeReportTransType", "must be 0: a report cannot be changed")
    else:
        _submit(context, message)
    _acknowledge(context, message, {"ExecType": "H" if kind == _CANCEL else "F", "TrdRptStatus": 0})


def refuse(context: SessionContext, message: Message, refusal: Refused) -> None:
    code = 3 if refusal.reason == "not_permitted" else OTHER
    why = {"TradeReportRejectReason": 2 if refusal.is_about_series else code, "Text": refusal.text}
    _acknowledge(context, message, {"ExecType": "8", "TrdRptStatus": 1} | why)


def _submit(context: SessionContext, message: Message) -> None:
    body = message.body
    check_units(body)
    deal = {
        "id": body["TradeReportID"],
        "series": read_series(body),
        "quantity": body["LastQty"],
        "price": body["LastPx"],
        "traded_at": _traded_at(message),
    }
    parties = _parties(body["NoSides"], context.account)
    if context.account in parties.values():
        own, other = ("buy", "sell") if parties["buy"] == context.account else ("sell", "buy")
        context.submit("report_trade", {}, side=own, counterparty=parties[other], **deal)
    else:
        context.submit("record_trade", {}, buyer=parties["buy"], seller=parties["sell"], **deal)


def _parties(sides: list[Fields], sender: str) -> dict[str, str]:
    """The account on each side. A side that names none is the sender's."""
    parties: dict[str, str] = {read_side(side): side.get("Account", sender) for side in sides}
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


def _acknowledge(context: SessionContext, message: Message, answer: Fields) -> None:
    about = {"TradeReportID": message.body["TradeReportID"], "Symbol": echo_symbol(message.body)}
    context.session.reply(message, "TradeCaptureReportAck", about | answer)
