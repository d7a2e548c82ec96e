"""The trading that goes into a stored folder, as plain data.

A folder ends after a morning, with as much as possible left standing. The afternoon acts on all
of that, so it also shows whether a folder has opened whole.
"""

ACCOUNTS = {
    "official": {"role": "official"},
    "clearing": {"role": "clearing"},
    "fcm": {"role": "member"},
    "ranch": {"owners": ["smith"], "member": "fcm"},
    "feedlot": {"owners": ["smith"]},
    "packer": {},
    "mm1": {"fix": {"comp_id": "MM1"}},
    "mm2": {},
    "mm3": {},
    "fund": {},
    "dormant": {},
}
START = "2027-01-12 08:00"
DAYS = ["2027-01-12", "2027-01-13", "2027-01-14", "2027-01-15"]

AMERICAN = "LEG27-20270127-228.5-C-A"
PUT = "LEG27-20270120-231.25-P-E"
QUEUED = "LEG27-20270120-233.75-C-E"
STANDARD = "LEG27-20270205-230-C-A"
EXPIRING = "LEG27-20270113-229.25-C-E"
LIMITED = "LEG27-20270127-226.25-P-E"
FENCE = "B1:LEG27-20270127-225.5-P-E_S1:LEG27-20270127-235.5-C-E_B0.35:LEG27@230"


def _at(day, time, gives=None):
    return {"at": f"{day}T{time}:00-06:00", "gives": gives}


def _do(by, type, gives, **fields):
    """`gives` is an event that the step must cause, so that no recording is of a mistake."""
    return {"by": by, "command": {"type": type, **fields}, "gives": gives}


def _fix(code, fields, gives):
    return {"fix": code, "fields": f"{fields}|55={AMERICAN}|54=2|60=NOW", "gives": gives}


def _order(by, id, series, side, quantity, price, gives="order_accepted"):
    terms = {"series": series, "side": side, "quantity": quantity, "price": price}
    return _do(by, "place_order", gives, id=id, **terms)


def _rfq(by, id, series, quantity, **more):
    return _do(by, "submit_rfq", "rfq_queued", id=id, series=series, quantity=quantity, **more)


def _accept(account, id):
    return _do("official", "accept_rfq", "rfq_accepted", account=account, id=id)


def _report(by, id, side, counterparty, price, gives="report_accepted"):
    terms = {"series": AMERICAN, "side": side, "quantity": 10, "price": price}
    return _do(by, "report_trade", gives, id=id, counterparty=counterparty, **terms)


def _quote(series, bid, ask, quantity):
    sizes = {"bid_quantity": quantity, "ask_quantity": quantity}
    return {"series": series, "bid": bid, "ask": ask, **sizes}


def opening():
    day = DAYS[0]
    settlement = {"future": "LEG27", "date": "2027-01-11", "price": "230"}
    exemption = {"owner": "smith", "product": "LE", "limit": 7000}
    futures = {"account": "feedlot", "future": "LEG27", "quantity": -12}
    return [
        _do("clearing", "import_settlements", "settlements_imported", settlements=[settlement]),
        _do("clearing", "grant_exemption", "exemption_granted", **exemption),
        _do("clearing", "set_futures_position", "futures_position_set", **futures),
        _do("dormant", "set_cancel_on_disconnect", "cancel_on_disconnect_set", enabled=True),
        _do("official", "suspend_account", "account_suspended", account="dormant", note="Añejo"),
        _at(day, "08:45"),
        _rfq("packer", "short-dated", EXPIRING, 10, side="buy", price="1"),
        _accept("packer", "short-dated"),
        _order("feedlot", "short-dated", EXPIRING, "sell", 10, "1"),
        _at(day, "08:50", "trade"),
    ]


def morning(day):
    protection = {"product": "LE", "window_seconds": "3600", "max_quantity": 45}
    quotes = [_quote(AMERICAN, "2.3", "2.6", 30), _quote(STANDARD, "3", "3.2", 5)]
    resting = {"in_place": True, **_quote(STANDARD, "2.8", "3.4", 10)}
    notice = {"account": "ranch", "series": AMERICAN, "quantity": 15}
    return [
        _at(day, "09:00"),
        _do("mm2", "set_protection", "protection_set", **protection),
        _rfq("ranch", "hedge", AMERICAN, 40, side="buy", price="2.55"),
        _accept("ranch", "hedge"),
        _fix("D", f"11=first {day}|38=20|40=2|44=2.5", "order_accepted"),
        _do("mm2", "place_quote", "order_accepted", id="q", **_quote(AMERICAN, "2.3", "2.5", 20)),
        _rfq("fund", "fence", FENCE, 20, side="buy", limit="0.2"),
        _accept("fund", "fence"),
        _order("mm3", "fence", FENCE, "sell", 30, "-0.1"),
        _at(day, "09:05", "strategy_trade"),
        _do("mm2", "mass_quote", "order_accepted", id="mass", quotes=quotes),
        _order("ranch", "lift", AMERICAN, "buy", 10, "2.6", "trade"),
        _order("ranch", "small", STANDARD, "buy", 1, "2.51", "rejected"),
        _order("feedlot", "ahead", AMERICAN, "sell", 10, "2.7"),
        _fix("D", f"11=offer {day}|38=30|40=2|44=2.8", "order_accepted"),
        _fix("G", f"41=offer {day}|11=better {day}|38=30|40=2|44=2.7", "order_amended"),
        _report("ranch", "voice", "buy", "packer", "2.5"),
        _report("packer", "voice", "sell", "ranch", "2.5", "trade"),
        _report("ranch", "waiting", "buy", "packer", "2.55"),
        _do("fcm", "exercise", "notice_accepted", id="early", **notice),
        _do("official", "halt", "halted", product="HE", note="A drill"),
        _rfq("feedlot", "floor", PUT, 20, side="buy", price="3"),
        _accept("feedlot", "floor"),
        _order("packer", "response", PUT, "sell", 30, "2.9"),
        _rfq("fund", "private", LIMITED, 25, side="buy", limit="1.5", all_or_none=True),
        _accept("fund", "private"),
        _order("mm3", "cheap", LIMITED, "sell", 20, "1.2"),
        _order("mm3", "dear", LIMITED, "sell", 20, "1.3"),
        _do("mm3", "place_quote", "order_accepted", id="resting", **resting),
        _rfq("ranch", "queued first", QUEUED, 10),
        _rfq("packer", "queued second", QUEUED, 10),
        _at(day, "09:07"),
    ]


def afternoon(day):
    moved = {"in_place": True, **_quote(STANDARD, "2.8", "3.3", 10)}
    supplied = {"series": AMERICAN, "price": "3.5"}
    return [
        _do("official", "accept_rfq", "rejected", account="packer", id="queued second"),
        _accept("ranch", "queued first"),
        _order("dormant", "suspended", STANDARD, "buy", 1, "3", "rejected"),
        _order("ranch", "sweep", AMERICAN, "buy", 20, "2.6", "protection_tripped"),
        _order("packer", "in turn", AMERICAN, "buy", 20, "2.7", "trade"),
        _fix("F", f"41=better {day}|11=pull {day}", "order_cancelled"),
        _report("packer", "waiting", "sell", "ranch", "2.55", "trade"),
        _do("official", "resume", "resumed", product="HE"),
        _do("mm2", "reset_protection", "protection_reset", product="LE"),
        _order("fund", "more", FENCE, "buy", 10, "-0.1", "strategy_trade"),
        _do("mm3", "place_quote", "order_amended", id="moved", **moved),
        _at(day, "09:10", "trade"),
        _at(day, "14:00", "order_cancelled"),
        _do("clearing", "set_settlement", "settlement_set", future="LEG27", price="230.5"),
        _do("clearing", "set_option_settlement", "option_settlement_set", **supplied),
        _at(day, "21:00", "assigned"),
    ]


def expiry_day():
    return [
        _at(DAYS[1], "14:00"),
        _do("clearing", "set_settlement", "settlement_set", future="LEG27", price="230.25"),
        _at(DAYS[1], "21:00", "exercised"),
    ]
