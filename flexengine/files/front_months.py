"""Files that name no contract month. Most follow whichever future is nearest to its expiry."""

import datetime as dt
import re
from itertools import groupby

from flexengine.contracts.schedule import Schedule
from flexengine.contracts.symbols import Future
from flexengine.files.cme import ALIASES
from flexengine.files.intake import OTHER_PRODUCT, ChoiceNeeded, Intake, Skip
from flexengine.inputs.problems import shorten

# Yahoo's ticker for the front month, such as LE=F.
ROLLING_TICKER = re.compile(r"\w+=F", re.IGNORECASE)


class FrontMonths:
    """Finds the product of such a file, and tells the user whose prices its rows really are."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._ticker = ""
        # The front month on each day that was taken.
        self._fronts: dict[dt.date, Future] = {}

    def schedule(self, row: int, ticker: str) -> Schedule:
        """That of the product which the row is for. `ticker` is empty if the file has none."""
        choices, schedules = self._intake.choices, self._intake.schedules
        root = ticker.removesuffix("=F")
        own = root if root in schedules else ALIASES.get(root, root)
        product = choices.contract.product if choices.contract else choices.product
        if product is None and not (own and choices.today is None):
            message = "the file does not say which contract month it is for; give --contract"
            raise ChoiceNeeded("contract", f"row {row}: {message}, as in LEG27")
        if own and product not in (None, own):
            raise Skip(f"the ticker {shorten(ticker)}, which is not {product}")
        if (schedule := schedules.get(product or own)) is None:
            raise Skip(OTHER_PRODUCT)
        return schedule

    def record(self, day: dt.date, front: Future, ticker: str) -> None:
        self._fronts[day] = front
        self._ticker = ticker

    def explain(self) -> None:
        if not self._fronts:
            return
        contract, note = self._intake.choices.contract, self._intake.note
        if contract is None:
            note("the file names no contract month, so each price went to that day's front month")
            return
        if self._ticker:
            note(
                f"{self._ticker} is Yahoo's rolling ticker: these are front-month prices, of "
                "whichever future was nearest to expiry on each day"
            )
        others = sorted(day for day, front in self._fronts.items() if front != contract)
        if others:
            doubt = "" if self._ticker else "if this export follows the front month, then "
            note(
                f"{contract} was not the front month on {len(others):,} of these "
                f"{len(self._fronts):,} days, so {doubt}another month's prices are taken as its "
                f"settlements: {self._spans(others)}"
            )

    def _spans(self, days: list[dt.date]) -> str:
        spans = []
        for front, group in groupby(days, self._fronts.__getitem__):
            first, *rest = group
            spans.append(f"{first} to {rest[-1]} ({front})" if rest else f"{first} ({front})")
        return ", ".join(spans)
