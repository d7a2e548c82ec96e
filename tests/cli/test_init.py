import re
import stat

from flexengine.venue.settings import VenueFile, VenueSettings
from flexengine.venue.tokens import Tokens
from tests.support.cli import init, refusal


def test_the_printed_tokens_sign_in_and_are_not_stored(tmp_path):
    printed = init(tmp_path / "new" / "venue")
    path = tmp_path / "new" / "venue" / "venue.toml"
    accounts = VenueFile(path).settings.accounts
    assert {account.role for account in accounts.values()} == {"official", "clearing", "trader"}
    assert [Tokens(accounts).account(token) for token in printed.values()] == list(accounts)
    assert not any(token in path.read_text() for token in printed.values())
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_it_never_overwrites(tmp_path):
    init(tmp_path)
    before = (tmp_path / "venue.toml").read_bytes()
    assert "exists already" in refusal("init", tmp_path)
    assert (tmp_path / "venue.toml").read_bytes() == before


def test_a_file_in_the_way_is_named(tmp_path):
    (tmp_path / "taken").touch()
    assert "taken: cannot be made" in refusal("init", tmp_path / "taken")


def test_every_commented_setting_works_when_uncommented(tmp_path):
    init(tmp_path)
    path = tmp_path / "venue.toml"
    path.write_text(re.sub(r"(?m)^# (\[|(?!product_files)\w+ = )", r"\1", path.read_text()))
    settings, defaults = VenueFile(path).settings, VenueSettings()
    assert (settings.seed, settings.accounts["mm1"].fix.comp_id) == (1, "MM1")
    assert (settings.limits, settings.clearing_run) == (defaults.limits, defaults.clearing_run)
