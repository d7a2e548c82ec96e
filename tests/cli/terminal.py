"""A trader's terminal, pointed at the `venue` fixture."""

import asyncio
import json

from tests.support import cli


async def run(*arguments):
    """On a thread, since the venue that the command talks to is on the test's own loop."""
    return await asyncio.to_thread(cli.run, *arguments)


async def refusal(*arguments):
    return await asyncio.to_thread(cli.refusal, *arguments)


class Terminal:
    """Each method takes what follows `flexengine` on a line, with no quoting."""

    def __init__(self, venue, account="ranch"):
        self._venue, self._account = venue, account

    async def run(self, line, *more):
        return await run(*await self._arguments(line, *more))

    async def lines(self, line, *more):
        result = await self.run(line, *more)
        assert result.exit_code == 0, result.output
        return result.stdout.splitlines()

    async def rows(self, line):
        """A table's rows as lists of words, without its heading."""
        return [row.split() for row in (await self.lines(line))[1:]]

    async def json(self, line):
        return json.loads((await self.run(line, "--json")).stdout)

    async def refusal(self, line, *more):
        return await refusal(*await self._arguments(line, *more))

    async def _arguments(self, line, *more):
        name, *rest = line.split()
        token = await self._venue.token(self._account)
        return [name, "--url", self._venue.url, "--token", token, *rest, *more]
