"""A user's script, run outside the checkout, that puts the venue's rows into data frames."""

import asyncio
import json
import os
import sys

SCRIPT = """
import json
import pandas as pd
import polars as pl
from flexengine.client import SyncClient, as_rows, commands

with SyncClient() as client:
    bid = {"series": "LEG27-20270205-230-C-A", "side": "buy", "quantity": 1, "price": 3}
    client.send_all([commands.PlaceOrder(id=client.new_id(), **bid) for _ in range(121)])
    tables = {
        "report": client.fetch_report("trades"),
        "history": client.fetch_history("order_accepted", "trade"),
        "statement": client.fetch_report("statement"),
        "positions": as_rows(client.positions),
    }
    tick = client.product("LE").tick

for rows in tables.values():
    assert pd.DataFrame(rows).shape == pl.DataFrame(rows).shape == (len(rows), len(rows[0]))
print(json.dumps({
    "tick": str(tick),
    "pandas": str(pd.DataFrame(tables["report"])["price"].sum()),
    "polars": str(pl.DataFrame(tables["report"])["price"].sum()),
    "hours": pd.DataFrame(tables["history"])["time"].dt.hour.unique().tolist(),
    "types": sorted(pl.DataFrame(tables["history"])["type"].unique()),
}))
"""


async def test_pandas_and_polars_take_reports_and_history_exactly(venue, tmp_path):
    maker = await venue.connect("mm1")
    offer = {"series": "LEG27-20270205-230-C-A", "side": "sell"}
    # polars guesses a column's type from its first hundred rows, before the longer price.
    await maker.place_order(id="a", quantity=120, price="2.5", **offer)
    await maker.place_order(id="b", quantity=1, price="2.525", **offer)

    access = {"FLEXENGINE_URL": venue.url, "FLEXENGINE_TOKEN": await venue.token("ranch")}
    script = await asyncio.create_subprocess_exec(
        sys.executable,
        "-c",
        SCRIPT,
        cwd=tmp_path,
        env=os.environ | access,
        stdout=asyncio.subprocess.PIPE,
    )
    printed, _ = await script.communicate()
    assert json.loads(printed) == {
        "tick": "0.025",
        "pandas": "302.525",
        "polars": "302.525",
        "hours": [8],
        "types": ["order_accepted", "trade"],
    }
