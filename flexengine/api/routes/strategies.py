"""Strategies in use, and their fills. To call one of these routes is to ask to see strategies."""

from fastapi import APIRouter, Response

from flexengine.api.routes.caller import Reader
from flexengine.api.routes.market import announced, answer_list
from flexengine.api.routes.responses import json_response, returns, returns_list
from flexengine.contracts.strategies import InstrumentSymbol
from flexengine.contracts.symbols import ProductCode
from flexengine.core.events import StrategyTrade
from flexengine.core.queries import Queries
from flexengine.core.views import StrategyView

router = APIRouter(prefix="/v1", tags=["state"])


@router.get("/strategies", responses=returns_list("strategies", StrategyView, "not_found"))
async def all_strategies(caller: Reader, product: ProductCode | None = None) -> Response:
    """The strategies in use today."""

    def look(view: Queries) -> list[StrategyView]:
        in_use = {each.series: each for each in view.strategies()}
        return [in_use[symbol] for symbol in announced(caller.audience, view, list(in_use))]

    return await answer_list(caller, "strategies", look, product=product)


@router.get("/strategies/{series}", responses=returns(StrategyView, "not_found"))
async def one_strategy(caller: Reader, series: InstrumentSymbol) -> Response:
    """One strategy, in use or not, with its legs and its minimum."""
    return json_response((await caller.read(lambda view: view.strategy(series)))[0])


@router.get(
    "/strategy-trades", responses=returns_list("strategy_trades", StrategyTrade, "not_found")
)
async def strategy_trades(
    caller: Reader, product: ProductCode | None = None, series: InstrumentSymbol | None = None
) -> Response:
    """Fills of strategies since the last clearing run, less any that were busted."""
    look = caller.audience.with_strategies().strategy_trades
    return await answer_list(caller, "strategy_trades", look, None, product, series)
