"""The live venue: one engine, one journal and one event loop, with any number of gateways.

Gateways use `venue.Venue`. Below it, each sub-package imports only from those after it:

- `failover` recovers from the journal, waits for the lead, and starts and stops trading.
- `sequencing` puts commands in one order, runs them, and commits them in batches.
- `publishing` decides who sees what, and delivers it: live, as a snapshot, or from history.
"""
