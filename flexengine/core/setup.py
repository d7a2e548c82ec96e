"""Everything that the engine is told besides commands, with no reference to a file."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Annotated, Final, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from flexengine.contracts.calendar import Calendar
from flexengine.contracts.prices import Price
from flexengine.contracts.product import Count, Data, Product, TimeOfDay
from flexengine.inputs.problems import InputError, Problem, suggest

Role = Literal["trader", "official", "clearing", "member"]
Name = Annotated[str, StringConstraints(min_length=1, max_length=64)]

# The sender of the venue's own commands. No account can have this name.
VENUE: Final = ""

# The newest revision of the rules. Revision 0 is release 1.0.
REVISION: Final = 1

_ASSIGNMENT_NOTICE = timedelta(minutes=45)


def _yearly_rate(rate: Decimal) -> Decimal:
    if not Decimal("-0.1") <= rate <= Decimal("0.5"):
        raise ValueError("should be a fraction from -0.1 to 0.5; write 0.04 for 4%")
    return rate


class AccountSetup(Data):
    role: Role = "trader"
    # An account with no owners is its own.
    owners: tuple[Name, ...] = ()
    member: Name | None = None


class Policy(Data):
    """The choices that the rulebook leaves to a venue."""

    acceptance: Literal["automatic", "official"] = "automatic"
    # Before the exercise deadline, it means the next morning.
    clearing_run: TimeOfDay = time(20)
    late_report_seconds: Annotated[int, Field(ge=0, le=86_400)] = 300
    max_live_orders: Count = 100_000
    max_live_rfqs: Count = 10_000
    # The flexible series and strategies that one account may bring into use in a day.
    max_new_series: Count = 5_000
    # The ids and request ids that all accounts together may have in the idempotency table.
    max_remembered_ids: Count = 5_000_000
    # An account's unmatched voice reports in one product. By default, as many as its RFQs.
    max_live_reports: Count | None = None
    safeguards: bool = False
    # Yearly, and compounded continuously: 0.04 is 4%.
    interest_rate: Annotated[Price, AfterValidator(_yearly_rate)] = Decimal(0)


class Setup(Policy):
    seed: int = Field(repr=False)
    products: tuple[Product, ...]
    calendar: Calendar
    accounts: dict[Name, AccountSetup]
    # A killed venue's last records must replay as they first ran, so a correction that changes
    # events applies only from the revision that made it.
    revision: Annotated[int, Field(ge=0, le=REVISION)] = 0

    @model_validator(mode="after")
    def _members_exist(self) -> Self:
        members = [name for name, account in self.accounts.items() if account.role == "member"]
        for name, account in self.accounts.items():
            if account.member is not None and account.member not in members:
                message = (
                    f"'{account.member}' is not an account with the role 'member'; "
                    f"{suggest(account.member, members)}"
                )
                raise InputError(Problem(("accounts", name, "member"), message))
        return self

    @model_validator(mode="after")
    def _clearing_runs_in_time(self) -> Self:
        for product in self.products:
            deadline = product.exercise.deadline
            opens = datetime.combine(date.max, product.hours.opens)
            latest = (opens - _ASSIGNMENT_NOTICE).time()
            run = self.clearing_run
            in_evening = run > deadline and run >= product.hours.closes
            in_morning = run <= deadline and run <= latest < product.hours.opens
            if not in_evening and not in_morning:
                message = (
                    f"should be after {product.code}'s close and its exercise "
                    f"deadline of {deadline:%H:%M}, or by {latest:%H:%M} the next morning "
                    f"({product.rule('02.B')})"
                )
                raise InputError(Problem(("clearing_run",), message))
        return self
