"""Lists of terms with a weight at each line's end, as other recognisers take them."""

import re
from collections.abc import Sequence

NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
MARKED_WEIGHT = re.compile(rf"(?:\s:|(?<!\d):|\t) ?({NUMBER})$")
BARE_WEIGHT = re.compile(rf" ({NUMBER})$")
MIN_BARE_LINES = 3


def _split(line: str, weight: re.Pattern[str]) -> tuple[str, str]:
    found = weight.search(line)
    return (line[: found.start()].strip(), found[1]) if found else (line, "")


def split_weights(lines: Sequence[str]) -> list[tuple[str, str]]:
    """Return each line's term, and its weight or "".

    A number after a mere space may be a version. It is a weight only if every line has one, and
    no term is left that stands twice.
    """
    marked = [_split(line, MARKED_WEIGHT) for line in lines]
    bare = [_split(line, BARE_WEIGHT) for line in lines]
    if any(weight for _, weight in marked) or not all(weight for _, weight in bare):
        return marked
    are_distinct = len({term for term, _ in bare}) == len(set(lines))
    return bare if len(lines) >= MIN_BARE_LINES and are_distinct else marked
