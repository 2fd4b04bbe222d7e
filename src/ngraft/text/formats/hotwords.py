"""Lists of terms with a weight at each line's end, as other recognisers take them."""

import re
from collections.abc import Sequence

from ngraft.text.everyday import EverydayWords
from ngraft.util.notes import note

NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]\d+)?"
# Straight after a colon, a larger or finer number is a tag, as in node:18 or python:3.11.
MARKED_WEIGHT = re.compile(rf"(?:\s:|(?<!\d):(?= |(?:10|\d(?:\.\d)?)$)|\t) ?({NUMBER})$")
BARE_WEIGHT = re.compile(rf" ({NUMBER})$")
MIN_BARE_LINES = 3


def _split(line: str, weight: re.Pattern[str]) -> tuple[str, str]:
    found = weight.search(line)
    return (line[: found.start()].strip(), found[1]) if found else (line, "")


def split_weights(lines: Sequence[str], bare: bool = True) -> list[tuple[str, str]]:
    """Return each line's term, and its weight or "".

    A number after a mere space may be a version. It is a weight only with `bare`, if every line
    has one, if no term is left that stands twice, and if most are not names such as Windows.
    """
    marked = [_split(line, MARKED_WEIGHT) for line in lines]
    spaced = [_split(line, BARE_WEIGHT) for line in lines]
    if not bare or any(weight for _, weight in marked) or not all(weight for _, weight in spaced):
        return marked
    are_distinct = len({term for term, _ in spaced}) == len(set(lines))
    if len(lines) < MIN_BARE_LINES or not are_distinct:
        return marked
    everyday = EverydayWords("en")
    names = sum(not term.islower() and everyday.has_each(term.split()) for term, _ in spaced)
    if 2 * names > len(lines) and len({weight for _, weight in spaced}) > 1:
        note(
            f"Took the number in {lines[0]!r} for part of the term. A weight needs ' :' before it."
        )
        return marked
    note(
        f"Took the number in {lines[0]!r} and each other line for a weight. To keep the numbers, "
        "start the file with a line `term`."
    )
    return spaced
