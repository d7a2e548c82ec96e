"""Sends one command from a terminal, and says what it would get or what it got.

It uses HTTP, since the end of a stream could set off cancel on disconnect.
"""

import secrets
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import msgspec
import typer

from flexengine.cli.remote import Remote
from flexengine.cli.terminal import dollars, print_event, print_json, print_line
from flexengine.client import Combination
from flexengine.client.frames import decode_known_events
from flexengine.contracts.prices import EXACT, plain
from flexengine.contracts.strategies import is_strategy
from flexengine.core.codec import encode, parse_command
from flexengine.core.commands import Command, Side
from flexengine.core.events import Event, Rejected
from flexengine.core.views import Preview

_AVERAGE_PLACES = Decimal("0.0001")


class EventList(msgspec.Struct):
    """The answer to a command, or a page of history."""

    encoded: msgspec.Raw = msgspec.field(name="events")

    @property
    def events(self) -> list[Event]:
        return decode_known_events(self.encoded)


def make_command(type: str, terms: Combination, **fields: Any) -> Any:
    """The venue's command, from fields in the user's own terms."""
    if fields["id"] is None:
        fields["id"] = secrets.token_hex(4)
    return parse_command({"type": type, **terms.fields(**fields)})


def send(remote: Remote, command: Command) -> list[Event]:
    return remote.fetch(EventList, "/v1/commands", encode(command), strategies="true").events


def preview(remote: Remote, command: Command) -> Preview:
    return remote.fetch(Preview, "/v1/dry-run", encode(command), strategies="true")


def show_answer(events: list[Event], as_json: bool, terms: Combination | None = None) -> None:
    """Ends the program with status 1 if the command was refused."""
    if as_json:
        print_json({"events": events})
    else:
        for event in events:
            print_event(event, terms)
    for event in events:
        if isinstance(event, Rejected):
            _exit_refused(event, terms)


def show_preview(found: Preview, request: "Request", as_json: bool) -> None:
    """Ends the program with status 1 if the command would be refused."""
    if as_json:
        print_json(found)
    elif found.rejected:
        print_event(found.rejected)
    else:
        print_line(found.message if request.side is None else request.would_get(found))
    if found.rejected:
        _exit_refused(found.rejected, request.terms)


@dataclass(frozen=True)
class Request:
    """An order or an RFQ. Its side and quantity are the venue's, and its words are the user's."""

    terms: Combination
    id: str
    side: Side | None
    quantity: int

    def would_get(self, found: Preview) -> str:
        fills = [(fill.price, fill.quantity) for fill in found.fills]
        if not fills or found.premium is None:
            return "Right now nothing would trade."
        verb = "buy" if self._own_side() == "buy" else "sell"
        cash = "pay" if self._pays(found.premium) else "receive"
        return (
            f"Right now you would {verb} {self._fills(fills)}, and {cash} {dollars(found.premium)}."
        )

    def got(self, events: list[Event]) -> str | None:
        """None if there is no fill among the events."""
        kind = "strategy_trade" if is_strategy(self.terms.symbol) else "trade"
        trades: list[Any] = [
            event
            for event in events
            if event.type == kind and getattr(event, f"{self.side}_id") == self.id
        ]
        if not trades:
            return None
        premium = sum((trade.premium for trade in trades), Decimal(0))
        fills = self._fills([(trade.price, trade.quantity) for trade in trades])
        verb = "bought" if self._own_side() == "buy" else "sold"
        cash = "pay" if self._pays(premium) else "receive"
        return f"You {verb} {fills}, and {cash} {dollars(premium)}."

    def _own_side(self) -> Side | None:
        return self.side and self.terms.own_side(self.side)

    def _pays(self, premium: Decimal) -> bool:
        """A strategy's premium is negative when its seller pays."""
        return premium == 0 or (premium > 0) == (self.side == "buy")

    def _fills(self, fills: list[tuple[Decimal, int]]) -> str:
        own_price, own_quantity = self.terms.own_price, self.terms.own_quantity
        filled = sum(quantity for _, quantity in fills)
        size = f"{own_quantity(filled)} of {own_quantity(self.quantity)}"
        if len({price for price, _ in fills}) == 1:
            return f"{size} at {own_price(fills[0][0]):f}"
        average = sum(own_price(price) * quantity for price, quantity in fills) / Decimal(filled)
        each = ", ".join(f"{own_quantity(n)} at {own_price(price):f}" for price, n in fills)
        return (
            f"{size} at an average of {plain(EXACT.quantize(average, _AVERAGE_PLACES)):f} ({each})"
        )


def _exit_refused(refusal: Rejected, terms: Combination | None) -> None:
    if terms is not None and terms.multiple != 1:
        turned = "the other side and " if terms.multiple < 0 else ""
        typer.echo(
            f"The venue's figures are for {terms.symbol}, "
            f"which has {turned}your price divided by {terms.multiple}.",
            err=True,
        )
    if refusal.reason == "needs_confirmation":
        typer.echo("If you do mean that price, add --confirm.", err=True)
    raise typer.Exit(1)
