"""`flexengine replay`, and the examples in docs/scenarios.md."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from flexengine.cli import app

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


GOOD = blocks("yaml")[0]
WRONG = GOOD.replace("trade: {price: 2.5", "trade: {price: 2.6")


@pytest.fixture
def replay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(files, *arguments):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        return CliRunner().invoke(app, ["replay", *(arguments or files)], catch_exceptions=False)

    return invoke


@pytest.mark.parametrize("text", blocks("yaml"))
def test_the_pages_scenarios_pass(replay, text):
    result = replay({"first.yaml": text})
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "1 passed")


def test_the_pages_failure_is_what_is_printed(replay):
    result = replay({"first.yaml": WRONG})
    assert result.exit_code == 1
    assert blocks("text")[0] in result.stdout


def test_the_pages_python_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(blocks("python")[0], {})
    assert "bought by ranch, sold by mm2" in capsys.readouterr().out


def test_the_timeline_leaves_out_the_bells_of_other_products(replay):
    output = replay({"first.yaml": GOOD}).stdout
    assert "08:40:00      LE is open; RFQs are accepted" in output
    assert "08:45:00  ranch: submit_rfq id=r1" in output
    assert "HE is open" not in output


def test_a_folder_runs_to_the_end_and_the_worst_outcome_is_the_status(replay):
    files = {"d/a.yaml": "date: [", "d/b.YML": WRONG, "d/e/c.yaml": GOOD, "d/.ci/x.yaml": "x"}
    result = replay(files | {"d/notes.txt": ""}, "--quiet", "d", "absent.yaml")
    assert result.exit_code == 2
    assert result.stdout.splitlines()[3:] == ["1 passed, 1 failed, 2 invalid"]
    assert "a.yaml:1: not valid YAML" in result.stderr
    assert "absent.yaml: cannot be read" in result.stderr


def test_an_empty_folder_is_not_a_pass(replay):
    result = replay({"d/notes.txt": ""}, "d")
    assert result.exit_code == 2
    assert "holds no .yaml" in result.stderr


def test_events_are_all_that_is_printed_even_on_a_failure(replay):
    result = replay({"first.yaml": WRONG}, "--events", "first.yaml")
    events = [json.loads(line) for line in result.stdout.splitlines()]
    assert (result.exit_code, events[0]["step"]) == (1, 1)
    assert [(e["step"], e["price"]) for e in events if e["type"] == "trade"] == [(3, "2.5")]
    assert "first.yaml:14: step 3" in result.stderr


def test_events_of_several_files_name_theirs(replay):
    output = replay({"d/a.yaml": GOOD, "d/b.yaml": GOOD}, "--events", "d").stdout
    files = {Path(json.loads(line)["file"]).name for line in output.splitlines()}
    assert files == {"a.yaml", "b.yaml"}


def test_the_size_limit_can_be_moved(replay):
    files = {"s.yaml": GOOD + "#" * 2**20}
    assert "limit of 1,048,576 bytes" in replay(files, "--max-mib", "1", "s.yaml").stderr
    assert replay(files, "--max-mib", "2", "s.yaml").exit_code == 0


def test_the_schema_needs_no_path(replay):
    assert json.loads(replay({}, "--schema").stdout)["required"] == ["date", "steps"]


def test_names_neither_steer_nor_stop_a_terminal(tmp_path):
    text = GOOD.replace("ranch", '"\\e[2J牧場"')
    (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "flexengine", "replay", str(tmp_path)]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert rb"bought by \x1b[2J\u7267\u5834," in done.stdout


def test_a_new_user_follows_a_hint_and_has_the_expectations_filled_in(tmp_path):
    def run_on_the_file(*options):
        command = [sys.executable, "-m", "flexengine", "replay", "mine.yaml", *options]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    file = tmp_path / "mine.yaml"
    commands_only = blocks("yaml")[2].partition("    expect:")[0] + "    # The interval ends.\n"
    file.write_text(commands_only.replace("ask_quantity", "offer_quantity"))
    assert "did you mean 'ask_quantity'" in run_on_the_file().stderr
    file.write_text(commands_only)
    assert run_on_the_file("--update").returncode == 0
    assert "strategy_trade: {series: fence, price: 0.2, quantity: 20" in file.read_text()
    assert "# The interval ends." in file.read_text()
