"""What the core keeps, as tracemalloc counts it. Commands arrive as JSON, as they do live."""

import gc
import tracemalloc
from collections.abc import Iterable
from datetime import datetime

from bench import release
from bench.market import (
    OPEN,
    command_for,
    require_accepted,
    trader,
    trading,
)
from bench.measure import Effort, Figure
from bench.trials import held_bytes, remembered_quote_trial
from bench.worker import in_worker
from bench.workloads import Step, design_mix
from flexengine.core.codec import decode_json, encode, parse_command
from flexengine.core.engine import Engine


def remembered(effort: Effort) -> list[Figure]:
    found = []
    for environment in (None, release.environment()):
        with in_worker(environment, remembered_quote_trial, effort.size(6)) as trial:
            found.append(trial())
    label = "Memory for a remembered quote, with its id and its `request_id`"
    detail = f"the release's is {found[1]:,.0f}"
    return [Figure("remembered_quote_bytes", label, found[0], " bytes", detail, at_most=100)]


def memory(effort: Effort) -> list[Figure]:
    count = effort.size(30_000, least=2_000)
    steps = design_mix(0, resting=2 * count).opening
    engine = trading(roomy=True)
    tracemalloc.start()
    # The first half pays for what each account and price needs only once.
    _send(engine, steps[:count], OPEN)
    before = held_bytes(engine)
    _send(engine, steps[count:], OPEN)
    fresh = (_held() - before) / count
    settled = (held_bytes(engine) - before) / count
    tracemalloc.stop()
    label = "Memory for a resting order, with its retry entry"
    detail = f"{fresh:,.0f} until its command is condensed to a fingerprint"
    return [Figure("order_bytes", label, settled, " bytes", detail, at_most=600)]


def _send(engine: Engine, steps: Iterable[Step], now: datetime) -> None:
    for number, step in enumerate(steps):
        fields = decode_json(encode(command_for(step)))
        fields["request_id"] = f"{now:%m%d}-{step.order}-{number}"
        require_accepted(engine.handle(parse_command(fields), trader(step.account), now))


def _held() -> int:
    gc.collect()
    return tracemalloc.get_traced_memory()[0]
