import shutil

import pytest

from tests.cli.tutorial import PAGE, with_real_output


@pytest.mark.timeout(300)
@pytest.mark.skipif(shutil.which("bash") is None, reason="the tutorial is written for bash")
async def test_the_tutorial_prints_what_it_shows(tmp_path):
    page = PAGE.read_text(encoding="utf-8")
    advice = "if the new output is right, run `python -m tests.cli.tutorial`"
    assert await with_real_output(page, tmp_path) == page, advice
    # 25 contracts of $400 a point gain 225 - 215, and cost 15 at 0.3 and 10 at 0.35.
    assert "Total profit: 96800.00" in page
