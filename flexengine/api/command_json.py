"""Commands as they arrive and answers as they leave, over HTTP and on the stream alike.

One malformed command refuses its whole list, and nothing runs.
"""

import asyncio

from flexengine.api.errors import MAX_PROBLEMS
from flexengine.core.codec import decode_commands, decode_json, encode, parse_command
from flexengine.core.commands import Command
from flexengine.inputs.problems import InputError, Problem
from flexengine.venue.sequencing.submission import Answer
from flexengine.venue.settings import MAX_COMMANDS

NO_EVENTS = b'"events":[],"counts":[]'

# Checking this many commands for new series takes about a millisecond.
_PARSED_AT_ONCE = 50


async def read_commands(json: bytes) -> list[Command]:
    """One command or a list. Raises InputError."""
    commands = decode_commands(json)
    if commands is not None and len(commands) <= MAX_COMMANDS:
        return commands
    return await parse_commands(decode_json(json))


async def parse_commands(data: object) -> list[Command]:
    """One command or a list, from `decode_json`. Others' work goes on during a long list."""
    if type(data) is not list:
        return [parse_command(data)]
    if len(data) > MAX_COMMANDS:
        raise InputError(f"a list may hold {MAX_COMMANDS:,} commands, and this has {len(data):,}")
    commands: list[Command] = []
    problems: list[Problem] = []
    for index, item in enumerate(data):
        if index and index % _PARSED_AT_ONCE == 0:
            await asyncio.sleep(0)
        try:
            commands.append(parse_command(item))
        except InputError as error:
            problems += [Problem((index, *each.location), each.message) for each in error.problems]
            if len(problems) >= MAX_PROBLEMS:
                break
    if problems:
        raise InputError(*problems)
    return commands


def answer_fields(answer: Answer) -> bytes:
    """An answer without its braces, joined from bytes that the venue has already encoded."""
    return b'"events":%b,"counts":%b' % (answer.encoded, encode(answer.counts))


def split_answer(answer: Answer, sizes: list[int]) -> list[bytes]:
    """The fields of one answer for each of several lists of commands that ran as one."""
    events, counts, parts = answer.events, answer.counts, []
    command = event = 0
    for size in sizes:
        own = counts[command : command + size]
        end = event + sum(own)
        parts.append(b'"events":%b,"counts":%b' % (encode(events[event:end]), encode(own)))
        command, event = command + size, end
    return parts
