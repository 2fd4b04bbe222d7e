"""Finding the words of a script without spaces, as runs of characters that hold together."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ngraft.text.everyday import COMMON_WORD, VERY_COMMON_WORD, EverydayWords
from ngraft.text.names.counting import DistinctLine
from ngraft.text.names.tokens import unspaced_runs

MAX_CHARACTERS = 6
MIN_COUNT = 3
MIN_COHESION = 0.25  # of the uses of its rarer half, wherever it is cut
MAX_SHARE_IN_LONGER = 0.5
FUNCTION_CHARACTER = 6.2  # as a word of its own, on the Zipf scale
JOINERS = frozenset("的或和与與")
MAX_COUNTED = 2_000_000  # characters; an even sample stands for more


def _counts(runs: Sequence[str]) -> Counter[str]:
    """Count the runs of characters whose start is frequent."""
    text = " ".join(runs)
    counts = Counter(text)
    places: Sequence[int] = [n for n, character in enumerate(text) if character != " "]
    for size in range(2, MAX_CHARACTERS + 2):
        grams = [text[place : place + size] for place in places]
        found = {g: n for g, n in Counter(grams).items() if n >= MIN_COUNT and g[-1] != " "}
        counts.update({gram: n for gram, n in found.items() if len(gram) == size})
        places = [place for place, gram in zip(places, grams, strict=True) if gram in found]
    return counts


def unspaced_words(
    lines: Sequence[DistinctLine], everyday: EverydayWords
) -> Iterator[tuple[str, float]]:
    """Yield each word that is not common, with its share of the text."""
    runs = [run for line in lines for run in unspaced_runs(line.text)]
    runs = runs[:: sum(map(len, runs)) // MAX_COUNTED + 1]
    counts = _counts(runs)
    total = sum(map(len, runs))
    in_longer = Counter[str]()
    for gram, count in counts.items():
        for part in (gram[1:], gram[:-1]):
            in_longer[part] = max(in_longer[part], count)
    zipf = everyday.zipf
    for gram, count in counts.items():
        if not 1 < len(gram) <= MAX_CHARACTERS or in_longer[gram] > MAX_SHARE_IN_LONGER * count:
            continue
        halves = (min(counts[gram[:n]], counts[gram[n:]]) for n in range(1, len(gram)))
        if count < MIN_COHESION * max(halves) or zipf(gram) >= COMMON_WORD:
            continue
        has_particle = max(zipf(gram[0]), zipf(gram[-1])) >= FUNCTION_CHARACTER or JOINERS & {*gram}
        is_phrase = has_particle or zipf(gram[:2]) >= VERY_COMMON_WORD
        if everyday.knows(gram) or not is_phrase:
            yield gram, count / total
