"""Keeps the owners' exposures right when a risk factor, or an account's owners, change."""

from flexengine.core.instruments.series import ONE_FUTURE
from flexengine.core.risk.risk_factors import risk_factor
from flexengine.core.risk.working_exposure import limit_charges
from flexengine.core.trading.market import Market, SeriesMarket
from flexengine.core.trading.state import EngineState, MarketSegment


def refresh_factors(state: EngineState, segment: MarketSegment) -> None:
    for market in segment.series.values():
        refresh_factor(state, market)


def refresh_factor(state: EngineState, market: SeriesMarket) -> None:
    factor = risk_factor(state, market.series)
    if factor != market.series.factor:
        _add_to_exposure(market, -1)
        market.series.factor = factor
        for each in _markets_of(market):
            each.instrument.refresh()
        _add_to_exposure(market, 1)


def _add_to_exposure(market: SeriesMarket, times: int) -> None:
    for position in market.positions.by_account.values():
        position.add_to_exposure(times * position.quantity)
    for each in _markets_of(market):
        for working in each.working.values():
            working.add_to_exposure(times)


def _markets_of(series: SeriesMarket) -> list[Market]:
    return [series, *series.strategies.values()]


def recount(state: EngineState, segment: MarketSegment) -> None:
    """Builds the totals afresh, for when accounts have changed owners."""
    for future in segment.ledger.futures.values():
        for exposure in future.exposures.values():
            exposure.net = exposure.working_long = exposure.working_short = 0
        for name, quantity in future.quantities.items():
            for exposure in future.exposures_of(state.accounts[name]):
                exposure.net += quantity * ONE_FUTURE
    for series in segment.series.values():
        for position in series.positions.by_account.values():
            position.set_exposures(series.positions.future.exposures_of(position.account))
            position.add_to_exposure(position.quantity)
    for market in segment.all_markets():
        for working in market.working.values():
            working.set_charges(limit_charges(segment.ledger, working.account, market.instrument))
            working.add_to_exposure(1)
