"""Starts a venue for a back-test, runs its days, and adds up the result."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from datetime import date
from decimal import Decimal, localcontext
from inspect import signature
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from flexengine.backtest.days import BOT, CLEARING, SETTLEMENT_TIME, TradingDays, publish
from flexengine.backtest.history import History, made_up_history, read_files
from flexengine.backtest.lockstep import Bot, LockstepClient
from flexengine.backtest.participants import CUSTOMERS, RIVALS
from flexengine.backtest.result import BacktestResult, DayResult
from flexengine.client import Client, MarketMaker
from flexengine.contracts.prices import EXACT
from flexengine.contracts.times import at
from flexengine.files.settlements import DateOrder
from flexengine.inputs.problems import InputError
from flexengine.server import Server
from flexengine.venue.settings import VenueSettings
from flexengine.venue.tokens import hash_token, new_token

MAX_DAYS = 2_520
MADE_UP_DAYS = 60
# The reference bot's `max_delta` in a back-test.
MAX_DELTA = 50

# A report has a limit on its rows, so a long run's statements are fetched in parts.
_DAYS_A_STATEMENT = 130
# Limits in real seconds would make a result depend on the machine's speed.
_LIMITS = {
    "commands_per_second": 1_000_000,
    "reads_per_second": 1_000_000,
    "heartbeat_seconds": 3_600,
    "silence_seconds": 3_600,
}

File = str | PathLike[str]


def backtest(
    bot: Bot | None = None,
    *,
    prices: File | Sequence[File] = (),
    seed: int = 1,
    days: int | None = None,
    strategies: bool | None = None,
    product: str | None = None,
    contract: str | None = None,
    date_order: DateOrder | None = None,
    progress: Callable[[int, int], object] | None = None,
    timeout_seconds: float = 30,
) -> BacktestResult:
    """Runs `bot(client)`, or else the reference market maker, through daily prices.

    `prices` are settlement files, of which `days` takes only the first so many trading days. With
    no files the prices are made up. `product`, `contract` and `date_order` say what a file does
    not. With `strategies` the bot's client sees strategies, as the reference maker's does by
    default. `progress` is called with the days done and the days in all. Raises InputError for bad
    input, and BotFailed if the bot raises or takes over `timeout_seconds` to deal with an update.
    """
    run = backtest_async(
        bot,
        prices=prices,
        seed=seed,
        days=days,
        strategies=strategies,
        product=product,
        contract=contract,
        date_order=date_order,
        progress=progress,
        timeout_seconds=timeout_seconds,
    )
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        run.close()
        raise InputError("an event loop is running, as in a notebook: await backtest_async(...)")
    return asyncio.run(run)


async def backtest_async(
    bot: Bot | None = None,
    *,
    prices: File | Sequence[File] = (),
    seed: int = 1,
    days: int | None = None,
    strategies: bool | None = None,
    product: str | None = None,
    contract: str | None = None,
    date_order: DateOrder | None = None,
    progress: Callable[[int, int], object] | None = None,
    timeout_seconds: float = 30,
) -> BacktestResult:
    """`backtest`, for where an event loop is already running."""
    bot = bot or MarketMaker(max_delta=MAX_DELTA).run
    _check_bot(bot)
    if days is not None and not 1 <= days <= MAX_DAYS:
        raise InputError(f"days: should be from 1 to {MAX_DAYS:,}, not {days}")
    maker = getattr(bot, "__self__", None)
    token = new_token()
    settings = _settings(token, seed)
    paths = [Path(each) for each in ([prices] if isinstance(prices, str | PathLike) else prices)]
    setup, product = settings.venue_setup(), product and product.upper()
    if paths:
        history = read_files(
            setup, paths, product=product, contract=contract, date_order=date_order
        )
    else:
        history = made_up_history(setup, product or "LE", days or MADE_UP_DAYS, seed)
    first, *rest = history.days[: days and days + 1]
    async with AsyncExitStack() as stack:
        server = Server(
            settings,
            data=Path(stack.enter_context(TemporaryDirectory(prefix="flexengine-backtest-"))),
            start=at(first.date, SETTLEMENT_TIME),
            paused=True,
            products=history.products,
            durable=False,
        )
        await stack.enter_async_context(server)
        await publish(server.venue, first)
        client = LockstepClient(
            server.url,
            token,
            strategies=isinstance(maker, MarketMaker) if strategies is None else strategies,
            timeout_seconds=timeout_seconds,
        )
        await stack.enter_async_context(client)
        stack.push_async_callback(client.stop)
        client.start(bot)
        trading, results = TradingDays(server.venue, client, seed, first), list[DayResult]()
        for day in rest:
            results.append(await trading.trade(day))
            if progress is not None:
                progress(len(results), len(rest))
        stated = await _stated_profits(client, [day.date for day in results])
        return _result(_name(bot), seed, paths, history, client, results, stated)


def _check_bot(bot: Bot) -> None:
    try:
        signature(bot).bind("client")
    except (TypeError, ValueError):
        raise InputError(f"bot: {_name(bot)} should take one argument, the client") from None


def _settings(token: str, seed: int) -> VenueSettings:
    accounts: dict[str, Any] = {name: {} for name in (*CUSTOMERS, *RIVALS)}
    accounts |= {BOT: {"token_sha256": hash_token(token)}, CLEARING: {"role": "clearing"}}
    return VenueSettings.model_validate(
        {"seed": seed, "safeguards": True, "limits": _LIMITS, "accounts": accounts}
    )


def _name(bot: Bot) -> str:
    maker = getattr(bot, "__self__", None)
    if isinstance(maker, MarketMaker):
        return "the reference market maker" + ("" if maker.max_delta else ", not hedging")
    return getattr(bot, "__qualname__", type(bot).__name__)


async def _stated_profits(client: Client, days: list[date]) -> dict[date, Decimal]:
    """Each day's profit, from the statements that the bot itself may ask for."""
    profits: dict[date, Decimal] = defaultdict(Decimal)
    for start in range(0, len(days), _DAYS_A_STATEMENT):
        span = days[start : start + _DAYS_A_STATEMENT]
        rows: list[Any] = await client.fetch_report("statement", since=span[0], date=span[-1])
        for row in rows:
            profits[row["date"]] = EXACT.add(profits[row["date"]], row["profit"] or 0)
    return profits


def _result(
    bot: str,
    seed: int,
    paths: list[Path],
    history: History,
    client: LockstepClient,
    days: list[DayResult],
    stated: dict[date, Decimal],
) -> BacktestResult:
    notes = list(history.notes)
    if idle := sum(not (day.rfqs_won or day.rfqs_lost or day.rfqs_unfilled) for day in days):
        notes.append(
            f"days with no RFQs, because no future with a price had options to ask for: {idle:,}"
        )
    if client.ended_at is not None:
        notes.append(f"the bot returned at {client.ended_at:%Y-%m-%d %H:%M}, and did nothing more")
    with localcontext(EXACT):
        return BacktestResult(
            bot=bot,
            seed=seed,
            files=[path.name for path in paths],
            trades=sum(day.trades for day in days),
            contracts=sum(day.contracts for day in days),
            profit=days[-1].total_profit,
            edge=sum((day.edge for day in days), Decimal(0)),
            max_drawdown=max(day.drawdown for day in days),
            rfqs_won=sum(day.rfqs_won for day in days),
            rfqs_lost=sum(day.rfqs_lost for day in days),
            rfqs_unfilled=sum(day.rfqs_unfilled for day in days),
            refusals=dict(client.refusals.most_common()),
            positions={held.symbol: held.quantity for held in client.positions},
            statement_profit=sum(stated.values(), Decimal("0.00")),
            reconciled=all(day.profit == stated.get(day.date, 0) for day in days),
            notes=notes,
            days=days,
        )
