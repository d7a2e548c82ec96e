"""A throw-away PostgreSQL on loopback, from whichever binaries are installed."""

import os
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path

PASSWORD = "s3cret-pass"

_USUAL_PLACES = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "usr/local/pgsql/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "usr/local/opt/postgresql*/bin",
)


def find_binaries():
    on_path = [Path(found).resolve().parent for found in [shutil.which("initdb")] if found]
    usual = [place for pattern in _USUAL_PLACES for place in Path("/").glob(pattern)]
    return next((p for p in [*on_path, *sorted(usual)[::-1]] if (p / "pg_ctl").exists()), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Cluster:
    def __init__(self):
        self._binaries = find_binaries()
        # PostgreSQL will not run as root, and another user cannot reach pytest's folders.
        self._user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None
        self._folder = Path(tempfile.mkdtemp(prefix="flexengine-postgres-"))
        self._data = self._folder / "data"
        self._numbers = count(1)
        self.port = free_port()

    def __enter__(self):
        (self._folder / "password").write_text(PASSWORD)
        for path in [self._folder, self._folder / "password"] if self._user else []:
            shutil.chown(path, self._user)
        login = ["--username=flex", "--auth=scram-sha-256", f"--pwfile={self._folder}/password"]
        self._run("initdb", "--no-sync", "--no-locale", "--encoding=UTF8", *login, self._data)
        with (self._data / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {self.port}\n")
            settings.write("unix_socket_directories = ''\nshared_buffers = 32MB\n")
        self.start()
        return self

    def __exit__(self, *_):
        try:
            self.crash()
        finally:
            shutil.rmtree(self._folder)

    def start(self):
        self._run("pg_ctl", "start", "--wait", "-D", self._data, "--log", self._folder / "log")

    def crash(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate", "-D", self._data)

    def new_url(self):
        """That of an empty schema, which is far quicker to make than a database."""
        url = f"postgresql://flex:{PASSWORD}@127.0.0.1:{self.port}/postgres"
        schema = f"journal{next(self._numbers)}"
        self._run("psql", "--no-psqlrc", url, "--command", f"CREATE SCHEMA {schema}")
        return f"{url}?search_path={schema}"

    def _run(self, program, *arguments):
        done = subprocess.run(
            [self._binaries / program, *arguments],
            user=self._user,
            cwd=self._folder,
            env={name: value for name, value in os.environ.items() if not name.startswith("PG")},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
