"""Where the decoder's words and the text agree beyond doubt."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

PHRASE_WORDS = 3
MAX_REPEATS = 40  # of a phrase in the text; a commoner one says nothing of the place
Pair = tuple[int, int]  # a word's place in what was heard, and in the text


def _places(
    words: Sequence[str],
) -> dict[tuple[str, ...], list[int]]:
    places = defaultdict(list)
    for place in range(len(words) - PHRASE_WORDS + 1):
        places[tuple(words[place : place + PHRASE_WORDS])].append(place)
    return places


def longest_chain(pairs: Sequence[Pair]) -> list[Pair]:
    """The most pairs that rise in both places."""
    ends: list[int] = []
    last: list[Pair] = []
    before: dict[Pair, Pair | None] = {}
    for pair in sorted(pairs, key=lambda pair: (pair[0], -pair[1])):
        length = bisect_left(ends, pair[1])
        before[pair] = last[length - 1] if length else None
        ends[length : length + 1], last[length : length + 1] = [pair[1]], [pair]
    chain, link = [], last[-1] if last else None
    while link:
        chain.append(link)
        link = before[link]
    return chain[::-1]


def find_anchors(heard: Sequence[str], text: Sequence[str]) -> list[Pair]:
    """The second words of phrases that both have in the same order.

    A phrase that the text repeats, such as a refrain, counts at each of its places, and the
    order decides between them.
    """
    written = _places(text)
    pairs = [
        (here + 1, there + 1)
        for phrase, places in _places(heard).items()
        if len(written.get(phrase, ())) <= MAX_REPEATS
        for here in places
        for there in written.get(phrase, ())
    ]
    # A chance match stands alone, while a true one has a neighbour: four words agree.
    everything = set(pairs)
    return longest_chain(
        [(a, b) for a, b in pairs if (a - 1, b - 1) in everything or (a + 1, b + 1) in everything]
    )
