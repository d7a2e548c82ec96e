"""A trade as a TradeCaptureReport: for drop copies, and for a party that had no order in it."""

from flexengine.core.commands import Side
from flexengine.core.events import Trade, TradeBusted
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.timestamps import format_time
from flexengine.fix.codec.values import SIDE_CODES

# ExecType (150).
TRADE, TRADE_CANCEL = "F", "H"


def trade_capture(trade: Trade | TradeBusted) -> Fields:
    """From the trade as one audience sees it: a side with no name is left out."""
    parties: list[tuple[Side, str | None, str | None, int | None]] = [
        ("buy", trade.buyer, trade.buy_id, trade.buy_order),
        ("sell", trade.seller, trade.sell_id, trade.sell_order),
    ]
    sides = [
        {
            "Side": SIDE_CODES[side],
            "OrderID": order or "NONE",
            "ClOrdID": name,
            "Account": account,
            "GrossTradeAmt": trade.premium,
        }
        for side, account, name, order in parties
        if account
    ]
    report = {
        "TradeReportID": f"T{trade.trade}",
        "TradeReportTransType": 0,
        "ExecType": TRADE,
        "TrdMatchID": trade.trade,
        "PreviouslyReported": False,
        "Symbol": trade.series,
        "LastQty": trade.quantity,
        "LastPx": trade.price,
        "TradeDate": f"{trade.time:%Y%m%d}",
        "TransactTime": format_time(trade.time),
        "MatchStatus": "0",
        "NoSides": sides,
    }
    if isinstance(trade, Trade):
        return report
    return report | {
        "TradeReportID": f"XT{trade.trade}",
        "TradeReportRefID": f"T{trade.trade}",
        "TradeReportTransType": 1,
        "ExecType": TRADE_CANCEL,
        "TradeDate": f"{trade.traded_at:%Y%m%d}",
    }
