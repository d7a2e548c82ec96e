"""`flexengine serve`."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import current_thread, main_thread
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from flexengine.cli.options import DEFAULT_CONFIG, Config, Products, product_codes, venue_file
from flexengine.cli.remote import DEFAULT_PORT

if TYPE_CHECKING:
    from datetime import datetime

    from flexengine.server import Server
    from flexengine.server.reloading import Reloader
    from flexengine.server.tls import Certificate

app = typer.Typer()

_OPEN_FILES = 65_536


@contextmanager
def _ignoring_sighup() -> Iterator[None]:
    """A reload that is asked for while the venue is still loading must not end it."""
    if not hasattr(signal, "SIGHUP") or current_thread() is not main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGHUP, earlier)


@app.command()
@_ignoring_sighup()
def serve(
    config: Config = DEFAULT_CONFIG,
    data: Annotated[
        Path | None, typer.Option(help="The journal's folder. Default: data, by the venue file.")
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65_535, help="For HTTP and WebSocket.")
    ] = DEFAULT_PORT,
    host: Annotated[
        str, typer.Option(help="The address to listen on; :: means all.")
    ] = "127.0.0.1",
    start: Annotated[
        str | None,
        typer.Option(help='Run a sandbox clock from a Chicago time, such as "2027-01-12 08:45".'),
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="How many times faster a sandbox clock runs.")
    ] = None,
    journal: Annotated[
        str | None,
        typer.Option(help="A postgresql:// URL, which overrides --data. Or FLEXENGINE_JOURNAL."),
    ] = None,
    fix_port: Annotated[
        int | None, typer.Option(min=0, max=65_535, help="Also accept FIX 4.4.")
    ] = None,
    products: Products = None,
    tls_cert: Annotated[
        Path | None, typer.Option(help="A PEM certificate chain, for TLS on every port.")
    ] = None,
    tls_key: Annotated[
        Path | None, typer.Option(help="Its private key, if that is in another file.")
    ] = None,
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], typer.Option(help="The least that is logged.")
    ] = "info",
) -> None:
    """Run a venue until it is interrupted or terminated. SIGHUP reloads its settings."""
    import asyncio
    import gc
    import os
    import sys

    from flexengine.api.logs import configure_logging
    from flexengine.inputs.problems import InputError
    from flexengine.server import Server
    from flexengine.server.reloading import Reloader

    if not (journal or data):
        journal = os.environ.get("FLEXENGINE_JOURNAL")
    if speed is not None and start is None:
        raise InputError("--speed is for a sandbox clock; give --start too")
    config, data = _locate(config, data)
    file, certificate = venue_file(config), _certificate(tls_cert, tls_key)
    server = Server(
        file.settings_to_serve(),
        data=data,
        journal=journal,
        host=host,
        port=port,
        fix_port=fix_port,
        start=None if start is None else _moment(start),
        speed=1 if speed is None else speed,
        folder=config.parent,
        products=product_codes(products),
        tls=certificate.context if certificate else None,
    )
    reloader = Reloader(server, file)
    configure_logging(log_level)
    # A full collection would otherwise stop trading to walk every imported module.
    gc.freeze()
    # A mass quote makes thousands of short-lived objects, which are not worth collecting early.
    gc.set_threshold(10_000)
    # A thread asks for the GIL only after this long with no release, and a busy sequencer lets go
    # of it for an instant every millisecond. At the default, the journal's thread would starve.
    sys.setswitchinterval(0.0002)
    if sys.platform == "win32":
        asyncio.run(_run(server, reloader, certificate))
    else:
        import uvloop

        _allow_open_files()
        uvloop.run(_run(server, reloader, certificate))


def _allow_open_files() -> None:
    """Under the usual soft limit of 1,024, connections could leave the journal none."""
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < _OPEN_FILES:
        with suppress(ValueError, OSError):
            wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


async def _run(server: "Server", reloader: "Reloader", certificate: "Certificate | None") -> None:
    import asyncio

    loop, stop = asyncio.get_running_loop(), asyncio.Event()

    def stopping(number: int, _: object) -> None:
        # A second signal ends the process at once, which loses nothing that was answered.
        signal.signal(number, signal.SIG_DFL)
        loop.call_soon_threadsafe(stop.set)

    def reload() -> None:
        reloader.request()
        if certificate is not None:
            certificate.reload()

    def hung_up(*_: object) -> None:
        if not stop.is_set():
            loop.call_soon_threadsafe(reload)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stopping)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, hung_up)
    async with server:
        waits = [stop.wait(), server.venue.wait_stopped(), reloader.run()]
        waits += [certificate.watch()] if certificate else []
        tasks = [asyncio.create_task(each) for each in waits]
        done, waiting = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        for task in waiting:
            task.cancel()
        for task in done:
            task.result()


def _moment(text: str) -> "datetime":
    from datetime import datetime

    from flexengine.contracts.times import FIRST_YEAR, LAST_YEAR
    from flexengine.inputs.problems import InputError, shorten

    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        message = f"'{shorten(text)}' is not a date and time; write it as \"2027-01-12 08:45\""
        raise InputError(f"--start: {message}") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise InputError(f"--start: should be between {FIRST_YEAR} and {LAST_YEAR}")
    return moment


def _certificate(chain: Path | None, key: Path | None) -> "Certificate | None":
    from flexengine.inputs.problems import InputError
    from flexengine.server.tls import Certificate

    if chain is None and key is not None:
        raise InputError("--tls-key needs --tls-cert")
    return None if chain is None else Certificate(chain, key)


def _locate(config: Path, data: Path | None) -> tuple[Path, Path]:
    """The venue file and the data folder. A backup is one folder that holds both."""
    from os.path import lexists

    from flexengine.inputs.problems import InputError
    from flexengine.journal.sqlite.store import FILE

    if data is None:
        usual = config.parent / "data"
        data = config.parent if lexists(config.parent / FILE) and not lexists(usual) else usual
    elif config == DEFAULT_CONFIG and not lexists(config) and lexists(data / DEFAULT_CONFIG):
        config = data / DEFAULT_CONFIG
    if not lexists(config) and lexists(data / FILE):
        raise InputError(
            f"{config}: there is no such file; give --config FILE, naming the venue file of the "
            f"journal in {data}. A new venue file would remove that journal's accounts. "
            "If the file is lost, `flexengine journal backup` writes out the journal's copy of it"
        )
    return config, data
