"""The plugin, in a project that is not ours."""

import os
import subprocess
import sys
from pathlib import Path

EXAMPLE = (Path(__file__).parents[2] / "scenarios/examples/first-trade.yaml").read_text("utf-8")
OTHER_PEOPLES = {
    "pipeline.yml": "name: build\nsteps:\n  - run: make\n",
    "recipe.yaml": "name: soup\ndate: 2027-01-12\nsteps:\n  - at: 18:00\n    by: me\n",
    "shop.yaml": "date: 2027-01-12\nsteps:\n  - place_order: {id: 1}\n",
    "bot.yaml": "date: 2027-01-12\nquote: [LEG27-20270120-231.25-C-E]\n",
    "broken.yaml": "{{ template",
}


def pytest_in(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    command = [sys.executable, "-m", "pytest", "-q", "-p", "flexengine.replay.plugin"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_scenarios_are_tests_and_a_failure_reads_like_one(tmp_path):
    files = {
        "good.yml": EXAMPLE.encode("utf-16"),
        "wrong.yaml": EXAMPLE.replace("premium: 20000", "premium: 1"),
        "misspelt.yaml": EXAMPLE.replace("steps:", "step:"),
    }
    output = pytest_in(tmp_path, files | OTHER_PEOPLES).stdout
    assert "2 failed, 1 passed" in output
    assert "step 4: trade" in output
    assert "Interval started" in output
    assert "did you mean 'steps'?" in output
    assert ".py:" not in output


def test_other_yaml_is_left_alone_and_the_engine_is_not_imported(tmp_path):
    test = "import sys\ndef test():\n    assert not {'pydantic', 'yaml'} & set(sys.modules)\n"
    done = pytest_in(tmp_path, OTHER_PEOPLES | {"test_theirs.py": test})
    assert done.returncode == 0, done.stdout
    assert "1 passed" in done.stdout


def test_it_has_no_hooks_under_a_pytest_that_would_refuse_them():
    code = (
        "import pytest; del pytest.version_tuple, pytest.Parser\n"
        "from flexengine.replay import plugin\n"
        "print([name for name in vars(plugin) if name.startswith('pytest_')])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_named_folders_are_taken_whole_and_no_other_is_searched(tmp_path):
    files = {
        "pytest.ini": "[pytest]\nflexengine_scenarios = cases\n",
        "cases/good.yaml": EXAMPLE,
        "cases/empty.yaml": "",
        "drafts/good.yaml": EXAMPLE,
    }
    assert "1 failed, 1 passed" in pytest_in(tmp_path, files).stdout
