"""Which skipped tests `.ci/run` allows, tried in a project whose `make test` only reports one."""

import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")

SCRIPT = Path(__file__).parents[2] / ".ci" / "run"
MAKEFILE = """
test:
\techo '<skipped message="{reason}"/>' > .tools/reports/test.xml
"""


@pytest.mark.parametrize(
    ("reason", "has_shared_folder", "passes"),
    [
        ("../shared/data is absent", False, True),
        ("../shared/data is absent", True, False),
        ("needs git, and a clone whose history has ea127f7", False, True),
        ("nginx is not installed", False, False),
    ],
)
def test_only_what_cannot_be_installed_may_be_skipped(tmp_path, reason, has_shared_folder, passes):
    project = tmp_path / "project"
    (project / ".ci").mkdir(parents=True)
    shutil.copy(SCRIPT, project / ".ci")
    (project / "Makefile").write_text(MAKEFILE.format(reason=reason))
    if has_shared_folder:
        (tmp_path / "shared").mkdir()
    done = subprocess.run(["bash", project / ".ci/run", "tests"], capture_output=True, text=True)
    assert (done.returncode == 0, reason in done.stderr) == (passes, not passes)
