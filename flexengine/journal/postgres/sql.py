"""The statements of the PostgreSQL journal."""

from typing import Final

from flexengine.journal.store import PAGE_BYTES, PAGE_RECORDS, SNAPSHOTS_KEPT

# Advisory locks take two numbers: this, and one that tells journals in one database apart.
_OURS = int.from_bytes(b"FLEX")
_THIS_JOURNAL = "'flexengine_leader'::regclass::oid"
_COLUMNS = "number, format, seq, microseconds, previous, hash, steps, events"

EXISTS: Final = "SELECT to_regclass('flexengine_leader') IS NOT NULL"

CREATE: Final = f"""
SELECT pg_advisory_xact_lock({_OURS}, 0);
CREATE TABLE IF NOT EXISTS flexengine_records (
    number bigint PRIMARY KEY, format integer NOT NULL, seq bigint NOT NULL,
    microseconds bigint NOT NULL, previous bytea NOT NULL, hash bytea NOT NULL,
    steps bytea NOT NULL, events bytea NOT NULL);
CREATE INDEX IF NOT EXISTS flexengine_by_seq ON flexengine_records (seq, number);
CREATE INDEX IF NOT EXISTS flexengine_by_time ON flexengine_records (microseconds, number);
CREATE TABLE IF NOT EXISTS flexengine_snapshots (
    record bigint PRIMARY KEY, data bytea NOT NULL, at_stop boolean NOT NULL);
CREATE TABLE IF NOT EXISTS flexengine_state (key bytea PRIMARY KEY, value bytea NOT NULL);
CREATE TABLE IF NOT EXISTS flexengine_leader (
    format integer PRIMARY KEY, epoch bigint NOT NULL, beat bigint NOT NULL);
INSERT INTO flexengine_leader SELECT 1, 0, 0 WHERE NOT EXISTS (TABLE flexengine_leader);
"""

FORMAT_KEPT: Final = "SELECT max(format) FROM flexengine_leader"

SETTINGS: Final = """
SELECT name, setting FROM pg_settings
WHERE name IN ('fsync', 'full_page_writes', 'synchronous_standby_names')
"""

# Whatever the server's defaults, a commit waits for the disk and for synchronous replicas.
WAIT_FOR_COMMITS: Final = """
SELECT set_config('synchronous_commit', 'on', false)
WHERE current_setting('synchronous_commit') <> 'remote_apply'
"""

TRY_LOCK: Final = f"""
SELECT pg_try_advisory_lock({_OURS}, {_THIS_JOURNAL}::integer), format, epoch, beat
FROM flexengine_leader
"""

# It also frees any row that a frozen leader had locked.
END_SILENT_LEADER: Final = f"""
SELECT pg_terminate_backend(pid) FROM pg_locks, flexengine_leader
WHERE locktype = 'advisory' AND granted AND classid = {_OURS} AND objid = {_THIS_JOURNAL}
    AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
    AND epoch = $1 AND beat = $2
"""

NEW_EPOCH: Final = "UPDATE flexengine_leader SET epoch = epoch + 1 RETURNING epoch"
HEARTBEAT: Final = "UPDATE flexengine_leader SET beat = beat + 1 WHERE epoch = $1 RETURNING 1"
# Before the first record in a new format, so that an earlier release knows to refuse the journal.
RAISE_FORMAT: Final = "UPDATE flexengine_leader SET format = $2 WHERE epoch = $1 RETURNING 1"

# One statement, so no lock is held while the server waits for this process. The row lock makes
# a new epoch wait for an append in progress, and an append that waited finds its epoch gone.
APPEND: Final = """
WITH fence AS (SELECT 1 FROM flexengine_leader WHERE epoch = $1 FOR SHARE),
added AS (
    INSERT INTO flexengine_records SELECT new.* FROM fence, unnest(
        $2::bigint[], $3::integer[], $4::bigint[], $5::bigint[],
        $6::bytea[], $7::bytea[], $8::bytea[], $9::bytea[]) AS new),
deleted AS (
    DELETE FROM flexengine_state USING fence, unnest($10::bytea[]) AS prefix
    WHERE key >= prefix AND key < prefix || '\\xff'::bytea AND key <> ALL ($11::bytea[])),
put AS (
    INSERT INTO flexengine_state SELECT new.* FROM fence, unnest($11, $12::bytea[]) AS new
    ON CONFLICT (key) DO UPDATE SET value = excluded.value)
SELECT 1 FROM fence
"""

HEAD: Final = f"SELECT {_COLUMNS} FROM flexengine_records ORDER BY number DESC LIMIT 1"

# The server cannot see how large compressed JSON is, so it guesses. `one_page` makes the true cut.
PAGE: Final = f"""
SELECT {_COLUMNS} FROM (
    SELECT *, sum(size) OVER (ORDER BY number {{order}}) - size AS so_far FROM (
        SELECT *, (length(steps) + length(events)) * (CASE format WHEN 1 THEN 1 ELSE 8 END::bigint)
            AS size FROM flexengine_records
        WHERE number BETWEEN $1 AND $2 ORDER BY number {{order}} LIMIT {PAGE_RECORDS}
    ) AS sized
) AS summed WHERE so_far < {PAGE_BYTES} ORDER BY number {{order}}
"""

FIND: Final = """
SELECT coalesce(
    (SELECT number FROM flexengine_records WHERE {column} >= $1 ORDER BY {column}, number LIMIT 1),
    (SELECT max(number) + 1 FROM flexengine_records), 1)
"""

STATE: Final = """
SELECT last, key, value FROM (SELECT coalesce(max(number), 0) AS last FROM flexengine_records) AS r
LEFT JOIN flexengine_state ON key BETWEEN $1 AND $2 ORDER BY key
"""

SAVE_SNAPSHOT: Final = """
INSERT INTO flexengine_snapshots VALUES ($1, $2, $3)
ON CONFLICT (record) DO UPDATE SET data = excluded.data, at_stop = excluded.at_stop
"""

DROP_SNAPSHOTS: Final = f"""
DELETE FROM flexengine_snapshots WHERE NOT at_stop AND record NOT IN (
    SELECT record FROM flexengine_snapshots ORDER BY record DESC LIMIT {SNAPSHOTS_KEPT})
"""

SNAPSHOT: Final = """
SELECT record, data, at_stop FROM flexengine_snapshots
WHERE record < $1 ORDER BY record DESC LIMIT 1
"""
