"""Perplexity. Unknown words are counted and skipped, never scored."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.model import ABSENT, BOS, EOS, UNK, Model
from ngraft.lm.tokens import LINE_END, Vocabulary, tokenise
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

OTHER_SPACE = re.compile("[\v\f\x1c-\x1f\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")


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


class Text:
    """Sentences, ready to be scored by any model. Each yields its words and then </s>."""

    def __init__(self, sentences: Iterable[str]) -> None:
        lines = sentences.split("\n") if isinstance(sentences, str) else sentences
        text = "\n".join(line.replace("\n", " ") for line in lines)
        vocabulary = Vocabulary(BOS, EOS)
        ids = tokenise(OTHER_SPACE.sub(" ", text).encode(errors="surrogatepass"), vocabulary)
        self.vocabulary = [word.decode(errors="surrogatepass") for word in vocabulary.spellings()]
        self._tokens = tokens = _framed(ids)
        self._predicted = np.flatnonzero(self._tokens)
        self.targets = self._tokens[self._predicted]
        self.sentence = (np.cumsum(self._tokens == 0) - 1)[self._predicted]
        self._place = self._predicted - np.flatnonzero(self._tokens == 0)[self.sentence]
        self.sentences = len(tokens) - len(self.targets)

    def known(self, words: Container[str]) -> Array:
        """Which tokens are among `words`."""
        return np.array([word in words and word != UNK for word in self.vocabulary])[self.targets]

    def rows(self, model: Model, width: int) -> Array:
        """Per token, the model's ids of its history and itself; ABSENT before the sentence."""
        ids = model.ids(self.vocabulary)[self._tokens]
        history = np.where(ids < 0, model.index.get(UNK, ABSENT), ids)
        columns = [
            np.where(self._place >= back, history[np.maximum(self._predicted - back, 0)], ABSENT)
            for back in range(width - 1, 0, -1)
        ]
        return np.stack([*columns, ids[self._predicted]], axis=1)

    def logp(self, model: Model) -> Array:
        """Per token, its log10 probability; minus infinity where the model lacks the word."""
        return model.score(self.rows(model, model.order))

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
