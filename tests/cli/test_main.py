import os
import subprocess
import sys

from tests.support.cli import init


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    init(tmp_path)
    command = ["token", "add", "Müller", "--config", tmp_path / "venue.toml"]
    subprocess.run([sys.executable, "-m", "flexengine", *command], check=True, capture_output=True)
    command[1] = "revoke"
    done = subprocess.run(
        [sys.executable, "-m", "flexengine", *command],
        env=os.environ | {"PYTHONIOENCODING": "cp1251"},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"M\xfcller" in done.stdout
