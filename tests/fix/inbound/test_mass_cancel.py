"""Cancelling many orders or quotes at once."""

import pytest

from tests.fix.market import mass_quote, only, order, picks, reason
from tests.support.desk import CALL
from tests.support.venues import PUT


@pytest.mark.parametrize(
    ("fields", "left"),
    [
        (f"530=1|55={CALL}", ["put"]),
        ("530=2|311=LEG27", []),
        ("530=2|311=LEJ27", ["call", "put"]),
        ("530=2|55=le", []),
        ("530=7", []),
    ],
)
async def test_mass_cancel(market, maker, fields, left):
    await maker.ask("NewOrderSingle", order("call"))
    await maker.ask("NewOrderSingle", order("put", series=PUT))
    report, *cancels = await maker.ask("OrderMassCancelRequest", f"11=m|60=NOW|{fields}")
    assert report.pick("MsgType", "ClOrdID", "MassCancelResponse", "TotalAffectedOrders") == (
        "r",
        "m",
        fields[4],
        str(2 - len(left)),
    )
    assert picks(cancels, "ExecType") == [("4",)] * (2 - len(left))
    assert [name for _, name, _ in await market.orders()] == left


async def test_a_mass_cancel_that_cannot_be_done_as_asked_cancels_nothing(market, maker):
    await maker.ask("NewOrderSingle", order("a"))
    for fields, code in [("530=7|54=2", "0"), ("530=3", "0"), ("530=2|311=ZZ", "2")]:
        assert picks(
            await maker.ask("OrderMassCancelRequest", f"11=m|{fields}"),
            "MassCancelResponse",
            "MassCancelRejectReason",
        ) == [("0", code)]
    assert len(await market.orders()) == 1


BOOK = {
    "feb call": "LEG27-20270205-230-C-A",
    "feb put": "LEG27-20270205-232-P-A",
    "flexible": CALL,
    "apr call": "LEJ27-20270402-230-C-A",
}


@pytest.fixture
async def quoting(market, maker):
    """The maker, with a bid in each series of BOOK."""
    await market.do("clearing", "set_settlement", future="LEJ27", price=230, date="2027-01-11")
    for name, series in BOOK.items():
        [answer] = await maker.ask("Quote", f"117={name}|55={series}|132=2|134=10")
        answer.shows(QuoteStatus="0")
    return maker


def cancelled(messages):
    return {report["ClOrdID"] for report in only("ExecutionReport", messages)}


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("530=2|311=LE|313=202702", {"feb call", "feb put", "flexible"}),
        ("530=2|55=LE|200=202704", {"apr call"}),
        ("530=2|309=LEJ27", {"apr call"}),
        ("530=2|311=LEG27|200=202701", {"flexible"}),
        ("530=2|311=LE|541=20270205", {"feb call", "feb put"}),
        ("530=2|311=LE|201=0", {"feb put"}),
        ("530=2|311=LE|202=230.0", {"feb call", "apr call"}),
        ("530=2|311=LE|461=OXEXXX", {"flexible"}),
        ("530=2|311=LE|167=FUT", set()),
        ("530=7|55=LEJ27", {"apr call"}),
        ("530=7|313=202704", {"apr call"}),
        ("530=7|336=HE", set()),
        ("530=7|55=[N/A]|167=OPT|460=2|207=XCME", set(BOOK)),
    ],
)
async def test_every_field_that_narrows_a_mass_cancel_is_applied(quoting, fields, expected):
    report, *rest = await quoting.ask("OrderMassCancelRequest", f"11=m|{fields}")
    assert (report["TotalAffectedOrders"], cancelled(rest)) == (str(len(expected)), expected)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("298=3|295=1|55=[N/A]|711=1|311=LE|313=202704", {"apr call"}),
        ("298=1|295=2|55=LEG27|201=0|55=LE|200=202704", {"feb put", "apr call"}),
        ("298=4|295=1|55=LEJ27", {"apr call"}),
        ("298=4|336=HE", set()),
        ("298=2|295=1|55=[N/A]|167=FUT", set()),
    ],
)
async def test_every_field_that_narrows_a_quote_cancel_is_applied(quoting, fields, expected):
    assert cancelled(await quoting.ask("QuoteCancel", f"117=x|{fields}")) == expected


async def test_a_narrowing_field_that_cannot_be_applied_refuses_the_cancel(market, quoting):
    others = ["107=LEG7 C230", "307=LEG7", "316=230", "231=1", "625=1", "200=202702w1"]
    for fields in [*others, "453=1|448=c|452=24"]:
        [refusal] = await quoting.ask("OrderMassCancelRequest", f"11=m|530=2|311=LE|{fields}")
        assert (refusal["MassCancelResponse"], reason(refusal)) == ("0", "unsupported")
    assert len(await market.orders()) == len(BOOK)


async def test_a_cancel_by_quote_id_does_not_take_more_series_than_it_names(market, maker):
    await maker.ask("MassQuote", mass_quote("a"))
    [refusal] = await maker.ask("QuoteCancel", f"117=a|298=5|295=1|55={CALL}")
    assert (reason(refusal), len(await market.orders())) == ("unsupported", 4)


@pytest.mark.parametrize(
    ("fields", "status", "left"),
    [
        (f"117=x|298=1|295=1|55={CALL}", "1", 2),
        ("117=x|298=3|295=1|55=LEG27", "3", 0),
        ("117=x|298=3|295=1|55=[N/A]|711=1|311=HE", "3", 4),
        ("117=x|298=4", "4", 0),
        ("117=a|298=5", "1", 0),
        ("117=x|298=5", "5", 4),
        ("117=x|298=1", "5", 4),
        (f"117=x|298=1|295=2|55={CALL}|55=ZZ", "5", 4),
    ],
)
async def test_cancelling_quotes_leaves_orders(market, maker, fields, status, left):
    await maker.ask("NewOrderSingle", order("stays", price=2))
    await maker.ask("MassQuote", mass_quote("a"))
    answer, *cancels = await maker.ask("QuoteCancel", fields)
    assert (answer.pick("MsgType", "QuoteStatus"), len(cancels)) == (("AI", status), 4 - left)
    assert [name for _, name, _ in await market.orders()] == ["stays"] + ["a"] * left


async def test_a_description_beside_a_full_symbol_narrows_nothing(market, maker):
    await maker.ask("MassQuote", mass_quote("a"))
    await maker.ask("QuoteCancel", f"117=x|298=1|295=1|55={CALL}|107=a call")
    await maker.ask("OrderMassCancelRequest", f"11=m|530=1|55={PUT}|107=a put")
    assert await market.orders() == []
