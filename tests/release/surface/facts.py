"""The lines of the record, and which differences between two records are breaks.

A heading names something public. Each line under it is a name, an arrow, a type and any default:

    quantity <- int[1..1000000]      a program gives it
    premium -> Decimal               a program gets it
    note <-> None | str = None       it is stored or sent, and read back
"""

import re
from typing import NamedTuple

GIVEN, GOT, BOTH = "<-", "->", "<->"

_MEMBER = re.compile(r"    (.+?)(?: (<-|->|<->) (.+?)(?: = (.+))?)?")
_BOUNDED = re.compile(r"(.+)\[([-\d.]*?)\.\.([-\d.]*)\]")


class Member(NamedTuple):
    name: str
    arrow: str | None = None
    type: str | None = None
    default: str | None = None

    def __str__(self):
        typed = f" {self.arrow} {self.type}" if self.arrow else ""
        return self.name + typed + ("" if self.default is None else f" = {self.default}")


class Differences(NamedTuple):
    breaks: list[str]
    additions: list[str]


def as_text(surface):
    """`surface` maps each heading to its members."""
    lines = []
    for heading in sorted(surface):
        lines += [heading, *sorted(f"    {member}" for member in surface[heading])]
    return "\n".join(lines) + "\n"


def compare(recorded, current):
    """Each is the text of a record."""
    old, new = _parse(recorded), _parse(current)
    breaks = [f"removed  {heading}" for heading in old if heading not in new]
    additions = [f"added    {heading}" for heading in new if heading not in old]
    for heading in (each for each in old if each in new):
        for name in old[heading] | new[heading]:
            was, now = old[heading].get(name), new[heading].get(name)
            if now is None:
                breaks.append(f"removed  {heading}: {was}")
            elif was is None and now.arrow in (GIVEN, BOTH) and now.default is None:
                breaks.append(f"required {heading}: {now}")
            elif was is None:
                additions.append(f"added    {heading}: {now}")
            elif was != now and _takes_more(was, now):
                additions.append(f"widened  {heading}: {was}, to {now}")
            elif was != now:
                breaks.append(f"changed  {heading}: {was}, to {now}")
    return Differences(breaks, additions)


def _parse(text):
    surface, members = {}, {}
    for line in text.splitlines():
        if found := _MEMBER.fullmatch(line):
            members[found[1]] = Member(*found.groups())
        else:
            members = surface[line] = {}
    return surface


def _takes_more(was, now):
    if not (was.arrow == now.arrow == GIVEN and was.default in (None, now.default)):
        return False
    return all(any(_covers(n, w) for n in now.type.split(" | ")) for w in was.type.split(" | "))


def _covers(new, old):
    (new_kind, new_low, new_high), (old_kind, old_low, old_high) = _bounds(new), _bounds(old)
    return new_kind == old_kind and new_low <= old_low and new_high >= old_high


def _bounds(type):
    found = _BOUNDED.fullmatch(type)
    kind, low, high = found.groups() if found else (type, "", "")
    return kind, float(low or "-inf"), float(high or "inf")
