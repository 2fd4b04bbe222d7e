"""N-gram counts of a text, laid out as the levels of a model."""

import logging
from dataclasses import dataclass

import numpy as np

from ngraft.compiled import Array, compiled
from ngraft.errors import NgraftError
from ngraft.lm.model import ABSENT, BOS, EOS, RESERVED, UNK, Level, Model
from ngraft.lm.tokens import LINE_END, Vocabulary, sort_words, tokenise

log = logging.getLogger(__name__)
SYMBOLS = (UNK, BOS, EOS, *(word.upper() for word in RESERVED))
BATCH = 1024


@dataclass
class Counts:
    model: Model  # the n-grams, with no probabilities yet
    raw: list[Array]  # per level: how often each n-gram occurs
    suffixes: list[Array]  # per level: each n-gram's last n-1 words in the level below
    first_seen: Array  # per word: its rank by first occurrence


def _sentences(text: bytes) -> tuple[list[str], Array, Array]:
    """The sorted words, the text as ids with <s> and </s>, and each word's first-seen rank."""
    vocabulary = Vocabulary(*SYMBOLS)
    ids = tokenise(text, vocabulary)
    reserved = (ids >= 0) & (ids < len(SYMBOLS))
    if reserved.any():
        log.warning(f"Removed {reserved.sum()} reserved symbols (<s>, </s>, <unk>) from the text.")
        ids = ids[~reserved]
    ends = ids == LINE_END
    ids = ids[~(ends & np.concatenate([[True], ends[:-1]]))]
    if not len(ids):
        raise NgraftError("The training text has no words. Give one sentence per line.")
    spellings = [word.decode() for word in vocabulary.spellings()]
    spellings[len(RESERVED) : len(SYMBOLS)] = [UNK] * (len(SYMBOLS) - len(RESERVED))
    words, renumbered = sort_words(spellings)
    bos, eos = renumbered[SYMBOLS.index(BOS)], renumbered[SYMBOLS.index(EOS)]
    starts = np.concatenate([[0], np.flatnonzero(ids == LINE_END)[:-1] + 1])
    first_seen = np.empty(len(words), np.int32)
    first_seen[renumbered] = np.arange(len(renumbered))
    first_seen[words.index(UNK)] = 0
    return words, np.insert(np.append(renumbered, eos)[ids], starts, bos), first_seen


@compiled
def _by_word(tokens: Array, starts: Array, positions: Array) -> None:
    for position in range(len(tokens)):
        positions[starts[tokens[position]]] = position
        starts[tokens[position]] += 1


@compiled
def _by_context(
    by_word: Array, word_ends: Array, bos: int, ending_here: Array, starts: Array, rows: Array
) -> None:
    """Sort (word, position, suffix) by context. The sort is stable, so the words stay in order."""
    word = 0
    for first in range(0, len(by_word), BATCH):
        positions = by_word[first : first + BATCH]
        # Fetched apart from the loop below, these scattered reads overlap, which halves the time.
        contexts, suffixes = ending_here[positions - 1], ending_here[positions]
        for i, context in enumerate(contexts):
            while first + i == word_ends[word]:
                word += 1
            if word != bos and context != ABSENT:
                row = starts[context]
                rows[row, 0], rows[row, 1], rows[row, 2] = word, positions[i], suffixes[i]
                starts[context] = row + 1


@compiled
def _number(rows: Array, ends: Array, contexts: Array, ending_here: Array) -> int:
    """Turn the sorted rows into one (word, count, suffix) per n-gram, in place."""
    count = row = 0
    for context in range(len(ends)):
        previous = ABSENT
        while row < ends[context]:
            word, position, suffix = rows[row, 0], rows[row, 1], rows[row, 2]
            if word != previous:
                rows[count, 0], rows[count, 1], rows[count, 2] = word, 0, suffix
                contexts[count], previous = context, word
                count += 1
            rows[count - 1, 1] += 1
            if len(ending_here):
                ending_here[position] = count - 1
            row += 1
    return count


def count(text: bytes, order: int) -> Counts:
    """Count up to `order` words, or as many as the longest sentence has.

    It sorts by counting, since NumPy's argsort is slow on processors without AVX-512.
    """
    words, tokens, first_seen = _sentences(text)
    levels = [Level.from_keys(np.arange(len(words), dtype=np.int64))]
    raw = [np.bincount(tokens, minlength=len(words)).astype(np.int32)]
    suffixes = [np.zeros(len(words), np.int32)]
    word_ends, by_word = np.cumsum(raw[0]), np.empty(len(tokens), np.int32)
    _by_word(tokens, word_ends - raw[0], by_word)
    bos, eos = words.index(BOS), words.index(EOS)
    rows, contexts = np.empty((len(tokens), 3), np.int32), np.empty(len(tokens), np.int32)
    ending_here = tokens  # per position: the n-gram of the last level that ends there
    for n in range(2, order + 1):
        extensions = np.where(levels[-1].word == eos, 0, raw[-1])
        ends = np.cumsum(extensions, dtype=np.int32)
        _by_context(by_word, word_ends, bos, ending_here, ends - extensions, rows)
        ending_here = ending_here[: len(tokens) if n < order else 0]
        ending_here.fill(ABSENT)
        if not (distinct := _number(rows, ends, contexts, ending_here)):
            break
        word, occurrences, suffix = (rows[:distinct, column].copy() for column in range(3))
        numbers = (np.zeros(distinct, np.float32) for _ in range(2))
        levels.append(Level(contexts[:distinct].copy(), word, *numbers))
        raw.append(occurrences)
        suffixes.append(suffix)
    return Counts(Model(words, levels), raw, suffixes, first_seen)
