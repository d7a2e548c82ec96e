"""Runs a scenario on the same engine that a live venue uses."""

from dataclasses import dataclass, field
from decimal import localcontext
from typing import NamedTuple

from flexengine.contracts.prices import EXACT
from flexengine.core.engine import Engine
from flexengine.core.events import Event, Repeated
from flexengine.replay.checks import Failure, check
from flexengine.replay.scenario import Scenario, Step

__all__ = ["Result", "StepResult", "run"]


class StepResult(NamedTuple):
    """`due` is what timers did on the way to the step, and `answer` what its command did.

    A retry does nothing, so it is `repeated` and its answer is empty.
    """

    step: Step
    due: list[Event]
    answer: list[Event]
    repeated: bool
    failures: list[Failure]

    @property
    def events(self) -> list[Event]:
        return self.due + self.answer


@dataclass(frozen=True)
class Result:
    scenario: Scenario
    steps: list[StepResult] = field(repr=False)
    failures: list[Failure]

    @property
    def passed(self) -> bool:
        return not self.failures

    @property
    def events(self) -> list[Event]:
        return [event for step in self.steps for event in step.events]


def run(scenario: Scenario) -> Result:
    """Runs every step, even after a failure, on an engine of its own."""
    with localcontext(EXACT):
        engine = scenario._start()
        results = [run_step(engine, scenario, step) for step in scenario.steps]
    return Result(scenario, results, [each for result in results for each in result.failures])


def run_step(engine: Engine, scenario: Scenario, step: Step) -> StepResult:
    due = engine.advance(step.at)
    answer = [] if step.command is None else engine.handle(step.command, step.by, engine.now)
    repeated = bool(answer) and isinstance(answer[0], Repeated)
    if repeated:
        answer = []
    failures = check(scenario, step, due + answer, engine.view)
    return StepResult(step, due, answer, repeated, failures)
