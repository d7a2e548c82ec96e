"""What a series or a strategy is, as a SecurityDefinition or a SecurityList says it."""

from flexengine.contracts.strategies import is_strategy
from flexengine.core.queries import Queries
from flexengine.core.views import SeriesView, StrategyView
from flexengine.fix.codec.decoding import Fields
from flexengine.fix.codec.instruments import instrument_fields

# SecurityTradingStatus (326).
HALTED, RESUMED, READY, NOT_AVAILABLE, PRE_OPEN = 2, 3, 17, 18, 21
# SecurityResponseType (323).
ACCEPTED = 1


def instrument_view(view: Queries, symbol: str) -> SeriesView | StrategyView:
    return view.strategy(symbol) if is_strategy(symbol) else view.series(symbol)


def security_fields(view: Queries, symbol: str) -> Fields:
    found = instrument_view(view, symbol)
    is_standard = found.standard if isinstance(found, SeriesView) else not found.flexible
    return instrument_fields(symbol) | {
        "ContractMultiplier": view.schedule(found.product).product.dollars_per_point,
        "MinTradeVol": found.minimum,
        "Text": "standard" if is_standard else "flexible",
    }


def definition(view: Queries, symbol: str) -> Fields:
    answer = {"SecurityResponseID": symbol, "SecurityResponseType": ACCEPTED}
    return security_fields(view, symbol) | answer
