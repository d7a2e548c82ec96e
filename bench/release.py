"""Release 1.0.0, built from git history as this checkout was: compiled, or interpreted."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from bench.measure import CHECKOUT, Unavailable
from flexengine.core.engine import is_compiled
from tests.support import released


@cache
def environment() -> dict[str, str]:
    """One in which `flexengine` is the release, and `bench` is still this checkout's."""
    if sys.version_info >= (3, 14):
        raise Unavailable("the release does not import on Python 3.14 or later")
    core = "compiled" if is_compiled() else "interpreted"
    folder = released.CACHE / f"{released.COMMIT}-{core}-{sys.implementation.cache_tag}"
    if not folder.is_dir():
        _build(core, folder)
    path = os.pathsep.join(map(str, [folder, CHECKOUT]))
    return {**os.environ, "PYTHONPATH": path, "PYTHONSAFEPATH": "1"}


def _build(core: str, folder: Path) -> None:
    uv = shutil.which("uv", path=CHECKOUT / ".tools") or shutil.which("uv")
    if uv is None:
        raise Unavailable("building the release needs uv; `make bench` fetches it")
    try:
        source = released.extract()
    except released.ReleaseUnavailable as error:
        raise Unavailable(f"the release {error}") from None
    print(f"Building the release, {core}. This is done only once.", file=sys.stderr, flush=True)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with tempfile.TemporaryDirectory(dir=folder.parent) as name:
        copy, unpacked = shutil.copytree(source, Path(name, "source")), Path(name, "unpacked")
        build = [uv, "build", "--quiet", "--wheel", "--python", sys.executable, "--out-dir", name]
        build += ["--build-constraints", "requirements.lock"]
        subprocess.run(build, cwd=copy, env=variables | {"FLEXENGINE_CORE": core}, check=True)
        with zipfile.ZipFile(next(Path(name).glob("*.whl"))) as wheel:
            wheel.extractall(unpacked)
        subprocess.run([sys.executable, "-m", "compileall", "-q", unpacked], check=True)
        unpacked.rename(folder)
