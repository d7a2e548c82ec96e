"""Routes that read the state. The account's audience decides what each shows."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from flexengine.api.best_prices import BestPrices
from flexengine.api.context import Me
from flexengine.api.routes.caller import Caller, Reader
from flexengine.api.routes.responses import json_response, returns, returns_list
from flexengine.contracts.strategies import (
    InstrumentSymbol,
    is_strategy,
    parse_strategy,
    product_code,
)
from flexengine.contracts.symbols import FutureSymbol, ProductCode, SeriesSymbol
from flexengine.core import views
from flexengine.core.events import Trade
from flexengine.core.queries import Queries
from flexengine.core.setup import Name
from flexengine.venue.publishing.audience import Audience

router = APIRouter(prefix="/v1", tags=["state"])

_ALL_LEVELS = 1_000_000

Depth = Annotated[int, Query(ge=1, le=_ALL_LEVELS)]


@router.get("/me", responses=returns(Me))
async def me(caller: Reader) -> Response:
    """Whose token this is."""
    return json_response(caller.context.me(caller.account))


@router.get("/products", responses=returns_list("products", views.ProductView))
async def products(caller: Reader) -> Response:
    """Each product's terms, session, RFQ window and futures."""
    return await answer_list(caller, "products", Queries.products)


@router.get("/listings", responses=returns_list("listings", views.ListingView, "not_found"))
async def listings(caller: Reader, product: ProductCode) -> Response:
    """A product's standard option months, and their strikes."""
    return await answer_list(caller, "listings", lambda view: view.listings(product))


@router.get("/expiries", responses=returns_list("expiries", date, "not_found"))
async def expiries(caller: Reader, future: FutureSymbol) -> Response:
    """The days on which a new flexible series requested today may expire."""
    return await answer_list(caller, "expiries", lambda view: view.expiries(future))


@router.get("/series", responses=returns_list("series", views.SeriesView, "not_found"))
async def all_series(caller: Reader, product: ProductCode | None = None) -> Response:
    """The series in use. A listed one comes into use with its first order."""

    def look(view: Queries) -> list[views.SeriesView]:
        return [view.series(each) for each in announced(caller.audience, view, view.symbols())]

    return await answer_list(caller, "series", look, product=product)


@router.get("/series/{series}", responses=returns(views.SeriesView, "not_found"))
async def one_series(caller: Reader, series: SeriesSymbol) -> Response:
    """One series, in use or not."""
    return json_response((await caller.read(lambda view: view.series(series)))[0])


@router.get(
    "/series/{series}/best-prices", responses=returns_list("best_prices", BestPrices, "not_found")
)
async def best_prices(caller: Reader, series: InstrumentSymbol) -> Response:
    """How the best bid and offer have moved today, sampled since the venue started."""
    _, seq = await caller.read(lambda view: view.book(series, 1))
    return json_response({"best_prices": caller.context.best_prices.of(series), "seq": seq})


@router.get("/books", responses=returns_list("books", views.BookView, "not_found"))
async def books(
    caller: Reader, product: ProductCode | None = None, depth: Depth = _ALL_LEVELS
) -> Response:
    """The book of each series in use, and of each strategy if the caller asks for them."""

    def look(view: Queries) -> list[views.BookView]:
        strategies = [each.series for each in view.strategies()] if caller.strategies else []
        symbols = announced(caller.audience, view, view.symbols() + strategies)
        return [view.book(symbol, depth) for symbol in symbols]

    return await answer_list(caller, "books", look, product=product)


@router.get("/books/{series}", responses=returns(views.BookView, "not_found"))
async def book(caller: Reader, series: InstrumentSymbol, depth: Depth = _ALL_LEVELS) -> Response:
    """The book of one series or strategy."""
    return json_response((await caller.read(lambda view: view.book(series, depth)))[0])


@router.get("/rfqs", responses=returns_list("rfqs", views.RfqView, "not_found"))
async def rfqs(
    caller: Reader,
    account: Name | None = None,
    product: ProductCode | None = None,
    series: InstrumentSymbol | None = None,
) -> Response:
    """Queued RFQs in priority order, and then today's accepted ones."""
    return await answer_list(
        caller, "rfqs", caller.naming(series).audience.rfqs, account, product, series
    )


@router.get("/orders", responses=returns_list("orders", views.OrderView, "not_found"))
async def orders(
    caller: Reader,
    account: Name | None = None,
    product: ProductCode | None = None,
    series: InstrumentSymbol | None = None,
) -> Response:
    """Live orders and quotes."""
    return await answer_list(
        caller, "orders", caller.naming(series).audience.orders, account, product, series
    )


@router.get("/trades", responses=returns_list("trades", Trade, "not_found"))
async def trades(
    caller: Reader, product: ProductCode | None = None, series: SeriesSymbol | None = None
) -> Response:
    """Trades since the last clearing run, less any that were busted."""
    return await answer_list(caller, "trades", caller.audience.trades, None, product, series)


@router.get("/positions", responses=returns_list("positions", views.PositionView))
async def positions(caller: Reader, account: Name | None = None) -> Response:
    """Positions in series and in futures."""
    return await answer_list(caller, "positions", caller.audience.positions, account)


@router.get("/limits", responses=returns_list("limits", views.LimitView))
async def limits(caller: Reader) -> Response:
    """Use of position limits, by owner and future."""
    return await answer_list(caller, "limits", caller.audience.limits)


@router.get("/notices", responses=returns_list("notices", views.NoticeView))
async def notices(caller: Reader, account: Name | None = None) -> Response:
    """Exercise and abandon notices that await a clearing run."""
    return await answer_list(caller, "notices", caller.audience.notices, account)


@router.get("/voice-reports", responses=returns_list("reports", views.ReportView))
async def voice_reports(caller: Reader, account: Name | None = None) -> Response:
    """Reports of voice trades that await the counterparty's."""
    return await answer_list(caller, "reports", caller.audience.reports, account)


@router.get("/accounts", responses=returns_list("accounts", views.AccountView))
async def accounts(caller: Reader) -> Response:
    """Roles, owners, suspensions and protections."""
    return await answer_list(caller, "accounts", caller.audience.accounts)


def announced(audience: Audience, view: Queries, symbols: list[str]) -> list[str]:
    """Leaves out each closed, empty market, which would give away another's RFQ in the queue."""
    if audience.everything:
        return symbols
    known = {*view.active_symbols(), *view.active_strategies()}
    known.update(rfq.series for rfq in audience.with_strategies().rfqs(view))
    strategies = [parse_strategy(each) for each in known if is_strategy(each)]
    known.update(leg.series for strategy in strategies for leg in strategy.legs)
    return [each for each in symbols if each in known or view.book(each, 1).phase != "closed"]


async def answer_list(
    caller: Caller,
    key: str,
    look: Callable[[Queries], Sequence[Any]],
    account: str | None = None,
    product: str | None = None,
    series: str | None = None,
) -> Response:
    """It narrows what the audience has already been shown, so a filter gives nothing away."""

    def checked(view: Queries) -> Sequence[Any]:
        if product:
            # An unknown product is refused, and not taken for a quiet one.
            view.schedule(product)
        return look(view)

    found, seq = await caller.read(checked)
    if account:
        found = [each for each in found if each.account == account]
    if series:
        found = [each for each in found if each.series == series]
    if product:
        found = [each for each in found if product_code(each.series) == product]
    return json_response({key: found, "seq": seq})
