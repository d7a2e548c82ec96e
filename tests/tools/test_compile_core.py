"""The build hook, through a real build. CI compiles the real core; here a small one stands in."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

import pytest

from flexengine.core.engine import is_compiled

CHECKOUT = Path(__file__).parents[2]
NO_COMPILER = {"CC": "no-such-compiler"}


def build(project, out, target="wheel", **settings):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("FLEXENGINE_")}
    return subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "--target", target, "--directory", out],
        cwd=project,
        env=inherited | settings,
        capture_output=True,
        text=True,
        # With no terminal, the notice is not also written across the test run.
        start_new_session=True,
    )


def shipped_files():
    files = (path for path in (CHECKOUT / "flexengine").rglob("*") if path.is_file())
    return {p.relative_to(CHECKOUT).as_posix() for p in files if "__pycache__" not in p.parts}


@pytest.fixture
def small_project(tmp_path):
    headers = Path(sysconfig.get_path("include"), "Python.h")
    if not (shutil.which(sysconfig.get_config_var("CC").split()[0]) and headers.exists()):
        pytest.skip("needs a C compiler and Python's headers")
    project = tmp_path / "project"
    (project / "flexengine" / "core").mkdir(parents=True)
    (project / "flexengine" / "core" / "__init__.py").touch()
    shutil.copytree(CHECKOUT / "tools", project / "tools")
    for name in ("pyproject.toml", "README.md", "flexengine/__init__.py"):
        shutil.copy(CHECKOUT / name, project / name)
    return project


def test_with_no_compiler_the_wheel_is_the_whole_source_and_says_so(tmp_path):
    done = build(CHECKOUT, tmp_path, **NO_COMPILER)
    assert "no working C compiler" in done.stderr
    (wheel,) = tmp_path.glob("*-py3-none-any.whl")
    names = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert names == shipped_files()
    assert {"flexengine/py.typed", "flexengine/contracts/products/lumber.toml"} < names


def test_the_sdist_holds_the_source_the_hook_and_the_scenarios(tmp_path):
    assert build(CHECKOUT, tmp_path, "sdist").returncode == 0
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        names = {name.partition("/")[2] for name in sdist.getnames()}
    assert shipped_files() | {"tools/compile_core.py"} < names
    assert any(name.startswith("scenarios/") for name in names)
    assert not any(name.startswith((".venv", ".tools")) for name in names)


@pytest.mark.parametrize(
    ("core", "message"),
    [("compiled", "no working C compiler"), ("fast", "should be 'compiled' or 'interpreted'")],
)
def test_a_core_that_cannot_be_had_is_an_error(tmp_path, core, message):
    done = build(CHECKOUT, tmp_path, FLEXENGINE_CORE=core, **NO_COMPILER)
    assert done.returncode == 1
    assert message in done.stderr
    assert not list(tmp_path.glob("*.whl"))


def test_a_fault_in_the_core_is_not_blamed_on_the_machine(small_project, tmp_path):
    (small_project / "flexengine/core/engine.py").write_text("minimum: int = 'ten'\n")
    done = build(small_project, tmp_path)
    assert done.returncode == 1
    assert "engine.py:1" in done.stderr
    assert "no working C compiler" not in done.stderr


def test_a_compiled_core_is_reused_until_its_source_changes(small_project, tmp_path):
    engine, cache = small_project / "flexengine/core/engine.py", tmp_path / "cache"
    engine.write_text("minimum = 10\n")
    settings = {"FLEXENGINE_BUILD_CACHE": str(cache), "CFLAGS": "-O0"}
    assert build(small_project, tmp_path / "first", **settings).returncode == 0
    assert not list(small_project.rglob("*.so"))

    (kept,) = cache.rglob("engine.*")
    kept.write_bytes(b"from the cache")
    assert build(small_project, tmp_path / "second", **settings).returncode == 0
    (wheel,) = (tmp_path / "second").iterdir()
    assert "none-any" not in wheel.name
    assert zipfile.ZipFile(wheel).read(f"flexengine/core/{kept.name}") == b"from the cache"

    engine.write_text("minimum: int = 'ten'\n")
    assert build(small_project, tmp_path / "third", **settings).returncode == 1


def test_the_tests_and_their_child_processes_run_the_core_that_was_asked_for():
    core = "compiled" if is_compiled() else "interpreted"
    assert os.environ.get("FLEXENGINE_CORE", core) == core
    command = [sys.executable, "-m", "flexengine", "--version"]
    assert f"({core} core)" in subprocess.check_output(command, text=True)
