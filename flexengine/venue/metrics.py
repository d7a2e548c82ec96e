"""What Prometheus reads. Nothing is counted for each command: only for each batch."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram

from flexengine.journal.records import Record

__all__ = ["Metrics"]

_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)


class Metrics:
    """Each venue has its own `registry`, to which a gateway may add. No label names an account."""

    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        self.ready = self._gauge("ready", "1 while this process leads and trades")
        self.seq = self._gauge("seq", "The seq of the latest durable event that it has")
        self.waiting = self._gauge("waiting_commands", "Commands waiting for their turn")
        self.subscriptions = self._gauge("subscriptions", "Open subscriptions")
        self.connected = self._gauge("connected_accounts", "Accounts with a connection")
        self.clock_jump = self._gauge("clock_jump_seconds", "A jump of the host's clock")
        self.commands = self._counter("commands", "Commands carried out or refused by a rule")
        self.written = self._counter("journal_bytes", "Bytes of commands and events journalled")
        self.rate_limited = self._counter("rate_limited", "Lists of commands refused as too many")
        self.slow_readers = self._counter("slow_readers", "Subscriptions dropped as too slow")
        self.faults = self._counter("engine_faults", "Times the engine raised and was rebuilt")
        self.leaderships = self._counter("leaderships", "Times this process has begun to lead")
        self.commit = self._seconds("commit_seconds", "From sealing a batch until it is durable")
        self.lateness = self._seconds("timer_lateness_seconds", "How late timers fired")
        self.pause = self._seconds("snapshot_pause_seconds", "How long snapshots held up trading")

    def committed(self, commands: int, record: Record, seconds: float) -> None:
        self.commit.observe(seconds)
        self.commands.inc(commands)
        self.written.inc(len(record.steps) + len(record.events))

    def _gauge(self, name: str, meaning: str) -> Gauge:
        return Gauge(f"flexengine_{name}", meaning, registry=self.registry)

    def _counter(self, name: str, meaning: str) -> Counter:
        return Counter(f"flexengine_{name}", meaning, registry=self.registry)

    def _seconds(self, name: str, meaning: str) -> Histogram:
        return Histogram(f"flexengine_{name}", meaning, registry=self.registry, buckets=_SECONDS)
