"""How a rule says no."""


class Refusal(ValueError):
    """A query raises this to its caller, and a command's becomes a `rejected` event.

    The message says what would be valid.
    """

    def __init__(
        self, reason: str, message: str, rule: str | None = None, field: str | None = None
    ) -> None:
        super().__init__(message)
        self.reason = reason
        self.message = message
        self.rule = rule
        self.field = field
