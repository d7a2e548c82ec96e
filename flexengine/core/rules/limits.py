"""Position limits (rules 01.F to 01.H), checked in constant time from running totals."""

from decimal import Decimal

from flexengine.contracts.prices import plain
from flexengine.core.commands import GrantExemption, SetFuturesPosition
from flexengine.core.events import ExemptionGranted, FuturesPositionSet, LimitBreached
from flexengine.core.refusal import Refusal
from flexengine.core.rules.access import find_trader
from flexengine.core.rules.risk import risk_factor
from flexengine.core.rules.terms import find_future, find_pit
from flexengine.core.state.accounts import ONE_FUTURE, Account, Exposure, Holding
from flexengine.core.state.floor import Floor
from flexengine.core.state.pit import Pit
from flexengine.core.state.underlying import Underlying
from flexengine.inputs.problems import shorten, suggest


def in_futures(parts: int) -> Decimal:
    return plain(Decimal(parts) / ONE_FUTURE)


def check_limit(holding: Holding, sign: int, quantity: int, other_parts: int = 0) -> None:
    """`quantity` is net of whatever it replaces. `other_parts` come with it, in other series."""
    series = holding.series
    parts = quantity * series.factor + other_parts
    long = sign == series.direction
    for exposure in holding.exposures:
        if long:
            room = exposure.limit - exposure.net - exposure.working_long
        else:
            room = exposure.limit + exposure.net - exposure.working_short
        if parts > room:
            raise _no_room(holding, exposure, long, parts, max(room, 0))


def _no_room(holding: Holding, exposure: Exposure, long: bool, parts: int, room: int) -> Refusal:
    series = holding.series
    return Refusal(
        "position_limit",
        f"the limit in {series.underlying.symbol} is {exposure.limit // ONE_FUTURE:,} futures "
        f"equivalents {'long' if long else 'short'}; with positions and working "
        f"orders there is room for {in_futures(room):f}, and this adds {in_futures(parts):f} "
        f"at a risk factor of {in_futures(series.factor):f}",
        series.pit.product.limits.rule,
        "quantity",
    )


def review_holding(floor: Floor, holding: Holding) -> None:
    for exposure in holding.exposures:
        _review(floor, holding.series.underlying, exposure)


def review_pit(floor: Floor, pit: Pit) -> None:
    """Brings every limit up to date, and raises each breach that is new."""
    for underlying in pit.all_underlyings():
        underlying.limit = pit.limit(underlying.future, floor.now)
        review_future(floor, underlying)


def review_future(floor: Floor, underlying: Underlying) -> None:
    for owner in sorted(underlying.exposures):
        exposure = underlying.exposures[owner]
        exposure.limit = underlying.limit_of(owner)
        _review(floor, underlying, exposure)


def _review(floor: Floor, underlying: Underlying, exposure: Exposure) -> None:
    breach = exposure.side_over_limit()
    if breach and breach != exposure.breach:
        limit, net = exposure.limit // ONE_FUTURE, in_futures(exposure.net)
        floor.emit(
            LimitBreached(
                floor.next_seq(), floor.now, exposure.owner, underlying.symbol, limit, net
            )
        )
    exposure.breach = breach


def refresh_factors(floor: Floor, pit: Pit) -> None:
    for series in pit.series.values():
        series.set_factor(risk_factor(series, floor.today))


def recount(floor: Floor, pit: Pit) -> None:
    """Builds the totals afresh, for when accounts have changed owners."""
    for underlying in pit.underlyings.values():
        for exposure in underlying.exposures.values():
            exposure.net = exposure.working_long = exposure.working_short = 0
        for name, position in underlying.positions.items():
            for exposure in underlying.exposures_of(floor.accounts[name]):
                exposure.net += position * ONE_FUTURE
    for series in pit.series.values():
        for holding in series.holdings.values():
            holding.exposures = series.underlying.exposures_of(holding.account)
            holding.weigh(1)


def set_futures_position(floor: Floor, _: Account, command: SetFuturesPosition) -> None:
    account = find_trader(floor, command.account, "account")
    underlying = find_future(floor, command.future)
    underlying.move(account, command.quantity - underlying.positions.get(account.name, 0))
    floor.emit(
        FuturesPositionSet(
            floor.next_seq(), floor.now, account.name, underlying.symbol, command.quantity
        )
    )
    review_future(floor, underlying)


def grant_exemption(floor: Floor, _: Account, command: GrantExemption) -> None:
    pit = find_pit(floor, command.product)
    traders = [account for account in floor.accounts.values() if account.role == "trader"]
    owners = {owner for account in traders for owner in account.owners()}
    if command.owner not in owners:
        message = f"'{shorten(command.owner)}' owns no account; {suggest(command.owner, owners)}"
        raise Refusal("unknown_account", message, field="owner")
    pit.exemptions[command.owner] = command.limit
    floor.emit(
        ExemptionGranted(floor.next_seq(), floor.now, command.owner, pit.code, command.limit)
    )
    review_pit(floor, pit)
