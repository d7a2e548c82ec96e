"""`flexengine replay --html`."""

import re
import subprocess
import sys
from xml.etree import ElementTree

from flexengine.replay import loads, page, run
from flexengine.replay.page import html_page
from tests.support import cli

DAY = """\
name: <script>alert(1)</script>
date: 2027-01-12
settlements: {LEG27: 230}
symbols: {<u>call: LEG27-20270120-231.25-C-E}
steps:
  - at: 08:45
    by: <img src=x>
    submit_rfq: {id: r1, series: <u>call, quantity: 20, side: buy, price: 2.6}
  - by: mm1
    place_order: {id: a, series: <u>call, side: sell, quantity: 30, price: 2.5}
  - at: +10m
    expect:
      trade: {price: 2.6}
"""


def step_of(html, number):
    return re.search(rf'id="run-1-step-{number}">(.*?)</section>', html, re.DOTALL)[1]


def cells(html):
    return re.findall(r"<td[^>]*>([^<]+)</td>", html)


def test_a_user_gets_one_page_that_loads_nothing_and_keeps_text_as_text(tmp_path):
    (tmp_path / "day.yaml").write_text(DAY)
    command = [sys.executable, "-m", "flexengine", "replay", "day.yaml", "--html", "day.html"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "Wrote day.html\n")
    html = (tmp_path / "day.html").read_text("utf-8")
    assert "&lt;script&gt;alert(1)" in html
    assert not re.search(r"<(script|img|u|link)\b|https?://|url\(", html)


def test_each_step_has_its_own_book_positions_and_failure():
    html = html_page([run(loads(DAY))])
    assert cells(step_of(html, 2)) == ["20", "2.6", "2.5", "30"]
    assert cells(step_of(html, 3))[:2] == ["2.5", "10"]
    assert cells(step_of(html, 3))[-3:] == ["mm1", "&lt;u&gt;call", "-20"]
    assert "expected: {price: 2.6}" in step_of(html, 3)
    assert "expected" not in step_of(html, 2)


def test_the_timeline_uses_the_files_short_names():
    assert "mm1 offers 30 &lt;u&gt;call at 2.5" in step_of(html_page([run(loads(DAY))]), 2)


def test_the_chart_shades_the_interval_and_puts_the_trade_after_it():
    [svg] = re.findall(r"<svg.*?</svg>", html_page([run(loads(DAY))]), re.DOTALL)
    chart = ElementTree.fromstring(svg)
    shade, trade = chart.find("rect[@class='shade']"), chart.find("circle")
    assert float(shade.get("x")) + float(shade.get("width")) < float(trade.get("cx"))
    assert trade.find("title").text.startswith("Trade 1: 20")
    assert chart.find("path[@class='line orange']").get("d").endswith(f"{trade.get('cy')}H552.0")


def test_a_long_run_is_cut_short_but_its_failures_are_not_lost(monkeypatch):
    monkeypatch.setattr(page, "MAX_STEPS", 2)
    html = html_page([run(loads(DAY))])
    assert "the first 2 of 3 steps" in html
    assert "expected: {price: 2.6}" in html


def test_the_page_never_takes_a_scenarios_place(tmp_path):
    first, second = tmp_path / "a.yaml", tmp_path / "b.yaml"
    first.write_text(DAY)
    second.write_text(DAY)
    assert "would be overwritten" in cli.refusal("replay", "--html", first, second)
    assert first.read_text() == DAY
    assert "cannot be written" in cli.refusal("replay", first, "--html", tmp_path / "no/page.html")
