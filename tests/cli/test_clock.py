from tests.cli.terminal import Terminal


async def test_an_official_moves_a_sandbox_clock_forward(venue):
    official = Terminal(venue, "official")
    assert await official.lines("clock") == ["Tuesday 2027-01-12 08:45:00 in Chicago, paused"]
    assert "2027-01-12 09:30:00" in (await official.lines("clock --to 09:30"))[0]
    # The clocks change on the 14th.
    assert "2027-03-15 08:00:00" in (await official.lines("clock --to", "2027-03-15 08:00"))[0]
    assert "only moves forward" in await official.refusal("clock --to 07:00")
    assert "is not a time" in await official.refusal("clock --to noon")


async def test_a_trader_may_only_read_it(venue):
    assert "official" in await Terminal(venue).refusal("clock --to 09:30")
