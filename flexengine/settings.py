"""The market's settings, as a venue file or a scenario's `venue:` gives them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field, ValidationError

from flexengine.contracts.calendar import Calendar
from flexengine.contracts.catalog import load_product, standard_calendar, standard_products
from flexengine.contracts.consistency import contradictions
from flexengine.contracts.product import Data, Day, Product, TimeOfDay
from flexengine.contracts.symbols import ProductCode
from flexengine.core.setup import REVISION, AccountSetup, Policy, Setup
from flexengine.inputs.problems import InputError, Problem, explain, suggest


class CalendarChanges(Data):
    closed: tuple[Day, ...] = ()
    open: tuple[Day, ...] = ()
    early_closes: dict[Day, TimeOfDay] = {}

    def applied(self) -> Calendar:
        standard = standard_calendar()
        return Calendar(
            closed=(standard.closed | set(self.closed)) - set(self.open),
            federal_holidays=standard.federal_holidays,
            early_closes=self.early_closes,
        )


class MarketSettings(Policy):
    seed: int | None = Field(default=None, repr=False)
    calendar: CalendarChanges = Field(default_factory=CalendarChanges)
    # Relative to the file that names them.
    product_files: tuple[str, ...] = ()
    # Any value of a product file, by product code. `false` removes one, such as a limit.
    products: dict[ProductCode, dict[str, Any]] = {}

    def setup(
        self, accounts: Mapping[str, AccountSetup], *, folder: Path = Path(), default_seed: int = 0
    ) -> Setup:
        """Reads the product files and applies the overrides. Raises InputError."""
        products, calendar = self.load_products(folder), self.calendar.applied()
        if problems := [each for one in products for each in contradictions(one, calendar)]:
            raise InputError(*problems)
        try:
            return Setup(
                **{name: getattr(self, name) for name in Policy.model_fields},
                seed=default_seed if self.seed is None else self.seed,
                products=products,
                calendar=calendar,
                revision=REVISION,
                accounts={
                    name: AccountSetup(role=each.role, owners=each.owners, member=each.member)
                    for name, each in accounts.items()
                },
            )
        except ValidationError as error:
            raise InputError(*explain(error, Setup)) from None

    def load_products(self, folder: Path = Path()) -> tuple[Product, ...]:
        added = [load_product(folder / name) for name in self.product_files]
        products = {product.code: product for product in [*standard_products(), *added]}
        for code, changes in self.products.items():
            if code not in products:
                message = f"unknown product; {suggest(code, products)}"
                raise InputError(Problem(("products", code), message))
            products[code] = _changed(products[code], changes)
        return tuple(products.values())


def _changed(product: Product, changes: dict[str, Any]) -> Product:
    where = ("products", product.code)
    if "code" in changes:
        raise InputError(Problem((*where, "code"), "cannot be changed; add a product file"))
    try:
        return Product.model_validate(_merged(product.model_dump(), changes))
    except ValidationError as error:
        problems = explain(error, Product)
        raise InputError(*(Problem(where + p.location, p.message) for p in problems)) from None


def _merged(base: Any, changes: Any) -> Any:
    if (changes is False or changes == "false") and not isinstance(base, bool):
        # TOML has no null, and a scenario's values arrive as text.
        return None
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: _merged(base.get(key), value) for key, value in changes.items()}
