"""docs/products.md: its examples work as they are printed, and its reference is whole."""

import re
from datetime import date, time
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

from flexengine.contracts.product import Band, ExpiryRule, Product
from flexengine.core.engine import Engine
from flexengine.venue.settings import VenueFile
from tests.support.cli import run
from tests.support.desk import CALL, Desk, make_setup, of_type
from tests.support.settlement_files import prices, read

PAGE = (Path(__file__).parents[2] / "docs" / "products.md").read_text(encoding="utf-8")


@pytest.fixture
def folder(tmp_path):
    for text, name in re.findall(r"```\w+\n(# (\S+)\n.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(text)
    return tmp_path


def desk_for(path, start):
    desk = Desk(start, settlements={})
    setup = VenueFile(path).setup.model_copy(update={"accounts": make_setup().accounts})
    desk.engine = Engine.start(setup, desk.now)
    return desk


def trade(desk, series, quantity, seconds):
    order = {"id": series, "series": series, "quantity": quantity, "price": 2}
    desk.do("a", "submit_rfq", side="buy", **order)
    desk.do("b", "place_order", side="sell", **order)
    assert not of_type(desk.wait(seconds=seconds - 1), "trade")
    (done,) = of_type(desk.wait(seconds=1), "trade")
    return done


def test_changed_hours_interval_minimum_and_limit_take_effect(folder):
    desk = desk_for(folder / "venue.toml", "2027-01-12 08:10")
    assert trade(desk, CALL, 5, seconds=60).quantity == 5
    for quantity, reason in [(4, "below_minimum"), (51, "position_limit")]:
        (refusal,) = desk.send(
            "c", "place_order", id="c", series=CALL, side="buy", quantity=quantity, price=1
        )
        assert refusal.reason == reason


def test_changed_holidays_and_expiries_take_effect(folder):
    view = desk_for(folder / "venue.toml", "2027-01-12 08:10").view
    cattle, hogs = view.schedule("LE").days, view.schedule("HE").days
    days = [date(2027, 1, day) for day in range(12, 19)]
    assert [day.day for day in days if day in cattle] == [12, 14, 18]
    assert [day.day for day in days if day in hogs] == [12, 14, 15, 18]
    assert [cattle.closes(days[each]).time() for each in (0, 2)] == [time(14), time(11)]
    shown = run("calendar", "LE", "--year", 2027, "--config", folder / "venue.toml").stdout
    assert re.search(r"regular +2027-02 +LEG27 +2027-02-04", shown)


@pytest.mark.parametrize(
    ("series", "premium"),
    [("CSCH27-20270217-175.25-C-E", 4_000), ("DYH27-20270217-52.5-P-A", 8_800)],
)
def test_dairy_trades_flexible_options_once_permitted(folder, series, premium):
    (refusal,) = Desk("2027-01-12 10:00").send(
        "a", "submit_rfq", id="r", series=series, quantity=10
    )
    assert refusal.reason == "flex_not_permitted"
    desk = desk_for(folder / "venue.toml", "2027-01-12 10:00")
    assert trade(desk, series, 10, seconds=300).premium == premium


def test_the_sixth_products_scenario_passes(folder):
    assert run("replay", folder / "feeder.yaml").exit_code == 0


def test_a_venue_file_adds_the_sixth_product_and_cmes_file_settles_it(folder):
    line = re.search(r"`(product_files = .*?)`", PAGE)[1]
    (folder / "six.toml").write_text(line)
    desk = desk_for(folder / "six.toml", "2027-01-12 09:00")
    file = read(
        "01/11/27 06:00 PM,FC CME FEEDER CATTLE FUTURES,F,3,0,27,0,-,-,-,-,340.025,0,340,0,0\n"
        "01/11/27 06:00 PM,ZF MAR27 CME FEEDER CATTLE OPTIONS PUT,P,3,0,27,300,-,-,-,-,1,0,1,0,0",
        setup=desk.engine.setup,
    )
    assert prices(file) == [("GFH27", "2027-01-11", "340.025")]
    desk.engine.handle(file.command, "clearing", desk.now)
    assert desk.view.series("GFH27-20270331-300-P-A").standard
    assert trade(desk, "GFH27-20270217-335.25-P-E", 10, seconds=300).premium == 10_000


def keys(model, prefix=""):
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from keys(field.annotation, f"{name}.")
        elif name != "rule":
            yield prefix + name


def test_the_reference_has_every_key_rule_and_method_and_no_other():
    first_cells = re.findall(r"^\| (`.*?) \|", PAGE, re.MULTILINE)
    documented = {name for cell in first_cells for name in re.findall(r"`(.*?)`", cell)}
    methods = get_args(Band.model_fields["method"].annotation)
    assert documented == {*keys(Product), *get_args(ExpiryRule), "method", *methods}
