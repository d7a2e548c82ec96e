# Written from the commands by `python -m tests.client.command_stub`. Do not edit it.
# ruff: noqa: E501
# fmt: off

import datetime as dt
from collections.abc import Coroutine, Sequence
from decimal import Decimal
from typing import Any, Generic, Literal, TypeVar

from flexengine.core import commands
from flexengine.core.events import Event

_Answer = TypeVar("_Answer")

class CommandMethods(_Methods[Coroutine[Any, Any, list[Event]]]): ...
class SyncCommandMethods(_Methods[list[Event]]): ...

class _Methods(Generic[_Answer]):
    def submit_rfq(
        self,
        *,
        id: str,
        series: str,
        quantity: int,
        side: Literal["buy", "sell"] | None = None,
        price: Decimal | str | int | None = None,
        limit: Decimal | str | int | None = None,
        all_or_none: bool = False,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Ask for a quote.

        A `limit` is private, and trades at the responders' own prices. A `price` is a visible order.
        """

    def execute_rfq(
        self,
        *,
        id: str,
        side: Literal["buy", "sell"],
        limit: Decimal | str | int,
        all_or_none: bool = False,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Set or replace an RFQ's private limit. It executes as soon as the series is open."""

    def cancel_rfq(
        self,
        *,
        id: str,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Withdraw an RFQ, and the orders that carry its priority."""

    def place_order(
        self,
        *,
        id: str,
        series: str,
        side: Literal["buy", "sell"],
        quantity: int,
        price: Decimal | str | int,
        time_in_force: Literal["day", "ioc", "fok"] = "day",
        rfq: str | None = None,
        post_only: bool = False,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """A limit order. `rfq` gives it that RFQ's priority; `post_only` forbids it to take."""

    def place_quote(
        self,
        *,
        id: str,
        series: str,
        bid: Decimal | str | int | None = None,
        bid_quantity: int | None = None,
        ask: Decimal | str | int | None = None,
        ask_quantity: int | None = None,
        post_only: bool = False,
        in_place: bool = False,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Replace the account's quote in a series, all or nothing.

        With `in_place`, a side that is unchanged or only smaller keeps its order and its place, and
        any other side that is still quoted is amended.
        """

    def mass_quote(
        self,
        *,
        id: str,
        quotes: Sequence[commands.Quote],
        post_only: bool = False,
        in_place: bool = False,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Replace the account's quotes in many series under one id, all or nothing."""

    def amend_order(
        self,
        *,
        id: str,
        price: Decimal | str | int | None = None,
        quantity: int | None = None,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Change an order's price or its total quantity, fills included."""

    def cancel_order(
        self,
        *,
        id: str,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Cancel an order, or every side of a quote."""

    def cancel_all(
        self,
        *,
        series: str | None = None,
        product: str | None = None,
        quotes_only: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Cancel the account's orders, quotes and waiting limits, or those in a series or product."""

    def report_trade(
        self,
        *,
        id: str,
        series: str,
        side: Literal["buy", "sell"],
        counterparty: str,
        quantity: int,
        price: Decimal | str | int,
        traded_at: dt.datetime | str | None = None,
        confirm: bool = False,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """One party's report of a voice trade. It counts when the other's agrees."""

    def cancel_report(
        self,
        *,
        id: str,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Withdraw a report of a voice trade that the counterparty has not yet matched."""

    def exercise(
        self,
        *,
        id: str,
        series: str,
        quantity: int,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Give notice to exercise at today's clearing run."""

    def abandon(
        self,
        *,
        id: str,
        series: str,
        quantity: int,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """A contrary instruction: leave this many out of automatic exercise."""

    def cancel_notice(
        self,
        *,
        id: str,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Withdraw an exercise notice or a contrary instruction, before its deadline."""

    def set_protection(
        self,
        *,
        product: str,
        window_seconds: Decimal | str | int | None = None,
        max_quantity: int | None = None,
        max_delta: Decimal | str | int | None = None,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Pull the account's quotes in a product once they trade this much within the window.

        With neither maximum, protection is turned off.
        """

    def reset_protection(
        self,
        *,
        product: str,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Let the account quote again after its protection has tripped."""

    def set_cancel_on_disconnect(
        self,
        *,
        enabled: bool,
        request_id: str | None = None,
        account: str | None = None,
    ) -> _Answer:
        """Cancel the account's orders when its last connection ends, or the venue stops."""

    def accept_rfq(
        self,
        *,
        account: str,
        id: str,
        request_id: str | None = None,
    ) -> _Answer:
        """Accept a queued RFQ."""

    def reject_rfq(
        self,
        *,
        account: str,
        id: str,
        note: str | None = None,
        request_id: str | None = None,
    ) -> _Answer:
        """Turn down a queued RFQ."""

    def record_trade(
        self,
        *,
        id: str,
        series: str,
        buyer: str,
        seller: str,
        quantity: int,
        price: Decimal | str | int,
        traded_at: dt.datetime | str | None = None,
        confirm: bool = False,
        request_id: str | None = None,
    ) -> _Answer:
        """The official's record of a voice trade."""

    def bust_trade(
        self,
        *,
        trade: int,
        note: str | None = None,
        request_id: str | None = None,
    ) -> _Answer:
        """Undo a trade, named by its number, before that day's clearing run."""

    def halt(
        self,
        *,
        product: str,
        note: str | None = None,
        request_id: str | None = None,
    ) -> _Answer:
        """Stop trading in a product until `resume` or midnight."""

    def resume(
        self,
        *,
        product: str,
        request_id: str | None = None,
    ) -> _Answer:
        """End a halt."""

    def list_series(
        self,
        *,
        series: str,
        request_id: str | None = None,
    ) -> _Answer:
        """List a standard put and call: a serial, or an extra strike in a regular or weekly option."""

    def delist_series(
        self,
        *,
        series: str,
        request_id: str | None = None,
    ) -> _Answer:
        """Delist a put and call that are out of range and have no open interest."""

    def close_day(
        self,
        *,
        product: str,
        date: dt.date | str,
        request_id: str | None = None,
    ) -> _Answer:
        """An unscheduled closure of a product's market."""

    def suspend_account(
        self,
        *,
        account: str,
        note: str | None = None,
        request_id: str | None = None,
    ) -> _Answer:
        """The kill switch: cancel an account's orders, RFQs and reports, and refuse new ones."""

    def reinstate_account(
        self,
        *,
        account: str,
        request_id: str | None = None,
    ) -> _Answer:
        """Let a suspended account trade again."""

    def set_settlement(
        self,
        *,
        future: str,
        price: Decimal | str | int,
        date: dt.date | str | None = None,
        final: bool = False,
        confirm: bool = False,
        request_id: str | None = None,
    ) -> _Answer:
        """A future's settlement price, by default today's."""

    def set_option_settlement(
        self,
        *,
        series: str,
        price: Decimal | str | int,
        date: dt.date | str | None = None,
        confirm: bool = False,
        request_id: str | None = None,
    ) -> _Answer:
        """An option's settlement price, by default today's. It is the mark, and feeds the values."""

    def record_futures_price(
        self,
        *,
        future: str,
        price: Decimal | str | int,
        confirm: bool = False,
        request_id: str | None = None,
    ) -> _Answer:
        """A sale, bid or offer in a future, which may list strikes tomorrow."""

    def set_risk_factor(
        self,
        *,
        series: str,
        factor: Decimal | str | int,
        date: dt.date | str | None = None,
        request_id: str | None = None,
    ) -> _Answer:
        """A series' risk factor. It applies from the day after `date`, by default today."""

    def set_futures_position(
        self,
        *,
        account: str,
        future: str,
        quantity: int,
        request_id: str | None = None,
    ) -> _Answer:
        """An account's whole position in a future, for limits and reports."""

    def grant_exemption(
        self,
        *,
        owner: str,
        product: str,
        limit: int,
        request_id: str | None = None,
    ) -> _Answer:
        """Raise one owner's position limit in a product. A limit of 0 withdraws the exemption."""

    def correct_exercise(
        self,
        *,
        account: str,
        series: str,
        quantity: int,
        reason: Literal["clerical_error", "unreconciled_trade", "communication_failure"],
        request_id: str | None = None,
    ) -> _Answer:
        """Set the total to exercise, after the deadline and before the exercise is carried out."""

    def import_settlements(
        self,
        *,
        settlements: Sequence[commands.SettlementRow] = (),
        options: Sequence[commands.OptionRow] = (),
        confirm: bool = False,
        request_id: str | None = None,
    ) -> _Answer:
        """The rows of a settlement file, applied whole or not at all."""
