from flexengine.fix.stored import OrderState as Ticket  # noqa: F401
