"""An RFQ matching engine for flexible options on CME agricultural futures."""

__version__ = "1.1.0"
