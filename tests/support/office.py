"""A served venue with two clearing members, for imports and reports."""

import asyncio
from contextlib import asynccontextmanager

from tests.support.cli import refusal, run
from tests.support.desk import moment
from tests.support.served import START, bearer, serving, token, venue_settings

ACCOUNTS = {
    "north": {"role": "member"},
    "south": {"role": "member"},
    "ranch": {"member": "north", "owners": ["smith"]},
    "feedlot": {"member": "north"},
    "mm1": {"member": "south"},
    "solo": {},
}


class Office:
    def __init__(self, served):
        self.venue = served.server.venue
        self.do, self.get = served.do, served.get
        self._served = served

    async def upload(self, content, account="clearing", **params):
        request = {"content": content, "params": params, "headers": bearer(account)}
        return await self._served.http.post("/v1/imports", **request)

    async def report(self, name, reader="official", **params):
        request = {"params": params, "headers": bearer(reader)}
        return (await self._served.http.get(f"/v1/reports/{name}", **request)).raise_for_status()

    async def rows(self, name, columns, reader="official", **params):
        rows = (await self.report(name, reader, **params)).json()["rows"]
        return [tuple(row[column] for column in columns.split()) for row in rows]

    async def settlements(self):
        products = await self.venue.read(lambda view: view.products())
        return {f.future: str(f.settlement) for p in products for f in p.futures if f.settlement}

    async def go_to(self, text):
        await self.venue.advance(moment(text) - self.venue.now())

    async def cli(self, account, *args):
        """What the command prints."""
        result = await asyncio.to_thread(run, *args, *self._flags(account))
        assert result.exit_code == 0, result.output
        return result.stdout

    async def refusal(self, account, *args):
        return await asyncio.to_thread(refusal, *args, *self._flags(account))

    def _flags(self, account):
        return ["--url", self._served.url, "--token", token(account)]


@asynccontextmanager
async def serve(data, start=START, **settings):
    async with serving(data, venue_settings(ACCOUNTS, **settings), start=start) as served:
        yield Office(served)
