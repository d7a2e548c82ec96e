"""Opens the console where there is a graphical browser, and nowhere else."""

import os
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import PurePath

# `webbrowser` falls back on these, which would take the terminal over.
_TEXT_BROWSERS = ("www-browser", "links", "elinks", "lynx", "w3m")


def open_in_browser(link: str) -> threading.Thread | None:
    """In a thread, because some launchers wait until the browser is closed."""
    has_display = os.getenv("DISPLAY") or os.getenv("WAYLAND_DISPLAY")
    if sys.platform not in ("darwin", "win32") and not has_display:
        return None
    thread = threading.Thread(target=_open, args=(link,), daemon=True)
    thread.start()
    return thread


def _open(link: str) -> None:
    with suppress(webbrowser.Error, OSError):
        browser = webbrowser.get()
        if PurePath(getattr(browser, "name", "")).name not in _TEXT_BROWSERS:
            browser.open(link)
