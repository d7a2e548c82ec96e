import pytest

from tests.support.served import serving


@pytest.fixture
async def served(tmp_path):
    async with serving(tmp_path) as venue:
        yield venue
