"""A real QuickFIX initiator, with the manual's settings."""

import asyncio
import math
import time
from datetime import datetime

from flexengine.contracts.times import CHICAGO
from tests.fix import market as in_process
from tests.fix.market import make_settings
from tests.fix.quickfix_process import examples, quickfix_initiator
from tests.fix.strategies import FENCE, FENCE_LEGS, HIGH_CALL, LOW_PUT, ask_for_strategies, multileg
from tests.support.desk import CALL
from tests.support.postgres import free_port
from tests.support.served import order, serve_process, token, write_venue_file
from tests.support.venues import PUT

DAY_SECONDS = 86_400


async def quote_and_open(venue, maker):
    await maker.until("logon")
    await venue.settle()
    await venue.do("b", "submit_rfq", id="r", series=CALL, quantity=20)
    await maker.until(MsgType="R", Symbol=CALL)
    await maker.until(MsgType="AI", QuoteStatus="0")
    await venue.advance(minutes=5)
    await maker.until(MsgType="f", SecurityTradingStatus="17")


async def buy(venue, *names):
    async with venue.stream("b") as socket:
        for name in names:
            assert (await socket.ask(order(name, price="2.6")))["type"] == "answer"


def running(market, folder, account, **options):
    """A QuickFIX process for one account of a venue that is in this process."""
    port, secret = market.acceptor.port, in_process.token(account)
    return quickfix_initiator(folder / account, port, secret, account.upper(), **options)


async def test_a_logon_that_is_too_low_skips_no_fill_that_was_in_flight(market, tmp_path):
    await market.order("maker", "offer", "sell", 100, "2.6")
    async with running(market, tmp_path, "maker") as maker:
        await maker.until("logon")
        maker.tell("send 35=H|11=offer")
        await maker.until(ExecType="I")
        for name in ("first", "second"):
            await market.order("ranch", name, "buy", 10, "2.6")
        first_fill = await maker.until(ExecID="T1S")
        await maker.until(ExecID="T2S")

    # As after a power cut: QuickFIX has lost both fills, and the count of its own last message.
    [numbers] = (tmp_path / "maker" / "store").glob("*.seqnums")
    width = len(numbers.read_text().split(" : ")[0])
    numbers.write_text(f"{2:0{width}} : {int(first_fill['MsgSeqNum']):0{width}}")
    async with running(market, tmp_path, "maker") as maker:
        await maker.until(ExecID="T2S")
    assert [fill["ExecID"] for fill in maker.fills()] == ["T1S", "T2S"]
    assert maker.events[:2] == ["ready", "logout"]


async def test_quickfix_quotes_is_filled_and_misses_nothing_across_kills(tmp_path):
    port = free_port()
    config = write_venue_file(tmp_path, {"a": {"fix": {"comp_id": "MM1"}}})

    def serve():
        """It ends with SIGKILL."""
        return serve_process(config, "--data", tmp_path / "data", "--fix-port", port)

    async with quickfix_initiator(tmp_path, port, token("a")) as maker:
        async with serve() as venue:
            await quote_and_open(venue, maker)
            await buy(venue, "live")
            await maker.until(MsgType="8", ExecType="F", LastQty="10", LastPx="2.6")
            maker.tell("logout")
            await maker.until("logout")
            await buy(venue, "away 1", "away 2")

        async with serve() as venue:
            await buy(venue, "after the restart")
            maker.tell("logon")
            await maker.until(MsgType="8", CumQty="40", PossDupFlag="Y")
            # This kill comes with reports in flight, or committed and not yet sent.
            async with venue.stream("b") as socket:
                for number in range(50):
                    await socket.send(order(f"burst {number}", price="2.6"))
                await socket.next("answer")
                venue.process.kill()

        async with serve() as venue:
            await buy(venue, "last")
            trades = (await venue.get("official", "/v1/trades"))["trades"]
            await venue.do("a", "cancel_all")
            await maker.until(MsgType="8", ExecType="4")

    fills = maker.fills()
    assert len(trades) > 5
    assert [fill["ExecID"] for fill in fills] == [f"T{trade['trade']}S" for trade in trades]
    assert [int(fill["CumQty"]) for fill in fills] == list(range(10, 10 * len(trades) + 1, 10))


async def test_quickfix_asks_for_quotes_and_trades_a_fence(start, tmp_path):
    market = await start(ask_for_strategies("maker", "ranch"))
    async with (
        running(market, tmp_path, "maker") as maker,
        running(market, tmp_path, "ranch") as ranch,
    ):
        await asyncio.gather(maker.until("logon"), ranch.until("logon"))
        ranch.tell(f"send 35=R|131=r|146=1|55=[N/A]|54=1|38=20|{FENCE_LEGS}|9775=0")
        await maker.until(MsgType="AI", QuoteStatus="0", Symbol=FENCE)
        await market.wait(minutes=5)
        await ranch.until(ExecID="T2S")
        ranch.tell(f"send 35=AB|{multileg('more', 10, '-0.6')}")
        ranch.tell(f"send 35=AC|41=more|{multileg('lift', 10, '-0.5')}")
        await asyncio.gather(ranch.until(ExecID="T4S"), maker.until(ExecID="T4B"))

    fields = ("ClOrdID", "MultiLegReportingType", "Symbol", "Side", "LastQty")
    assert in_process.picks(ranch.fills(), *fields) == [
        ("r", "3", FENCE, "1", "20"),
        ("r", "2", LOW_PUT, "1", "20"),
        ("r", "2", HIGH_CALL, "2", "20"),
        ("lift", "3", FENCE, "1", "10"),
        ("lift", "2", LOW_PUT, "1", "10"),
        ("lift", "2", HIGH_CALL, "2", "10"),
    ]
    whole = [fill for fill in maker.fills() if fill["Symbol"] == FENCE]
    assert in_process.picks(whole, "Side", "LastPx", "CumQty") == [
        ("2", "-0.5", "20"),
        ("2", "-0.5", "30"),
    ]


def zone_in_which(moment, is_hour):
    """A POSIX time zone whose clocks show a whole hour at a moment, so that no test waits a day."""
    behind = (moment - is_hour * 3600 + DAY_SECONDS // 2) % DAY_SECONDS - DAY_SECONDS // 2
    hours, seconds = divmod(abs(behind), 3600)
    return f"ZZZ{'-' if behind < 0 else '+'}{hours}:{seconds // 60:02}:{seconds % 60:02}"


async def test_quickfix_trades_across_its_daily_reset_and_gets_each_report_once(market, tmp_path):
    """The maker has the manual's midnight reset, and the ranch has its 17:00 one."""
    offers = {"maker": CALL, "ranch": PUT}

    def run(account, settings):
        return running(market, tmp_path, account, more_settings=settings, start=False)

    async def buy_from_each(number):
        for account, series in offers.items():
            await market.order("feedlot", f"{account} {number}", "buy", 10, "2.6", series)

    async def log_on_again(firm):
        await firm.until("logon")
        await firm.until("logout")
        await firm.until("logon")

    for account, series in offers.items():
        await market.order(account, "offer", "sell", 6000, "2.6", series)
    async with run("maker", "UseLocalTime=Y\n") as maker, run("ranch", examples("ini")[1]) as ranch:
        reset = math.ceil(time.time()) + 5
        reset_at = datetime.fromtimestamp(reset, CHICAGO).time()
        fix = {name: {"fix": {"comp_id": name.upper(), "reset_at": reset_at}} for name in offers}
        await market.reconfigure(make_settings(fix))
        maker.tell(f"start {zone_in_which(reset, is_hour=0)}")
        ranch.tell(f"start {zone_in_which(reset, is_hour=17)}")
        await asyncio.gather(maker.until("admin"), ranch.until("admin"))

        both_reset = asyncio.gather(log_on_again(maker), log_on_again(ranch))
        bought = 0
        while not both_reset.done() and bought < 500:
            bought += 1
            await buy_from_each(bought)
            await asyncio.sleep(0.03)
        await both_reset

        for firm in (maker, ranch):
            firm.tell("send 35=F|41=offer|11=done")
            await firm.until(ExecType="4")
            filled = [int(fill["CumQty"]) for fill in firm.fills()]
            assert filled == list(range(10, 10 * bought + 1, 10))
            logons = [each for each in firm.messages if each["MsgType"] == "A"]
            assert [logon["MsgSeqNum"] for logon in logons] == ["1", "1"]
