"""Ranking the accepted pages by relevance, and cutting the corpus into tiers."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ngraft.corpus.duplicates import NearDuplicates
from ngraft.corpus.filters import Filter, count_words
from ngraft.corpus.overlap import HeldOutText
from ngraft.corpus.spill_file import ObjectSpillFile, Place
from ngraft.corpus.stats import CorpusStats
from ngraft.lm.tokens import LINE_END, Vocabulary, tokenise
from ngraft.sources.page import Page
from ngraft.util.processes import forked_map
from ngraft.util.threads import slices

LENGTH_PRIOR = 100  # words added to a page's length, so that a scrap cannot top the list
PAGES_PER_BATCH = 200
OVERLAP = "overlaps the dev or test text"


Written = list[tuple[str, str]]  # each paragraph, and the first of its spoken sentences


@dataclass(slots=True)
class _Candidate:
    page: Page
    spoken: Place
    written: Place
    words: int
    sentences: int
    word_ids: Place = Place(0, 0)  # noqa: RUF009


@dataclass
class _Gathered:
    pages: list[Page] = field(default_factory=list)  # all of them, without their text
    candidates: list[_Candidate] = field(default_factory=list)
    filtered_words: Counter[str] = field(default_factory=Counter)
    overlapping_words: int = 0
    overlapping_sentences: int = 0


@dataclass
class SelectedCorpus:
    """The selected text, held in spill files, with the pages that it came from."""

    spoken: ObjectSpillFile[str]  # a page's sentences, a line each
    paragraphs: ObjectSpillFile[Written]
    distinct: bool
    pages: list[Page] = field(default_factory=list)  # all of them, without their text
    kept: list[_Candidate] = field(default_factory=list)  # best page first
    sources: list[tuple[str, int]] = field(default_factory=list)  # URL, number of sentences
    tier_ends: list[int] = field(default_factory=list)  # in sentences; tiers are cumulative
    words_lost: Counter[str] = field(default_factory=Counter)
    overlapping_sentences: int = 0

    def texts(self) -> Iterator[str]:
        return (self.spoken.get(candidate.spoken) for candidate in self.kept)

    def sentences(self) -> Iterator[str]:
        return (sentence for text in self.texts() for sentence in text.split("\n"))

    def written(self, characters: int) -> Iterator[str]:
        """The best pages' paragraphs as they stood on the page, up to so many characters."""
        for candidate, text in zip(self.kept, self.texts(), strict=True):
            pairs = self.paragraphs.get(candidate.written)
            kept = set(text.split("\n"))
            for paragraph, first in dict.fromkeys(pairs) if self.distinct else pairs:
                if first in kept:
                    characters -= len(paragraph)
                    if characters < 0:
                        return
                    yield paragraph

    def corpus_stats(self) -> CorpusStats:
        words = sum(page.words_gained for page in self.pages)
        losses = dict(+self.words_lost), self.overlapping_sentences
        return CorpusStats(words, self.sources, self.tier_ends, *losses)


def _without_overlap(
    page: Page, held_out: HeldOutText, gathered: _Gathered
) -> tuple[list[str], Written]:
    """A page's sentences and written paragraphs, less those that overlap the held-out text.

    The page is dropped if that takes more than half of its words.
    """
    kept = sentences = page.sentences
    if leaks := set(filter(held_out.overlaps, sentences)):
        kept = [sentence for sentence in sentences if sentence not in leaks]
        gathered.overlapping_sentences += len(sentences) - len(kept)
        if count_words(kept) < count_words(sentences) / 2:
            page.drop(OVERLAP)
            kept = []
        gathered.overlapping_words += count_words(sentences) - count_words(kept)
    clean = (p for p in page.paragraphs if p.sentences and leaks.isdisjoint(p.sentences))
    return kept, [(paragraph.text, paragraph.sentences[0]) for paragraph in clean]


def _gather(pages: Iterable[Page], held_out: HeldOutText, corpus: SelectedCorpus) -> _Gathered:
    gathered = _Gathered()
    for page in pages:
        sentences, written = (
            ([], []) if page.dropped else _without_overlap(page, held_out, gathered)
        )
        if sentences:
            places = corpus.spoken.put("\n".join(sentences)), corpus.paragraphs.put(written)
            sizes = count_words(sentences), len(sentences)
            gathered.candidates.append(_Candidate(page, *places, *sizes))
        page.paragraphs = []
        gathered.pages.append(page)
    return gathered


def _rank(
    candidates: list[_Candidate],
    seed: Sequence[str],
    texts: ObjectSpillFile[str],
    ids: ObjectSpillFile[bytes],
) -> None:
    """Sort by the mean over a page's words of log(p_seed / 2 p_pool + 1/2)."""
    vocabulary = Vocabulary()
    in_pool = np.zeros(0, np.int64)
    for batch in (candidates[part] for part in slices(len(candidates), PAGES_PER_BATCH)):
        text = "\n".join(texts.get(candidate.spoken).replace("\n", " ") for candidate in batch)
        tokens = tokenise(text.encode(), vocabulary)
        pages = np.split(tokens, np.flatnonzero(tokens == LINE_END) + 1)
        for candidate, page_ids in zip(batch, pages, strict=False):
            candidate.word_ids = ids.put(page_ids[:-1].tobytes())
        in_pool = vocabulary.counts(tokens, in_pool)
    in_seed = vocabulary.counts(tokenise(" ".join(seed).encode(), vocabulary))
    in_pool = np.pad(in_pool, (0, len(in_seed) - len(in_pool)))
    ratio = (in_seed / in_seed.sum()) / (np.maximum(in_pool, 1) / in_pool.sum())
    gains = np.log(ratio / 2 + 0.5)
    gains -= gains @ in_pool / in_pool.sum()  # so that a short page is drawn to the average
    for candidate in candidates:
        word_ids = np.frombuffer(ids.get(candidate.word_ids), np.int32)
        candidate.page.relevance = round(
            float(gains[word_ids].sum() / (len(word_ids) + LENGTH_PRIOR)), 5
        )
    candidates.sort(key=lambda candidate: (-(candidate.page.relevance or 0), candidate.page.url))


def _remove_duplicates(
    candidates: list[_Candidate], ids: ObjectSpillFile[bytes], corpus: SelectedCorpus
) -> None:
    seen = set[int]()  # hashes of 64 bits stand for the sentences
    near = NearDuplicates()
    for candidate in candidates:
        copy = near.is_copy(np.frombuffer(ids.get(candidate.word_ids), np.int32))
        sentences = [] if copy else corpus.spoken.get(candidate.spoken).split("\n")
        fresh = [s for s in dict.fromkeys(sentences) if hash(s) not in seen]
        if 0 < len(fresh) < candidate.sentences:
            candidate.spoken = corpus.spoken.put("\n".join(fresh))
        seen.update(map(hash, fresh))
        words = count_words(fresh)
        corpus.words_lost["duplicate"] += candidate.words - words
        candidate.words = words
        candidate.sentences = len(fresh)
        if not fresh:
            candidate.page.drop("duplicate")


def _cut_tiers(
    candidates: list[_Candidate], shares: Sequence[float], corpus: SelectedCorpus
) -> None:
    total = sum(candidate.words for candidate in candidates)
    limits = sorted(share * total for share in shares)
    words = 0
    sentences = 0
    for candidate in candidates:
        page = candidate.page
        size = candidate.words
        if not size:
            continue
        if not limits:
            reason = "below the last tier"
            page.drop(reason)
            corpus.words_lost[reason] += size
            continue
        page.tier = len(corpus.tier_ends) + 1
        page.words_gained = size
        corpus.kept.append(candidate)
        corpus.sources.append((page.url, candidate.sentences))
        words += size
        sentences += candidate.sentences
        if words >= limits[0]:
            corpus.tier_ends.append(sentences)
            limits = [limit for limit in limits if limit > words]


def select(
    shards: Sequence[Iterable[Page]],
    seed: Sequence[str],
    held_out: HeldOutText,
    tiers: Sequence[float],
    remove_duplicates: bool,
    new_filter: Callable[[], Filter] | None = None,
    scratch: Path | None = None,
    workers: int = 1,
) -> SelectedCorpus:
    """Filter the pages, rank them by relevance to the seed, and cut them into tiers.

    Each of `tiers` is a cumulative share of the words. Shards are read by forked workers.
    """
    corpus = SelectedCorpus(ObjectSpillFile(scratch), ObjectSpillFile(scratch), remove_duplicates)
    ids = ObjectSpillFile[bytes](scratch)
    candidates = list[_Candidate]()
    overlapping_words = 0

    def gather(shard: int) -> _Gathered:
        if not new_filter:
            return _gather(shards[shard], held_out, corpus)
        rules = new_filter()
        gathered = _gather(map(rules.apply, shards[shard]), held_out, corpus)
        return replace(gathered, filtered_words=rules.words_lost)

    for gathered in forked_map(gather, range(len(shards)), workers):
        corpus.pages += gathered.pages
        candidates += gathered.candidates
        corpus.words_lost.update(gathered.filtered_words)
        corpus.overlapping_sentences += gathered.overlapping_sentences
        overlapping_words += gathered.overlapping_words
    corpus.words_lost[OVERLAP] = overlapping_words
    corpus.pages.sort(key=lambda page: page.url)  # the number of shards must not matter
    candidates.sort(key=lambda candidate: candidate.page.url)
    if candidates:
        _rank(candidates, seed, corpus.spoken, ids)
        if remove_duplicates:
            _remove_duplicates(candidates, ids, corpus)
        _cut_tiers(candidates, tiers, corpus)
    return corpus
