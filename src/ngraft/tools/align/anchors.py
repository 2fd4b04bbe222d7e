"""Finding anchors: the places where the decoder's words and the text agree beyond doubt."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

PHRASE_WORDS = 3
MAX_REPEATS = 40  # of a phrase in the text; a commoner one says nothing of the place
Pair = tuple[int, int]  # a word's place in the hypothesis, and in the text
Places = dict[tuple[str, ...], list[int]]


def _places(words: Sequence[str]) -> Places:
    places = defaultdict(list)
    for place in range(len(words) - PHRASE_WORDS + 1):
        places[tuple(words[place : place + PHRASE_WORDS])].append(place)
    return places


def longest_chain(pairs: Sequence[Pair]) -> list[Pair]:
    """The longest sequence of the pairs in which both places increase."""
    ends: list[int] = []
    last: list[Pair] = []
    before: dict[Pair, Pair | None] = {}
    for pair in sorted(pairs, key=lambda pair: (pair[0], -pair[1])):
        length = bisect_left(ends, pair[1])
        before[pair] = last[length - 1] if length else None
        ends[length : length + 1] = [pair[1]]
        last[length : length + 1] = [pair]
    chain = []
    link = last[-1] if last else None
    while link:
        chain.append(link)
        link = before[link]
    return chain[::-1]


def _unambiguous(chain: list[Pair], text: Sequence[str], written: Places) -> list[Pair]:
    """The chain without the phrases that the text has twice between the neighbouring anchors."""
    diagonals = groupby(enumerate(chain), lambda item: (item[1][0] - item[0], item[1][1] - item[0]))
    runs = [[pair for _, pair in run] for _, run in diagonals]
    while True:
        kept = []
        for n, run in enumerate(runs):
            low = runs[n - 1][-1][1] if n else 0
            high = runs[n + 1][0][1] + 1 if n + 1 < len(runs) else len(text)
            phrase = text[run[0][1] - 1 : run[-1][1] + 2]
            places = (
                p for p in written[tuple(phrase[:PHRASE_WORDS])] if low <= p <= high - len(phrase)
            )
            if sum(text[place : place + len(phrase)] == phrase for place in places) == 1:
                kept.append(run)
        if len(kept) == len(runs):
            return [pair for run in runs for pair in run]
        runs = kept


def find_anchors(heard: Sequence[str], text: Sequence[str]) -> list[Pair]:
    """The places of the second words of phrases that `heard` and `text` have in the same order.

    A phrase that the text repeats, such as a refrain, counts at each of its places, and the order
    decides between them. Where it cannot, the phrase is left out.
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
    chain = longest_chain(
        [(a, b) for a, b in pairs if (a - 1, b - 1) in everything or (a + 1, b + 1) in everything]
    )
    return _unambiguous(chain, text, written)
