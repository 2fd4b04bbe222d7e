"""Finding the terms and phrases that set a domain apart, in text as it was written."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

import regex

from ngraft.lm.model import Model
from ngraft.sources.salience import Salience
from ngraft.text.casing import lower
from ngraft.text.everyday import EVERYDAY_WORD, EverydayWords
from ngraft.text.names.counting import SourceText
from ngraft.text.names.ranking import find_names
from ngraft.text.names.tokens import spoken_text
from ngraft.text.normalize.normalizer import LETTER, WORD, Normalizer
from ngraft.text.scripts import UNSPACED, UNSPACED_CHARACTER, join_unspaced
from ngraft.text.terms import Term, Use

WRITTEN_WORD = rf"[{UNSPACED}]|{WORD}(?:(?:['’-]|\.(?=\d)){WORD})*(?:\+\+|(?<={LETTER})#)?"
TOKEN = regex.compile(rf"(?V1)({WRITTEN_WORD})|([.?!:“\"•])|\S")
BEST_SHARE = 0.3  # of the pages' text, best first
MAX_CHARACTERS = 800_000
MAX_TERMS = 2000
SEED_WEIGHT = 5
MIN_COUNT = 3
MIN_PHRASE_COUNT = 6
MIN_LOG_RATIO = 1.0
COMMON_LOGPROB = -3.3  # no phrase starts or ends with a word that is commoner than this
RARE_LOGPROB = -5.5
MIN_FORM_SHARE = 0.8  # "Roman" beside as many "roman" is not the way to write it

Phrase = tuple[str, ...]


def _runs(text: str) -> Iterator[tuple[list[str], bool]]:
    """The words between punctuation marks, and whether they start a sentence."""
    words = list[str]()
    starts = True
    for word, full_stop in [*TOKEN.findall(text), ("", "")]:
        if word:
            words.append(word)
        elif words:
            yield words, starts
            words = []
            starts = bool(full_stop)
        else:
            starts |= bool(full_stop)


class _Counts:
    """How often each phrase occurs, and the written forms of each word."""

    def __init__(self, language: str) -> None:
        self.phrases = Counter[Phrase]()
        self.in_seed = Counter[Phrase]()
        self.words = 0
        self._forms = defaultdict[str, Counter[str]](Counter)
        self._language = language

    def add(self, text: str, is_seed: bool) -> None:
        # Text in one case and a heading's capitals tell nothing. A keyword's do.
        one_case = (text.isupper() or text.islower()) and " " in text
        is_heading = one_case or (text.istitle() and not is_seed)
        phrases = list[Phrase]()
        for words, starts in _runs(spoken_text(text)):
            plain = lower(" ".join(words), self._language).split()
            self.words += len(words)
            for size in range(1, 5 if UNSPACED_CHARACTER.match(words[0]) else 4):
                phrases += zip(*[plain[n:] for n in range(size)], strict=False)
            if is_heading:
                skip = len(words)
            elif starts and words[0].istitle() and " " in text:
                skip = 1  # the capital only starts the sentence
            else:
                skip = 0
            for key, word in zip(plain[skip:], words[skip:], strict=True):
                self._forms[key][word] += 1
        self.phrases.update(phrases)

    def weigh_as_seed(self) -> None:
        """Take all that was added so far for the seed, which counts several times."""
        self.in_seed = self.phrases
        self.phrases = Counter({phrase: SEED_WEIGHT * n for phrase, n in self.in_seed.items()})
        self.words *= SEED_WEIGHT

    def true_count(self, phrase: Phrase) -> int:
        return self.phrases[phrase] - (SEED_WEIGHT - 1) * self.in_seed[phrase]

    def written(self, word: str) -> str:
        """The word's usual written form; the word itself if no form dominates."""
        forms = self._forms[word]
        usual = (form for form, count in forms.items() if count >= MIN_FORM_SHARE * forms.total())
        return next(usual, word)


def _inside_longer(counts: Counter[Phrase]) -> set[Phrase]:
    """Phrases that hardly stand anywhere but in one longer phrase."""
    return {
        part
        for phrase, count in counts.items()
        for part in (phrase[1:], phrase[:-1])
        if len(part) > 1 and count >= 0.8 * counts[part]
    }


def domain_terms(
    base: Model, normalizer: Normalizer, seed: list[str], keywords: list[str], pages: list[str]
) -> list[Term]:
    """The domain's terms, ranked by √count · log(p_text / p_base).

    The user's `keywords`, which are given in their spoken form, come first, then the seed's names.
    """
    counts = _Counts(normalizer.language)
    salience = Salience(base, normalizer.orthography)
    room = min(BEST_SHARE * sum(map(len, pages)), MAX_CHARACTERS)
    for text in seed:
        counts.add(normalizer.clean(text), is_seed=True)
    counts.weigh_as_seed()
    for text, size_so_far in zip(pages, accumulate(map(len, pages)), strict=True):
        if size_so_far > room:
            break
        counts.add(normalizer.clean(text), is_seed=False)

    @cache
    def expected(word: str) -> float:
        spoken = normalizer.words(word) if any(map(str.isalpha, word)) else []
        return max(sum(salience.expected(lower(w, normalizer.language)) for w in spoken), -7)

    def ratio(word: str, count: int) -> float:
        return math.log10(count / counts.words) - expected(word)

    def merit(phrase: Phrase, count: int) -> float:
        if all(map(UNSPACED_CHARACTER.match, phrase)):
            log_ratio = math.log10(count / counts.words) - salience.expected("".join(phrase))
            return log_ratio * 2 / len(phrase) if phrase[1:] else 0
        if max(expected(phrase[0]), expected(phrase[-1])) > COMMON_LOGPROB:
            return 0
        return sum(ratio(word, counts.phrases[word,]) for word in phrase) / len(phrase)

    merits = {}
    for phrase, count in counts.phrases.items():
        min_count = MIN_PHRASE_COUNT if len(phrase) > 1 else MIN_COUNT
        if count < min_count or len("".join(phrase)) <= 1:
            continue
        if (score := merit(phrase, count)) >= MIN_LOG_RATIO:
            merits[phrase] = score
    kept = Counter({phrase: counts.phrases[phrase] for phrase in merits})
    chosen = merits.keys() - _inside_longer(kept)
    ranked = sorted(chosen, key=lambda phrase: (-math.sqrt(kept[phrase]) * merits[phrase], phrase))
    wanted = set(keywords)
    listed = (line for line in seed if wanted and " ".join(normalizer.words(line)) in wanted)
    found_terms = [(" ".join(line.split()), 0) for line in listed]
    names = {
        name.term: name.count for name in find_names([SourceText("", seed)], normalizer.language)
    }
    found_terms += names.items()
    found_terms += [
        (join_unspaced(" ".join(map(counts.written, phrase))), counts.true_count(phrase))
        for phrase in ranked[:MAX_TERMS]
    ]
    terms: dict[str, Term] = {}
    everyday = EverydayWords(normalizer.language)
    for written, count in found_terms:
        if spoken := " ".join(normalizer.words(written)):
            rare = not count or min(map(expected, written.split())) < RARE_LOGPROB
            is_hint = rare and " " not in written and everyday.zipf(written) < EVERYDAY_WORD
            use: Use = "name" if written in names else "hint" if is_hint and count else ""
            terms.setdefault(spoken, Term(written, spoken, count, rare or use == "name", use))
    return list(terms.values())
