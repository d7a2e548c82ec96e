import webbrowser
from types import SimpleNamespace

import pytest

from flexengine.demo import browser


@pytest.mark.parametrize(
    ("display", "program", "opens"),
    [(":0", "firefox", True), ("", "firefox", False), (":0", "/usr/bin/lynx", False)],
)
def test_only_a_graphical_browser_is_opened(monkeypatch, display, program, opens):
    opened = []
    monkeypatch.setattr(browser, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setattr(
        webbrowser, "get", lambda: SimpleNamespace(name=program, open=opened.append)
    )
    if thread := browser.open_in_browser("link"):
        thread.join()
    assert opened == (["link"] if opens else [])
