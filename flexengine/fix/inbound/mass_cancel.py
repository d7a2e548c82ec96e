"""Cancelling all of an account's orders or quotes in the instruments that a request chooses."""

from flexengine.core.events import OrderCancelled
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.filters import InstrumentFilter
from flexengine.fix.codec.refusals import Refused, forbid, unsupported
from flexengine.fix.inbound.request import Request

# MassCancelRequestType (530).
_FOR_SECURITY, _FOR_UNDERLYING, _ALL = "1", "2", "7"
_NOT_SUPPORTED = "0"
# PartyRole (452): those that would single out one customer within an account.
_WITHIN_AN_ACCOUNT = frozenset(("3", "24", "38"))


def cancel_orders(request: Request) -> None:
    body = request.body
    kind = body["MassCancelRequestType"]
    if kind not in (_FOR_SECURITY, _FOR_UNDERLYING, _ALL):
        raise unsupported("MassCancelRequestType", "must be 1 (series), 2 (underlying) or 7 (all)")
    forbid(body, frozenset(("Side",)))
    if kind == _FOR_SECURITY:
        request.read_instrument(body)
    [wanted] = request.read_filters([body])
    if kind == _FOR_UNDERLYING and not wanted.named("symbol", "future", "product"):
        raise Refused("invalid", "UnderlyingSymbol (311) is required")
    count = cancel_matching(request, [wanted], quotes_only=False)
    _answer(request, {"MassCancelResponse": kind, "TotalAffectedOrders": count})


def refuse(request: Request, refusal: Refused) -> None:
    kind = request.body["MassCancelRequestType"]
    code = _NOT_SUPPORTED if refusal.reason == "unsupported" else None
    if refusal.is_about_series:
        code = _FOR_SECURITY if kind == _FOR_SECURITY else _FOR_UNDERLYING
    _answer(
        request, {"MassCancelResponse": 0, "MassCancelRejectReason": code, "Text": refusal.text}
    )


def cancel_matching(request: Request, filters: list[InstrumentFilter], quotes_only: bool) -> int:
    """Returns how many orders and sides of quotes were cancelled."""
    check_no_party_filter(request)
    if not request.sees_account:
        raise Refused("not_permitted", "this session may not act for that Account (1)")
    count = 0
    for scope in _scopes(request, filters):
        try:
            events = request.submit("cancel_all", quotes_only=quotes_only, **scope)
        except Refused as refusal:
            if not count:
                raise
            message = f"{refusal.message}; {count} were cancelled first, and the rest are live"
            raise Refused(refusal.reason, message) from None
        count += sum(type(event) is OrderCancelled for event in events)
    return count


def check_no_party_filter(request: Request) -> None:
    """The venue does not know which of a firm's customers an order is for."""
    for party in request.body.get("NoPartyIDs", ()):
        if party.get("PartyRole") in _WITHIN_AN_ACCOUNT and party["PartyID"] != request.account:
            raise unsupported("PartyID", "cannot choose among an account's orders; leave it out")


def _scopes(request: Request, filters: list[InstrumentFilter]) -> list[dict[str, str]]:
    """The fields of each `cancel_all` command, which takes one instrument or one product."""
    if not all(each.conditions for each in filters):
        return [{}]
    scopes: list[dict[str, str]] = []
    others = []
    for each in filters:
        if len(each.conditions) == 1 and each.named("product"):
            scopes.append({"product": each.named("product")[0]})
        elif len(each.conditions) == 1 and each.named("symbol"):
            scopes.append({"series": each.named("symbol")[0]})
        else:
            others.append(each)
    for symbol in _working_in(request) if others else ():
        if any(each.matches(symbol) for each in others):
            scopes.append({"series": symbol})
    return scopes


def _working_in(request: Request) -> list[str]:
    """The instruments in which the account has an order, or an RFQ that may have a limit."""
    view, account = request.view, request.account
    requested = {rfq.series for rfq in view.rfqs() if rfq.account == account}
    return sorted(requested.union(order.series for order in view.orders(account)))


def _answer(request: Request, answer: Fields) -> None:
    about = {name: request.body[name] for name in ("ClOrdID", "MassCancelRequestType")}
    request.reply("OrderMassCancelReport", about | answer | {"OrderID": "NONE"})
