"""Takes the venue, the bot and the made-up participants through one day after another."""

from collections import Counter
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal, localcontext
from functools import partial

from flexengine.backtest.accounts import Accounts
from flexengine.backtest.history import PriceDay
from flexengine.backtest.lockstep import LockstepClient
from flexengine.backtest.participants import DECIDES_AFTER, Participants, Plan
from flexengine.backtest.result import DayResult
from flexengine.client.symbols import product_of
from flexengine.contracts.prices import EXACT
from flexengine.contracts.symbols import parse_future
from flexengine.contracts.times import at
from flexengine.core.commands import ImportSettlements
from flexengine.core.events import Rejected, RfqAccepted, StrategyTrade, Trade
from flexengine.core.queries import Queries
from flexengine.core.refusal import Refusal
from flexengine.inputs.problems import InputError
from flexengine.venue.venue import Venue

BOT = "bot"
CLEARING = "clearing"
# After every close, and before the exercise deadline.
SETTLEMENT_TIME = time(16)
_AFTER_CLEARING = time(23)
_MOST_TURNS = 200
_CENT = Decimal("0.01")


async def publish(venue: Venue, day: PriceDay) -> None:
    # Real prices do sometimes move by more than the safeguards expect.
    rows = ImportSettlements(
        settlements=tuple(day.settlements), options=tuple(day.options), confirm=True
    )
    for event in (await venue.submit(CLEARING, [rows])).events:
        if isinstance(event, Rejected):
            raise InputError(f"the venue refused the prices of {day.date}: {event.message}")


class TradingDays:
    """The venue is given each day's prices only after that day's close."""

    def __init__(self, venue: Venue, client: LockstepClient, seed: int, first: PriceDay) -> None:
        self._venue = venue
        self._client = client
        self._participants = Participants(venue, seed)
        self._accounts = Accounts(BOT, venue.engine.setup)
        self._settlements = {row.future: row.price for row in first.settlements}
        self._total_profit = self._highest = Decimal("0.00")

    async def trade(self, day: PriceDay) -> DayResult:
        await self._go_to(at(day.date))
        futures = {row.future for row in day.settlements} - day.carried
        asked = []
        for plan in await self._participants.plans(day.date, futures):
            await self._go_to(plan.at)
            if await self._participants.ask(plan):
                asked.append(plan)
                await self._bots_turn()
                await self._go_to(plan.at + DECIDES_AFTER)
                await self._participants.decide(plan)
                await self._bots_turn()
        await self._go_to(at(day.date, SETTLEMENT_TIME))
        outcomes = await self._venue.read(lambda view: _outcomes(view, asked))
        await publish(self._venue, day)
        self._settlements |= {row.future: row.price for row in day.settlements}
        await self._bots_turn()
        await self._go_to(at(day.date, _AFTER_CLEARING))
        return await self._venue.read(lambda view: self._close_books(view, day, outcomes))

    async def _go_to(self, moment: datetime) -> None:
        """The clock stops at each timer on the way, for the bot to respond."""
        venue = self._venue
        while (due := await venue.next_due()) <= moment:
            await venue.advance(_span(venue.now(), due))
            await self._bots_turn()
        await venue.advance(_span(venue.now(), moment))

    async def _bots_turn(self) -> None:
        """The rivals respond to the bot's own RFQs, and the bot then has another turn."""
        for _ in range(_MOST_TURNS):
            seen = await self._client.catch_up()
            await self._venue.read(partial(self._accounts.record, seen=seen))
            asked = [e for e in seen if isinstance(e, RfqAccepted) and e.account == BOT]
            if not asked:
                return
            for rfq in asked:
                await self._participants.respond_to_bot(rfq)
        raise self._client.failure(f"it was still sending RFQs after {_MOST_TURNS} turns")

    def _close_books(self, view: Queries, day: PriceDay, outcomes: Counter[str]) -> DayResult:
        with localcontext(EXACT):
            total = self._accounts.worth(view, self._settlements).quantize(_CENT)
            profit, self._total_profit = total - self._total_profit, total
            self._highest = max(self._highest, total)
            trading = self._accounts.end_day()
            held = view.positions(BOT)
            delta = sum((each.quantity * _delta(view, each.symbol) for each in held), Decimal(0))
            return DayResult(
                date=day.date,
                profit=profit,
                total_profit=total,
                drawdown=self._highest - total,
                edge=+trading.edge.quantize(_CENT),
                trades=trading.trades,
                contracts=trading.contracts,
                rfqs_won=outcomes["won"],
                rfqs_lost=outcomes["lost"],
                rfqs_unfilled=outcomes["unfilled"],
                options_held=sum(abs(each.quantity) for each in held if "-" in each.symbol),
                futures_held=sum(abs(each.quantity) for each in held if "-" not in each.symbol),
                delta=+delta.quantize(_CENT),
                prices=_nearest_prices(day),
            )


def _span(start: datetime, end: datetime) -> timedelta:
    """Two times in one zone subtract as on a wall clock, which is an hour out twice a year."""
    return max(end.astimezone(UTC) - start.astimezone(UTC), timedelta())


def _outcomes(view: Queries, asked: list[Plan]) -> Counter[str]:
    outcomes: dict[tuple[str | None, str | None], str]
    outcomes = {(plan.customer, plan.id): "unfilled" for plan in asked}
    fills: list[Trade | StrategyTrade] = [*view.trades(), *view.strategy_trades()]
    for fill in fills:
        for rfq in ((fill.buyer, fill.buy_id), (fill.seller, fill.sell_id)):
            if rfq in outcomes and outcomes[rfq] != "won":
                outcomes[rfq] = "won" if BOT in (fill.buyer, fill.seller) else "lost"
    return Counter(outcomes.values())


def _delta(view: Queries, symbol: str) -> Decimal:
    try:
        return view.value(symbol).delta if "-" in symbol else Decimal(1)
    except Refusal:
        # The bot has traded an option on a future that has no price.
        return Decimal(0)


def _nearest_prices(day: PriceDay) -> dict[str, Decimal]:
    prices: dict[str, Decimal] = {}
    for row in sorted(day.settlements, key=lambda row: parse_future(row.future)):
        prices.setdefault(product_of(row.future), row.price)
    return prices
