"""Model values: of a series or strategy, of a smile, and of an account's positions."""

from contextlib import suppress
from decimal import Decimal, localcontext
from functools import partial
from typing import NamedTuple

from fastapi import APIRouter, Response

from flexengine.api.routes.caller import Caller, Reader
from flexengine.api.routes.responses import json_response, returns, returns_list
from flexengine.contracts.prices import EXACT, plain
from flexengine.contracts.product import Day
from flexengine.contracts.strategies import InstrumentSymbol
from flexengine.contracts.symbols import FutureSymbol
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.core.setup import Name
from flexengine.core.views import SmileView, ValuedPosition, ValueView
from flexengine.files.statements import PositionAtCost, Statements, is_future, shown_cost

router = APIRouter(prefix="/v1", tags=["values"])

# Trading waits while this many series are valued.
_VALUED_AT_ONCE = 20
_CENT = Decimal("0.01")


class _Held(NamedTuple):
    account: str
    symbol: str
    holding: PositionAtCost
    mark: Decimal | None
    dollars_per_point: Decimal


class _Valuation(NamedTuple):
    """Of one contract."""

    value: Decimal | None = None
    delta: Decimal | None = None
    may_exercise: bool = False
    may_abandon: bool = False


@router.get("/values/{series}", responses=returns(ValueView, "not_found"))
async def value(caller: Reader, series: InstrumentSymbol) -> Response:
    """What any lawful series or strategy is worth now, its Greeks, and what they rest on."""
    return json_response((await caller.read(lambda view: view.value(series)))[0])


@router.get("/smile", responses=returns(SmileView, "not_found"))
async def smile(caller: Reader, future: FutureSymbol, expiry: Day) -> Response:
    """The volatility, by strike, of one future's options with one expiry."""
    return json_response((await caller.read(lambda view: view.smile(future, expiry)))[0])


@router.get("/valued-positions", responses=returns_list("valued_positions", ValuedPosition))
async def valued_positions(caller: Reader, account: Name | None = None) -> Response:
    """Positions with their average cost, latest mark, value now, profit and delta."""
    seq, held = caller.venue.seq, await _held(caller, account)
    symbols = sorted({each.symbol for each in held})
    valuations: dict[str, _Valuation] = {}
    if any(map(is_future, symbols)):
        valuations, _ = await caller.read(_value_futures)
    series = [symbol for symbol in symbols if not is_future(symbol)]
    for start in range(0, len(series), _VALUED_AT_ONCE):
        look = partial(_value_series, series[start : start + _VALUED_AT_ONCE])
        valuations |= (await caller.read(look))[0]
    with localcontext(EXACT):
        rows = [_row(each, valuations.get(each.symbol) or _not_trading(each)) for each in held]
    return json_response({"valued_positions": rows, "seq": seq})


async def _held(caller: Caller, account: str | None) -> list[_Held]:
    audience, today = caller.audience, caller.venue.now().date()
    accounts = None if audience.everything else audience.names
    if account is not None:
        accounts = frozenset(filter(audience.sees, [account]))

    def look(statements: Statements) -> list[_Held]:
        found = []
        for (name, symbol), holding in statements.holdings(accounts).items():
            mark = statements.prices.published(symbol, today)
            multiplier = statements.dollars(symbol, Decimal(1))
            found.append(_Held(name, symbol, holding, mark.price if mark else None, multiplier))
        return found

    return await caller.context.statements.read(today, today, look)


def _value_futures(view: Queries) -> dict[str, _Valuation]:
    futures = [each for product in view.products() for each in product.futures]
    return {each.future: _Valuation(each.price, Decimal(1)) for each in futures}


def _value_series(symbols: list[str], view: Queries) -> dict[str, _Valuation]:
    found = {}
    for symbol in symbols:
        # It may have just expired, or its future may have no price yet.
        with suppress(Refusal):
            terms = view.series(symbol)
            found[symbol] = _Valuation(None, None, terms.may_exercise, terms.may_abandon)
            model = view.value(symbol)
            found[symbol] = found[symbol]._replace(value=model.value, delta=model.delta)
    return found


def _not_trading(held: _Held) -> _Valuation:
    """A future is held for some days after its last, at its latest settlement."""
    return _Valuation(held.mark, Decimal(1)) if is_future(held.symbol) else _Valuation()


def _row(held: _Held, valuation: _Valuation) -> ValuedPosition:
    quantity, cost = held.holding
    profit = None
    if valuation.value is not None and cost is not None:
        profit = +((valuation.value - cost) * quantity * held.dollars_per_point).quantize(_CENT)
    return ValuedPosition(
        account=held.account,
        symbol=held.symbol,
        quantity=quantity,
        average_cost=shown_cost(held.holding),
        mark=held.mark,
        value=valuation.value,
        profit=profit,
        delta=None if valuation.delta is None else plain(valuation.delta * quantity),
        may_exercise=valuation.may_exercise and quantity > 0,
        may_abandon=valuation.may_abandon and quantity > 0,
    )
