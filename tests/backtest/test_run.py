"""Back-tests from Python."""

import asyncio
from collections import Counter
from datetime import date, time
from decimal import Decimal

import pytest

from flexengine.backtest import BotFailed, backtest, backtest_async
from flexengine.client import InputError, MarketMaker, Refused, events, fair_value, on_tick
from tests.support.settlement_files import shared

DAYS = ("2027-01-11", "2027-01-12", "2027-01-13", "2027-01-14")


def price_file(folder, *prices):
    rows = [f"LEG27,{day},{price}" for day, price in zip(DAYS, prices, strict=False)]
    path = folder / "prices.csv"
    path.write_text("\n".join(["symbol,date,settle", *rows]))
    return path


async def watch(client):
    async for _ in client.events():
        pass


async def sell_at_a_discount(client):
    async for event in client.events():
        if event.type == "rfq_accepted":
            price = on_tick(fair_value(client, event.series).value * 0.9, Decimal("0.025"), "buy")
            await client.place_quote(
                id=client.new_id(), series=event.series, ask=price, ask_quantity=event.quantity
            )


def test_the_same_seed_gives_the_same_result_and_another_does_not():
    first, again, other = (backtest(days=2, seed=seed) for seed in (7, 7, 8))
    assert first.trades > 0
    assert first == again
    assert first.days != other.days


def test_profit_agrees_with_the_statements_through_expiries_and_the_end_of_a_future(tmp_path):
    rows = shared("yahoo-live-cattle.csv").read_text("utf-8-sig").splitlines()
    spring = [row for row in rows if "2025-03-24" <= row[:10] <= "2025-05-06"]
    (tmp_path / "cattle.csv").write_text("\n".join([rows[0], *spring]))
    seen = Counter()

    async def maker(client):
        await MarketMaker(max_delta=50).run(client, on_event=lambda e: seen.update([e.type]))

    result = backtest(maker, prices=tmp_path / "cattle.csv", strategies=True)
    assert {"strategy_trade", "exercised", "assigned", "expired", "future_closed"} <= set(seen)
    assert result.reconciled
    assert result.profit == result.statement_profit == sum(day.profit for day in result.days) != 0


def test_the_figures_of_a_bot_that_sells_too_cheaply(tmp_path):
    sold = []

    async def bot(client):
        try:
            await sell_at_a_discount(client)
        finally:
            trades = await client.fetch_events("trade")
            sold.extend(trade for trade in trades if trade.seller == "bot")

    result = backtest(bot, prices=price_file(tmp_path, 230, 236, 229, 231), seed=2)
    assert result.reconciled
    assert result.rfqs_won > 0
    assert result.rfqs_won + result.rfqs_lost + result.rfqs_unfilled == 18
    assert (result.trades, result.contracts) == (len(sold), sum(each.quantity for each in sold))
    assert sum(result.positions.values()) == -result.contracts == -result.days[-1].options_held
    assert result.edge < 0
    totals = [0, *(day.total_profit for day in result.days)]
    falls = [high - low for index, high in enumerate(totals) for low in totals[index:]]
    assert result.max_drawdown == max(falls) > 0


def test_the_bot_never_sees_a_price_before_its_time(tmp_path):
    def all_that_it_learns(last_price):
        learnt = []

        async def curious(client):
            async for update in client.updates():
                value = await client.fetch_value("LEG27-20270205-230-C-A")
                listings = await client.fetch_listings("LE")
                learnt.append((client.now, update, dict(client.products), value, listings))

        backtest(curious, prices=price_file(tmp_path, 230, 231, last_price), strategies=True)
        return learnt

    one, other = all_that_it_learns(225), all_that_it_learns(240)
    first_difference = next(a[0] for a, b in zip(one, other, strict=True) if a != b)
    assert (first_difference.date(), first_difference.time()) == (date(2027, 1, 13), time(16))


def test_safeguards_and_rules_are_on_and_refusals_are_counted_by_reason(tmp_path):
    async def careless(client):
        async for event in client.events():
            if event.type == "rfq_accepted":
                for quantity, price in ((1, 1), (10, 90)):
                    with pytest.raises(Refused):
                        await client.place_order(
                            id=client.new_id(),
                            series=event.series,
                            side="buy",
                            quantity=quantity,
                            price=price,
                        )
                return

    result = backtest(careless, prices=price_file(tmp_path, 230, 231), seed=2)
    assert result.refusals == {"below_minimum": 1, "needs_confirmation": 1}
    assert result.notes[-1].startswith("the bot returned at 2027-01-12")


def test_the_rivals_respond_to_a_bot_that_asks_for_quotes(tmp_path):
    put = "LEG27-20270120-230-P-E"

    async def hedger(client):
        async for event in client.events():
            if isinstance(event, events.SessionChanged) and event.window == "open":
                await client.submit_rfq(id="hedge", series=put, quantity=20, side="buy", limit=3)

    result = backtest(hedger, prices=price_file(tmp_path, 230, 220))
    assert result.positions == {put: 20}
    assert result.edge < 0 < result.profit
    assert result.days[0].delta < -19


def test_prices_at_the_highest_strike_only_mean_fewer_requests(tmp_path):
    result = backtest(watch, prices=price_file(tmp_path, 1000, 1000))
    assert result.rfqs_lost + result.rfqs_unfilled < 6


def test_a_bot_that_raises_or_stalls_is_reported_with_the_venues_time():
    async def raises(client):
        async for event in client.events():
            if event.type == "rfq_accepted":
                raise KeyError("strike")

    async def sleeps(client):
        await asyncio.sleep(3600)

    async def closes(client):
        await client.close()

    def has_no_async(client):
        pass

    with pytest.raises(BotFailed, match=r"at 2027-01-05 .* raised KeyError") as failure:
        backtest(raises, days=1)
    assert isinstance(failure.value.__cause__, KeyError)
    with pytest.raises(BotFailed, match="did not come back to read its events"):
        backtest(sleeps, days=1, timeout_seconds=0.1)
    with pytest.raises(BotFailed, match="the client is closed"):
        backtest(closes, days=1)
    with pytest.raises(BotFailed, match="should be an `async def` function"):
        backtest(has_no_async, days=1)


async def test_in_a_notebook_it_is_awaited_and_reports_progress():
    with pytest.raises(InputError, match="await backtest_async"):
        backtest(watch, days=2)
    progress = []
    result = await backtest_async(watch, days=2, progress=lambda *days: progress.append(days))
    assert (progress, result.trades, result.profit) == ([(1, 2), (2, 2)], 0, 0)
