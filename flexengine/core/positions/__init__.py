"""Who holds what: accounts, and one ledger of their options and futures."""
