import re
import stat

from flexengine.venue.settings import VenueFile, VenueSettings
from flexengine.venue.tokens import Tokens
from tests.support.cli import init, refusal
from tests.support.desk import CALL
from tests.support.served import serving


def test_the_printed_tokens_sign_in_and_are_not_stored(tmp_path):
    printed = init(tmp_path / "new" / "venue")
    path = tmp_path / "new" / "venue" / "venue.toml"
    accounts = VenueFile(path).settings.accounts
    assert {account.role for account in accounts.values()} == {"official", "clearing", "trader"}
    assert [Tokens(accounts).account(token) for token in printed.values()] == list(accounts)
    assert not any(token in path.read_text() for token in printed.values())
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


async def test_a_new_venue_asks_before_it_takes_a_slipped_decimal(tmp_path):
    headers = {name: {"Authorization": f"Bearer {each}"} for name, each in init(tmp_path).items()}
    settlement = {"type": "set_settlement", "future": "LEG27", "price": 230, "date": "2027-01-11"}
    rfq = {"type": "submit_rfq", "id": "r", "series": CALL, "quantity": 10, "side": "buy"}
    async with serving(tmp_path / "data", VenueFile(tmp_path / "venue.toml").settings) as served:
        await served.http.post("/v1/commands", json=settlement, headers=headers["clearing"])
        answer = await served.http.post(
            "/v1/commands", json=rfq | {"limit": 25}, headers=headers["ranch"]
        )
    assert answer.json()["events"][0]["reason"] == "needs_confirmation"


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
    assert settings.interest_rate == defaults.interest_rate
