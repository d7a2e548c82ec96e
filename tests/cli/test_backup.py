"""A backup holds all that is needed to serve it, and can be kept where nothing may be written."""

import asyncio
import os
import shlex
import shutil
import subprocess
import sys
from importlib.resources import files

import pytest

from tests.release.folders.stored import DATA
from tests.support.cli import init, refusal, run
from tests.support.served import order, serve_process, write_venue_file


async def test_a_backup_is_served_as_it_says_when_all_else_is_lost(tmp_path):
    home, backup = tmp_path / "home", tmp_path / "backup"
    (home / "etc").mkdir(parents=True)
    cheese = (files("flexengine.contracts") / "products" / "cheese.toml").read_text("utf-8")
    (home / "butter.toml").write_text(cheese.replace('"CSC"', '"CB"'), "utf-8")
    config = write_venue_file(home / "etc", product_files=["../butter.toml"])
    async with serve_process(config, "--data", home / "data") as served:
        await served.open()
        await served.do("a", **order("resting"))
        taken = await asyncio.to_thread(run, "journal", "backup", "--data", home / "data", backup)
    shutil.rmtree(home)

    command = ["flexengine", "serve", "--config", f"{backup}/venue.toml", "--data", str(backup)]
    assert shlex.split(taken.stdout.splitlines()[-1]) == command
    assert (backup / "venue.toml").stat().st_mode & 0o077 == 0
    async with serve_process(backup / "venue.toml") as served:
        assert [each["id"] for each in (await served.get("a", "/v1/orders"))["orders"]] == [
            "resting"
        ]
        products = (await served.get("a", "/v1/products"))["products"]
        assert "CB" in [each["product"] for each in products]


@pytest.fixture
def old_venue(tmp_path):
    """What release 1.0.0 left, which has no copy of its venue file in the journal."""
    return shutil.copytree(DATA / "format-1", tmp_path / "old")


def test_an_older_journal_gets_the_venue_file_beside_it_or_the_one_named(old_venue, tmp_path):
    text, backup = (old_venue / "venue.toml").read_text(), ("journal", "backup")
    run(*backup, "--data", old_venue / "stopped", tmp_path / "beside")
    assert (tmp_path / "beside" / "venue.toml").read_text() == text

    elsewhere = (old_venue / "venue.toml").rename(tmp_path / "elsewhere.toml")
    assert "no venue file" in run(*backup, "--data", old_venue / "stopped", tmp_path / "b").stderr
    run(*backup, "--data", old_venue / "stopped", "--config", elsewhere, tmp_path / "named")
    assert (tmp_path / "named" / "venue.toml").read_text() == text


def test_another_venue_file_in_the_way_is_kept_and_warned_of(old_venue, tmp_path):
    init(tmp_path / "backup")
    other = (tmp_path / "backup" / "venue.toml").read_text()
    taken = run("journal", "backup", "--data", old_venue / "stopped", tmp_path / "backup")
    assert "venue.toml was there already, and differs" in taken.stderr
    assert (tmp_path / "backup" / "venue.toml").read_text() == other


def test_a_journal_with_no_venue_file_is_not_sent_to_init(old_venue):
    data = old_venue / "stopped"
    cause = refusal("serve", "--config", data / "venue.toml", "--data", data)
    assert "would remove that journal's accounts" in cause
    assert "flexengine init" not in cause
    assert "removes its accounts and cancels their orders" in run("init", data).stderr


def as_a_user_who_cannot_write(*arguments):
    """Root may write whatever a file's mode says, unless it gives up that capability."""
    command = [sys.executable, "-m", "flexengine", *arguments]
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("as root, this needs setpriv")
        command = ["setpriv", "--bounding-set=-dac_override", *command]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.skipif(os.name != "posix", reason="modes are POSIX's")
@pytest.mark.parametrize(("ending", "has_shm"), [("stopped", 0), ("killed", 1), ("killed", 0)])
def test_read_only_storage_can_be_verified_and_copied(old_venue, tmp_path, ending, has_shm):
    data = old_venue / ending
    whole = run("journal", "verify", "--data", shutil.copytree(data, tmp_path / "writable"))
    if not has_shm:
        (data / "journal.sqlite-shm").unlink(missing_ok=True)
    for path in (*data.iterdir(), data):
        path.chmod(0o500)
    before = {path: path.read_bytes() for path in data.iterdir()}

    checked = as_a_user_who_cannot_write("journal", "verify", "--data", data)
    copied = as_a_user_who_cannot_write("journal", "backup", "--data", data, tmp_path / "copy")
    assert (checked.stderr, copied.stderr) == ("", "")
    copy = run("journal", "verify", "--data", tmp_path / "copy")
    last_hashes = {each.stdout.split()[-1] for each in (whole, checked, copy)}
    assert len(last_hashes) == 1
    assert {path: path.read_bytes() for path in data.iterdir()} == before
