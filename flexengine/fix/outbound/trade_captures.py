"""A fill as a TradeCaptureReport: for drop copies, and for a party that had no order in it."""

from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import traded_fields
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import SIDE_CODES
from flexengine.fix.outbound.fills import Fill
from flexengine.venue.publishing.audience import Audience

# ExecType (150).
TRADE, TRADE_CANCEL = "F", "H"


def trade_capture(fill: Fill, audience: Audience) -> Fields:
    """It has only the sides that the audience may see."""
    # An audience that has not asked for strategies knows nothing of a strategy's order.
    hides_strategy = fill.link is not None and not audience.strategies
    sides = [
        {
            "Side": SIDE_CODES[party.side],
            "OrderID": "NONE" if hides_strategy else party.order or "NONE",
            "ClOrdID": party.id,
            "Account": party.account,
            "GrossTradeAmt": fill.premium,
        }
        for party in fill.parties
        if audience.sees(party.account)
    ]
    report = traded_fields(fill.symbol) | {
        "TradeReportID": fill.name,
        "TradeReportTransType": 0,
        "ExecType": TRADE,
        "TrdMatchID": fill.trade,
        "PreviouslyReported": False,
        "LastQty": fill.quantity,
        "LastPx": fill.price,
        "TradeDate": f"{fill.busted_trade_time or fill.time:%Y%m%d}",
        "TransactTime": format_time(fill.time),
        "MatchStatus": "0",
        "NoSides": sides,
    }
    if fill.link is not None and audience.strategies:
        report |= {"MultiLegReportingType": fill.reporting_type, "TradeLinkID": fill.link}
    if fill.busted_trade_time:
        report |= {
            "TradeReportID": f"X{fill.name}",
            "TradeReportRefID": fill.name,
            "TradeReportTransType": 1,
            "ExecType": TRADE_CANCEL,
        }
    return report
