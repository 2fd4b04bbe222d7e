"""Perplexity. Unknown words are counted and skipped, never scored."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.model import ABSENT, BOS, EOS, UNK, Model
from ngraft.lm.tokens import LINE_END, Vocabulary, tokenise_lines
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled, compiled_bare
from ngraft.util.threads import ordered_map

SENTENCES_AT_ONCE = 3000
OTHER_SPACE = re.compile(
    "[\n-\f\x1c-\x1f\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"
)


@dataclass(frozen=True)
class Perplexity:
    ppl: float
    oov: float  # percent of the words that the model lacks
    words: int
    sentences: int
    scored: int  # tokens behind `ppl`, sentence ends included
    logprob: float


@dataclass(frozen=True)
class Comparable:
    """A perplexity over the tokens that the base knows, whatever the model."""

    ppl: float
    oov: float
    ci95: tuple[float, float]
    words: int
    scored: int


@compiled
def _framed(ids: Array) -> Array:
    """Each line that has words, between <s> (0) and </s> (1). The text's own are dropped."""
    framed = np.empty(2 * len(ids), np.int32)
    size = 0
    for token in ids:
        begun = size and framed[size - 1] != 1
        if token > 1 and not begun:
            framed[size] = 0
            size = size + 1
        if token > 1 or (token == LINE_END and begun):
            framed[size] = max(token, 1)
            size = size + 1
    return framed[:size].copy()


@compiled_bare
def _fill_rows(tokens: Array, ids: Array, unknown: int, rows: Array) -> None:
    row = start = 0
    for place, token in enumerate(tokens):
        if token == 0:
            start = place
            continue
        rows[row, -1] = ids[token]
        for back in range(1, min(rows.shape[1], place - start + 1)):
            earlier = ids[tokens[place - back]]
            rows[row, -1 - back] = earlier if earlier >= 0 else unknown
        row += 1


def _rows(tokens: Array, ids: Array, unknown: int, width: int) -> Array:
    """A row for each of the `_framed` tokens but <s>. In a history, `unknown` stands for no id."""
    rows = np.full((np.count_nonzero(tokens), width), ABSENT, np.int32)
    _fill_rows(tokens, ids, unknown, rows)
    return rows


class Text:
    """Sentences, ready to be scored by any model. Each yields its words and then </s>."""

    def __init__(self, sentences: Iterable[str]) -> None:
        lines = sentences.split("\n") if isinstance(sentences, str) else sentences
        vocabulary = Vocabulary(BOS, EOS)
        spaced = (line if line.isprintable() else OTHER_SPACE.sub(" ", line) for line in lines)
        blocks = map(_framed, tokenise_lines(spaced, vocabulary))
        self._tokens = np.concatenate([*blocks])
        self.vocabulary = [word.decode(errors="surrogatepass") for word in vocabulary.spellings()]
        self.targets = self._tokens[self._tokens > 0]
        self.sentences = len(self._tokens) - len(self.targets)

    @cached_property
    def sentence(self) -> Array:
        """Per token, the number of its sentence."""
        return (np.cumsum(self._tokens == 0) - 1)[self._tokens > 0]

    def known(self, words: Container[str]) -> Array:
        """Which tokens are among `words`."""
        return np.array([word in words and word != UNK for word in self.vocabulary])[self.targets]

    def rows(self, model: Model, width: int) -> Array:
        """Per token, the model's ids of its history and itself; ABSENT before the sentence."""
        return _rows(self._tokens, model.ids(self.vocabulary), model.index.get(UNK, ABSENT), width)

    def logp(self, model: Model) -> Array:
        """Per token, its log10 probability; minus infinity where the model lacks the word."""
        ids, unknown = model.ids(self.vocabulary), model.index.get(UNK, ABSENT)
        starts = np.flatnonzero(self._tokens == 0)
        parts = np.split(self._tokens, starts[SENTENCES_AT_ONCE::SENTENCES_AT_ONCE])

        def score(tokens: Array) -> Array:
            return model.score(_rows(tokens, ids, unknown, model.order))

        return np.concatenate([*ordered_map(score, parts)])

    def perplexity(self, model: Model, scored: Array | None = None) -> Perplexity:
        """Over the tokens marked in `scored`, by default those that the model knows."""
        if not self.sentences:
            raise NgraftError("The text has no words to score. Give one sentence per line.")
        known = self.known(model.index)
        logp = self.logp(model)[known if scored is None else scored]
        words = len(self.targets) - self.sentences
        return Perplexity(
            ppl=float(10 ** -logp.mean()),
            oov=float(100 * (~known).sum() / words),
            words=words,
            sentences=self.sentences,
            scored=len(logp),
            logprob=float(logp.sum()),
        )

    def comparable(self, model: Model, base_words: Container[str]) -> Comparable:
        """The perplexity over the tokens in `base_words`, with a confidence interval."""
        scored = self.known(base_words)
        result = self.perplexity(model, scored)
        interval = self._interval(model, scored)
        rates = round(result.ppl, 2), round(result.oov, 2)
        return Comparable(*rates, interval, result.words, result.scored)

    def _interval(self, model: Model, scored: Array) -> tuple[float, float]:
        """A 95% confidence interval of the perplexity, from the spread between sentences."""
        totals = np.bincount(self.sentence[scored], self.logp(model)[scored])
        lengths = np.bincount(self.sentence[scored])
        mean = totals.sum() / lengths.sum()
        margin = 1.96 * np.linalg.norm(totals - mean * lengths) / lengths.sum()
        return round(float(10 ** (-mean - margin)), 2), round(float(10 ** (-mean + margin)), 2)


def perplexity(model: Model, sentences: Iterable[str]) -> Perplexity:
    """The perplexity of normalised sentences, over the words that the model knows and </s>."""
    return Text(sentences).perplexity(model)
