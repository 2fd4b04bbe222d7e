"""A recogniser's transcript as a seed: it steers the search, but is not known to be right."""

from collections.abc import Collection, Iterable, Iterator
from itertools import groupby

from ngraft.corpus.consent import Disclosure
from ngraft.corpus.withholding import Withheld
from ngraft.sources.salience import Salience, terms_in
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.searchable import number_words, searchable

MOST_DISCLOSED = 100
HIDDEN = "00"  # counts as a word, but is never a term


def without_numbers(
    sentences: Iterable[str], normalizer: Normalizer, withheld: Collection[str]
) -> Iterator[str]:
    """Yield searchable lines, cut where a number or a withheld word stood."""
    numbers = number_words(normalizer)
    private = Withheld(withheld, normalizer)

    def is_private(word: str) -> bool:
        return word in private or word.removesuffix("'s") in numbers or any(map(str.isdigit, word))

    for sentence in sentences:
        runs = groupby(searchable(sentence, normalizer), is_private)
        yield from (" ".join(run) for hidden, run in runs if not hidden)


def disclosed(lines: list[str], how: Disclosure, salience: Salience) -> tuple[list[str], list[str]]:
    """Return the lines that queries are made of, and the words they can disclose, best first."""
    counts = terms_in(lines)
    if not (how.online and how.by_terms):
        return lines, list(dict.fromkeys(word for line in lines for word in line.split()))
    best = salience.weights(counts, MOST_DISCLOSED)
    shown = {*best, *(part for term in best for part in term if not term.isascii())}
    lines = [" ".join(w if w in shown else HIDDEN for w in line.split()) for line in lines]
    return lines, [term for term in dict.fromkeys([*best, *terms_in(lines)]) if term != HIDDEN]
