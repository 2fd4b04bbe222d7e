"""Attaching scores to pages. No page is accepted or dropped here."""

import re
import statistics
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

import numpy as np

from ngraft.corpus.characters import Tally, tally
from ngraft.corpus.language import MIN_WORDS_TO_JUDGE, PARAGRAPH_SAMPLE, LanguageIdentifier
from ngraft.lm.model import LOG_ZERO, UNK, Model
from ngraft.lm.score import Text
from ngraft.settings.corpus import UnigramScoring
from ngraft.sources.page import Page, Paragraph

PAGES_PER_BATCH = 50
MINUS_INFINITY = -1e9  # JSON has no infinity


def windows(words: list[str], length: int | None) -> list[list[str]]:
    """The words in consecutive runs of `length`; all in one if there is no length."""
    length = length or len(words) or 1
    return [words[start : start + length] for start in range(0, len(words), length)]


class Scorer:
    """Attaches language labels, character shares and language model scores to pages."""

    def __init__(
        self,
        identifier: LanguageIdentifier,
        seed: Model,
        base: Model,
        unigram: UnigramScoring | None = None,
    ) -> None:
        self._identifier = identifier
        self._seed = seed
        self._unigram = unigram
        self._identify = lru_cache(1 << 16)(self._identifier.identify)  # sites repeat themselves
        letters = set(" '-0123456789").union(*(w for w in seed.words if w[0] != "<"))
        self._usual_letters = re.compile(f"[{re.escape(''.join(letters))}]*+")
        self._unigrams = dict(zip(base.words, base.level(1).logp.tolist(), strict=True))

    def _unigram_score(self, words: list[str]) -> float:
        values = [self._unigrams.get(word, -np.inf) for word in words]
        median = self._unigram and self._unigram.statistic == "median"
        score = statistics.median(values) if median else statistics.fmean(values)
        return round(score, 4) if score > LOG_ZERO else MINUS_INFINITY

    def _describe(self, paragraph: Paragraph, counts: Tally) -> None:
        text = paragraph.text
        spoken = " ".join(paragraph.sentences)
        paragraph.size = counts.spaced_words + counts.unspaced / 2
        if paragraph.size >= MIN_WORDS_TO_JUDGE:
            paragraph.language, confidence = self._identify(text[:PARAGRAPH_SAMPLE])
            paragraph.confidence = round(confidence, 3)
        if counts.digits:
            paragraph.digit_share = round(counts.digits / (len(text) - counts.spaces), 3)
        if counts.han:
            paragraph.han_share = round(counts.han / max(counts.alphanumeric, 1), 3)
        paragraph.strange_letters = not self._usual_letters.fullmatch(spoken)
        if self._unigram:
            segments = windows(spoken.split(), self._unigram.window)
            paragraph.unigram_scores = list(map(self._unigram_score, segments))

    def _add_logprobs(self, paragraphs: list[Paragraph]) -> None:
        """Give each paragraph its log10 probability under the seed's model.

        Words that the seed lacks count as <unk>, or foreign text would look the likeliest.
        """
        text = Text(sentence for paragraph in paragraphs for sentence in paragraph.sentences)
        rows = text.rows(self._seed, self._seed.order)
        rows[rows[:, -1] < 0, -1] = self._seed.index[UNK]
        owners = np.repeat(np.arange(len(paragraphs)), [len(p.sentences) for p in paragraphs])
        totals = np.bincount(owners[text.sentence], self._seed.score(rows), len(paragraphs))
        for paragraph, total in zip(paragraphs, totals.tolist(), strict=True):
            paragraph.logprob = round(total, 2)

    def score(self, pages: Iterable[Page]) -> Iterator[Page]:
        stream = iter(pages)
        while batch := list(islice(stream, PAGES_PER_BATCH)):
            paragraphs = [paragraph for page in batch for paragraph in page.paragraphs]
            if paragraphs:
                self._add_logprobs(paragraphs)
            tallies = tally([paragraph.text for paragraph in paragraphs])
            for paragraph, counts in zip(paragraphs, tallies, strict=True):
                self._describe(paragraph, counts)
            for page in batch:
                # Use the written text: verbalised, a foreign index would pass for our language.
                if text := " ".join(paragraph.text for paragraph in page.paragraphs):
                    languages = self._identifier.probabilities(text)
                    page.language = next(iter(languages), None)
                    page.language_score = round(languages.get(self._identifier.target, 0), 4)
                    if self._unigram:
                        page.unigram_score = self._unigram_score(" ".join(page.sentences).split())
                yield page
