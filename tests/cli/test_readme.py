"""The scenario and command lines in README.md. Its bot is in tests/client/test_docs.py."""

import re
import shlex
from pathlib import Path

from tests.client.test_docs import ROOT, example
from tests.support.cli import run
from tests.support.served import serve_process

README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_scenario_passes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command, name = re.search(r"`flexengine (replay) (\S+)`", README).groups()
    Path(name).write_text(example("README.md", "steps:"), encoding="utf-8")
    result = run(command, name)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "1 passed")
    assert "at 0.2, bought by ranch, sold by mm1, premium $1,600.00" in result.stdout


async def test_init_and_serve_give_a_real_venue_that_knows_the_tokens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = example("README.md", "flexengine init").splitlines()
    init, serve = (shlex.split(line, comments=True) for line in lines)
    printed = run(*init[1:]).stdout
    assert shlex.join(serve) in printed
    token = re.search(r"ranch +(\S+)", printed)[1]
    async with serve_process(*serve[3:], start=None) as served:
        clock = await served.http.get("/v1/clock", headers={"Authorization": f"Bearer {token}"})
    assert (clock.status_code, clock.json()["sandbox"]) == (200, False)
    assert (tmp_path / serve[-1] / "journal.sqlite").is_file()
