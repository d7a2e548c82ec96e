"""Back-tests: a bot trades through daily prices on a real venue, against made-up customers.

`history` reads or makes up the prices, `lockstep` keeps the bot level with the venue's clock,
`participants` are the customers and rival makers, `accounts` keeps the bot's books, and `days`
takes them all through each day. `output` shows the result.
"""

from flexengine.backtest.lockstep import Bot, BotFailed
from flexengine.backtest.result import BacktestResult, DayResult
from flexengine.backtest.run import backtest, backtest_async

__all__ = ["BacktestResult", "Bot", "BotFailed", "DayResult", "backtest", "backtest_async"]
