"""The wheel's build hook: compiles the core with mypyc, outside the checkout.

FLEXENGINE_CORE=compiled makes a missing C compiler an error, and =interpreted compiles nothing.
FLEXENGINE_BUILD_CACHE names a folder in which a compiled core is kept until its source changes.
"""

import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.metadata import version as version_of
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# These modules of the core define pydantic and msgspec classes, which must stay plain Python.
# So must `pricing`: a C compiler may fuse its float operations, and marks would differ by machine.
_INTERPRETED = {"__init__", "commands", "events", "views", "setup", "codec", "decoding", "schema"}
# This one is quicker interpreted.
_INTERPRETED |= {"command_fields"}
# mypyc copies types and constants from whatever the core imports.
_READ = [
    "__init__.py",
    "core/**/*.py",
    *(f"{name}/**/*.py" for name in ("pricing", "contracts", "inputs")),
]

_SETUP = """
import sys

from mypyc.build import mypycify
from setuptools import setup

arguments = ["--config-file=", "--follow-imports=silent", *{modules!r}]
group = "flexengine.core._compiled"
extensions = mypycify(arguments, opt_level="3", debug_level="0", group_name=group)
if sys.platform == "linux":
    # Lets the compiler call and inline the core's own functions directly.
    for extension in extensions:
        flags = ["-fno-semantic-interposition", "-fno-plt"]
        extension.extra_compile_args = [*extension.extra_compile_args, *flags]
setup(packages=[], ext_modules=extensions)
"""
_PROBE_SETUP = """
from setuptools import Extension, setup

setup(packages=[], ext_modules=[Extension("probe", ["probe.c"])])
"""
_PROBE = "#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n"

_NO_COMPILER = "found no working C compiler, or no Python headers"
_NOTICE = f"""
flexengine: {_NO_COMPILER}, so the core will run
interpreted. It gives the same results, more slowly. Install both and build again to compile it.
"""


class CompileCore(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        wanted = os.environ.get("FLEXENGINE_CORE", "")
        if wanted not in ("", "compiled", "interpreted"):
            sys.exit(f"FLEXENGINE_CORE should be 'compiled' or 'interpreted', not {wanted!r}")
        # Beside an editable install, a compiled module would hide edits to its source.
        if version == "editable" or wanted == "interpreted":
            return
        # Removed when the hook is, which is after the wheel is written.
        self._scratch = tempfile.TemporaryDirectory(prefix="flexengine-")
        built = _compiled_core(Path(self.root), Path(self._scratch.name))
        if built is None and wanted == "compiled":
            sys.exit(f"flexengine: FLEXENGINE_CORE is 'compiled', but {_NO_COMPILER}")
        if built is None:
            _tell_user(_NOTICE)
            return
        for module in built.rglob("*.*"):
            build_data["force_include"][str(module)] = module.relative_to(built).as_posix()
        build_data.update(pure_python=False, infer_tag=True)


def _compiled_core(root: Path, scratch: Path) -> Path | None:
    """The folder that holds it, or None if this machine can compile nothing at all."""
    sources = sorted(path for pattern in _READ for path in (root / "flexengine").glob(pattern))
    cache = Path(os.environ.get("FLEXENGINE_BUILD_CACHE") or scratch)
    built = cache / f"core-{_fingerprint(root, sources)}"
    if built.is_dir():
        return built
    if not _can_compile(scratch / "probe"):
        return None
    output = _compile(root, sources, scratch / "source")
    cache.mkdir(parents=True, exist_ok=True)
    # In two moves, so that an interrupted copy between disks is never taken for a whole one.
    with tempfile.TemporaryDirectory(dir=cache) as partial:
        Path(shutil.move(output, partial)).rename(built)
    return built


def _fingerprint(root: Path, sources: list[Path]) -> str:
    tools = [sysconfig.get_config_var("EXT_SUFFIX"), version_of("mypy")]
    tools += [os.environ.get(name) for name in ("CC", "CFLAGS", "LDFLAGS")]
    texts = [(path.relative_to(root).as_posix(), path.read_bytes()) for path in sources]
    return hashlib.sha256(repr((tools, texts, Path(__file__).read_bytes())).encode()).hexdigest()


def _can_compile(folder: Path) -> bool:
    """Tried on an empty module, so that a fault of ours is never blamed on the machine."""
    folder.mkdir()
    (folder / "probe.c").write_text(_PROBE, encoding="utf-8")
    return _build(folder, _PROBE_SETUP).returncode == 0


def _compile(root: Path, sources: list[Path], folder: Path) -> Path:
    for source in sources:
        copy = folder / source.relative_to(root)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    modules = [
        path.relative_to(folder).as_posix()
        for path in sorted((folder / "flexengine" / "core").rglob("*.py"))
        if path.stem not in _INTERPRETED
    ]
    done = _build(folder, _SETUP.format(modules=modules))
    if done.returncode:
        sys.exit(
            f"{done.stdout}\nflexengine: the C compiler works, but the core did not compile. "
            "Set FLEXENGINE_CORE=interpreted to install without compiling it."
        )
    return folder / "output"


def _build(folder: Path, setup: str) -> subprocess.CompletedProcess[str]:
    (folder / "setup.py").write_text(setup, encoding="utf-8")
    jobs = str(os.cpu_count() or 1)
    return subprocess.run(
        [sys.executable, "setup.py", "-q", "build_ext", "--build-lib", "output", "-j", jobs],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


def _tell_user(notice: str) -> None:
    """pip and uv hide what a successful build prints, so it also goes to the terminal itself."""
    print(notice, file=sys.stderr)
    if not sys.stderr.isatty():
        terminal = Path("CON" if sys.platform == "win32" else "/dev/tty")
        with contextlib.suppress(OSError), terminal.open("w", encoding="utf-8") as screen:
            screen.write(notice)
