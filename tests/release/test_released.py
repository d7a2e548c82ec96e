"""The helper that runs the last release really runs that release, and not the checkout."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import released


def test_code_runs_against_the_release_even_from_the_checkout():
    code = "import flexengine; print(flexengine.__version__, flexengine.__file__)"
    version, path = released.run(code, cwd=released.CHECKOUT).split(maxsplit=1)
    assert version == "1.0.0"
    assert path.startswith(str(released.tree()))


def test_extractions_at_the_same_time_leave_one_whole_folder(tmp_path, monkeypatch):
    released.tree()
    monkeypatch.setattr(released, "CACHE", tmp_path)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _: released.extract(), range(2))
    assert [first] == [second] == list(tmp_path.iterdir())
    assert (first / "tools" / "get_uv.py").is_file()


def test_a_copy_with_no_history_says_what_it_lacks(tmp_path, monkeypatch):
    monkeypatch.setattr(released, "CHECKOUT", tmp_path)
    monkeypatch.setattr(released, "CACHE", tmp_path / "cache")
    with pytest.raises(released.ReleaseUnavailable, match="history has ea127f7"):
        released.extract()
