"""Small differences that change what is meant, which no likeness of sound may bridge."""

import re
from itertools import permutations

NUMBER = re.compile(r"\d+")
OPPOSITE_PREFIXES = (
    ("hyper", "hypo"), ("hiper", "hipo"), ("inter", "intra"), ("micro", "macro"), ("ab", "ad"),
    ("endo", "exo"), ("sub", "supra"), ("pre", "post"), ("un", ""), ("non", ""), ("anti", ""),
)  # fmt: skip
MIN_STEM_LETTERS = 5


def has_other_number(heard: str, term: str) -> bool:
    """Whether the words have a number that the term lacks: "Python 3.11" and "Python 3.12"."""
    own, listed = NUMBER.findall(heard), NUMBER.findall(term)
    return bool(listed) and "".join(own) != "".join(listed) and not {*own} <= {*listed}


def is_opposite(heard: str, term: str) -> bool:
    """Whether two strings of letters differ just as hypertension and hypotension do."""
    return any(
        heard.startswith(ours)
        and term == theirs + heard[len(ours) :]
        and len(heard) - len(ours) >= MIN_STEM_LETTERS
        for pair in OPPOSITE_PREFIXES
        for ours, theirs in permutations(pair)
    )
