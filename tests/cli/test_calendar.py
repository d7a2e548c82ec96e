import json

from tests.support.cli import refusal, run


def february_option(*args):
    rows = json.loads(run("calendar", "le", "--year", 2027, "--json", *args).stdout)
    return next(row for row in rows if (row["kind"], row["future"]) == ("regular", "LEG27"))


def test_a_venues_own_holiday_moves_an_expiry(tmp_path):
    path = tmp_path / "venue.toml"
    path.write_text("[calendar]\nclosed = [2027-02-05]")
    assert february_option()["last_trading_day"] == "2027-02-05"
    assert february_option("--config", path)["last_trading_day"] == "2027-02-04"


def test_the_table_and_an_unknown_product():
    assert "2027-02-05" in run("calendar", "LE", "--year", 2027).stdout
    assert refusal("calendar", "CSX") == "unknown product 'CSX'; did you mean 'CSC'?"
