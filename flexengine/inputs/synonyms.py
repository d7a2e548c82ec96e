"""Words that people use for one another, so that a hint can go by meaning as well as spelling."""

from itertools import product

_GROUPS = (
    "order quote",
    "ask offer",
    "asks offers",
    "quantity qty size amount volume lots contracts",
    "price px premium",
    "series symbol instrument option contract",
    "place submit new send create add enter",
    "cancel delete remove pull withdraw",
    "amend modify change replace update edit",
    "trade fill filled execution deal",
    "rejected reject refused refusal error",
    "rfq request",
    "at time when",
    "by sender account trader user who",
    "expect expected assert check",
    "time_in_force tif",
    "side direction",
    "positions position holdings",
    "book depth",
    "cancelled canceled",
    "halt pause",
)
_SYNONYMS = {word: group.split() for group in _GROUPS for word in group.split()}
# Bounds the number of rewordings, which multiplies with each word.
_MOST_WORDS = 3


def rewordings(name: str) -> list[str]:
    """The name with its words swapped for synonyms in every way, fewest swaps first."""
    words = name.split("_")
    if len(words) > _MOST_WORDS:
        return []
    swapped = sorted(
        product(*(_SYNONYMS.get(word, [word]) for word in words)),
        key=lambda new: sum(a != b for a, b in zip(new, words, strict=True)),
    )
    return ["_".join(each) for each in swapped]
