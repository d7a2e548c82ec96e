"""`flexengine backtest`, and the examples in docs/backtest.md."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import cli
from tests.support.settlement_files import shared

PAGE = (Path(__file__).parents[2] / "docs" / "backtest.md").read_text(encoding="utf-8")
BOT, SCRIPT = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)


def run_in(folder, *args):
    command = [sys.executable, "-m", "flexengine", "backtest", *map(str, args)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=200)


def test_with_no_files_it_prints_the_table_in_the_manual(tmp_path):
    done = run_in(tmp_path, "--days", "3")
    assert (done.returncode, done.stderr) == (0, "Day 1 of 3\nDay 2 of 3\nDay 3 of 3\n")
    assert done.stdout == re.search(r"```text\n(.*?)```", PAGE, re.DOTALL)[1]


def test_a_users_bot_on_two_files_gives_json_and_a_page_that_keeps_text_as_text(tmp_path):
    (tmp_path / "bot.py").write_text(BOT + 'print("loaded")\n')
    (tmp_path / "<b>.csv").write_text("symbol,date,settle\nLEG27,2027-01-11,230\n")
    (tmp_path / "b.csv").write_text("symbol,date,settle\nLEG27,2027-01-12,231\n")
    options = ("--bot", "bot.py:make_markets", "--seed", "2", "--json", "--html", "run.html")
    done = run_in(tmp_path, "--prices", "<b>.csv", "b.csv", *options)
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert result["trades"] > 0
    assert result["profit"] == result["statement_profit"] == result["days"][0]["profit"]
    page = (tmp_path / "run.html").read_text("utf-8")
    assert page.count("<svg") == 6
    assert "&lt;b&gt;.csv" in page
    assert not re.search(r"<(script|img|b|link)\b|https?://|url\(", page)


def test_the_manuals_script_runs(tmp_path, monkeypatch, capsys):
    (tmp_path / "bot.py").write_text(BOT)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "bot", raising=False)
    exec(SCRIPT.replace("days=20", "days=1"), {})
    del sys.modules["bot"]
    assert "2027" in capsys.readouterr().out


def test_cmes_own_files_give_several_products_and_their_option_settlements():
    files = [shared(f"cme-settlements-{day}.csv") for day in ("2010-12-30", "2011-01-11")]
    result = json.loads(cli.run("backtest", "--json", "--prices", *files).stdout)
    assert (result["reconciled"], result["refusals"]) == (True, {})
    assert set(result["days"][-1]["prices"]) == {"LE", "HE", "LBS"}
    assert result["trades"] > 0


@pytest.mark.parametrize(
    ("name", "days"), [("barchart-LEG25.xlsx", "10"), ("yahoo-live-cattle.csv", "45")]
)
def test_real_cattle_prices_reconcile_to_the_venues_statements(name, days):
    done = cli.run("backtest", "--json", "--days", days, "--prices", shared(name))
    result = json.loads(done.stdout)
    assert result["trades"] > 0
    assert result["reconciled"]
    assert result["profit"] == result["statement_profit"]


def test_a_bots_own_error_comes_with_its_traceback(tmp_path):
    (tmp_path / "bot.py").write_text("async def trade(client):\n    1 / 0\n")
    done = run_in(tmp_path, "--bot", "bot.py:trade")
    assert (done.returncode, done.stdout) == (1, "")
    assert 'bot.py", line 2, in trade' in done.stderr
    assert done.stderr.splitlines()[-1].endswith("it raised ZeroDivisionError: division by zero")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("--bot bot.py", "should be a file and a function"),
        ("--bot lost.py:trade", "lost.py: cannot be read"),
        ("--bot bot.py:trades", "did you mean 'trade'"),
        ("--bot bot.py:main", "main should take one argument, the client"),
        ("--bot bot.py:trade --no-hedge", "excludes --bot"),
        ("--bot bot.py:trade --html bot.py", "would be overwritten"),
        ("--html nowhere/run.html", "a folder that exists"),
        ("--days 0", "days: should be from 1 to 2,520"),
        ("--prices lumber.csv", "or --product if it follows the front month"),
    ],
)
def test_bad_input_is_named_before_the_run(tmp_path, monkeypatch, args, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    Path("bot.py").write_text("async def trade(client): ...\nasync def main(): ...\n")
    Path("lumber.csv").write_text(
        '"Date","Price","Open","High","Low"\n"10/25/2022",436,434,437,421\n'
    )
    assert message in cli.refusal("backtest", *args.split())
