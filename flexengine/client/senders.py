"""A method for each command. Its arguments are the command's own fields, so the two never part."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from typing import Any, Concatenate, ParamSpec

from pydantic import ValidationError

from flexengine.core import commands
from flexengine.core.commands import Command
from flexengine.core.events import Event
from flexengine.inputs.problems import InputError, explain

_Fields = ParamSpec("_Fields")


def _sender(
    make: Callable[_Fields, Command],
) -> Callable[Concatenate["Senders", _Fields], Coroutine[Any, Any, list[Event]]]:
    async def send(
        self: "Senders", /, *args: _Fields.args, **fields: _Fields.kwargs
    ) -> list[Event]:
        if args:
            raise TypeError(f"give the fields of {make.__name__} by name, as in quantity=10")
        try:
            command = make(*args, **fields)
        except ValidationError as error:
            raise InputError(*explain(error, make)) from None
        return await self.send(command)

    send.__doc__ = make.__doc__
    return send


class Senders(ABC):
    @abstractmethod
    async def send(self, command: Command) -> list[Event]: ...

    # A trader's.
    submit_rfq = _sender(commands.SubmitRfq)
    cancel_rfq = _sender(commands.CancelRfq)
    place_order = _sender(commands.PlaceOrder)
    place_quote = _sender(commands.PlaceQuote)
    mass_quote = _sender(commands.MassQuote)
    amend_order = _sender(commands.AmendOrder)
    cancel_order = _sender(commands.CancelOrder)
    cancel_all = _sender(commands.CancelAll)
    report_trade = _sender(commands.ReportTrade)
    exercise = _sender(commands.Exercise)
    abandon = _sender(commands.Abandon)
    set_protection = _sender(commands.SetProtection)
    reset_protection = _sender(commands.ResetProtection)
    set_cancel_on_disconnect = _sender(commands.SetCancelOnDisconnect)

    # An official's.
    accept_rfq = _sender(commands.AcceptRfq)
    reject_rfq = _sender(commands.RejectRfq)
    record_trade = _sender(commands.RecordTrade)
    bust_trade = _sender(commands.BustTrade)
    halt = _sender(commands.Halt)
    resume = _sender(commands.Resume)
    list_series = _sender(commands.ListSeries)
    delist_series = _sender(commands.DelistSeries)
    close_day = _sender(commands.CloseDay)
    suspend_account = _sender(commands.SuspendAccount)
    reinstate_account = _sender(commands.ReinstateAccount)

    # The Clearing House's.
    set_settlement = _sender(commands.SetSettlement)
    record_futures_price = _sender(commands.RecordFuturesPrice)
    set_risk_factor = _sender(commands.SetRiskFactor)
    set_futures_position = _sender(commands.SetFuturesPosition)
    grant_exemption = _sender(commands.GrantExemption)
    correct_exercise = _sender(commands.CorrectExercise)
    import_settlements = _sender(commands.ImportSettlements)
