"""Halts: an official's, and the venue's own downtime. Either stops every interval's timer."""

from flexengine.core.clearing.run import delay_expiry
from flexengine.core.commands import Halt, Resume
from flexengine.core.events import Halted, Resumed
from flexengine.core.refusal import Refusal
from flexengine.core.trading import interval, rfqs
from flexengine.core.trading.lookup import find_segment
from flexengine.core.trading.market import Participant
from flexengine.core.trading.state import EngineState, MarketSegment


def halt(state: EngineState, official: Participant, command: Halt) -> None:
    segment = find_segment(state, command.product)
    product = segment.product
    if product.halted:
        raise Refusal("halted", f"{product.code} is already halted", field="product")
    product.halted = True
    product.halt_changes.append(state.now)
    state.emit(Halted(state.next_seq(), state.now, product.code, official.name, command.note))
    _pause_or_resume(state, segment)


def resume(state: EngineState, official: Participant, command: Resume) -> None:
    segment = find_segment(state, command.product)
    product = segment.product
    if not product.halted:
        raise Refusal("not_halted", f"{product.code} is not halted", field="product")
    product.halted = False
    product.halt_changes.append(state.now)
    state.emit(Resumed(state.next_seq(), state.now, product.code, official.name))
    _pause_or_resume(state, segment)


def set_stopped(state: EngineState, stopped: bool) -> None:
    """Downtime is a halt, so that responders always get the whole interval live."""
    has_restarted = state.stopped and not stopped
    state.stopped = stopped
    for segment in state.segments.values():
        _pause_or_resume(state, segment)
        if has_restarted:
            delay_expiry(state, segment)


def _pause_or_resume(state: EngineState, segment: MarketSegment) -> None:
    product = segment.product
    product.paused = product.halted or state.stopped
    for market in segment.all_markets():
        if product.paused:
            interval.pause(state, market)
        else:
            interval.resume(state, market)
    rfqs.process_queue(state, segment)
