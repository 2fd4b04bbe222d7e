"""N-gram counts of a text, laid out as the levels of a model."""

import logging
from dataclasses import dataclass

import numpy as np

from ngraft.compiled import Array, compiled
from ngraft.errors import NgraftError
from ngraft.lm.model import ABSENT, BOS, EOS, RESERVED, UNK, Level, Model, pack
from ngraft.lm.tokens import LINE_END, Vocabulary, sort_words, tokenise

log = logging.getLogger(__name__)
SYMBOLS = (UNK, BOS, EOS, *(word.upper() for word in RESERVED))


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
    spellings = [word.decode() for word in vocabulary.ids]
    spellings[len(RESERVED) : len(SYMBOLS)] = [UNK] * (len(SYMBOLS) - len(RESERVED))
    words, renumbered = sort_words(spellings)
    bos, eos = renumbered[SYMBOLS.index(BOS)], renumbered[SYMBOLS.index(EOS)]
    starts = np.concatenate([[0], np.flatnonzero(ids == LINE_END)[:-1] + 1])
    first_seen = np.empty(len(words), np.int32)
    first_seen[renumbered] = np.arange(len(renumbered))
    first_seen[words.index(UNK)] = 0
    return words, np.insert(np.append(renumbered, eos)[ids], starts, bos), first_seen


@compiled
def _number(keys: Array, order: Array, raw: Array, numbers: Array) -> int:
    """Number the distinct `keys` in sorted order; leave each one's first position in `order`."""
    count, previous = 0, -1
    for rank in range(len(order)):
        position = order[rank]
        key = keys[position]
        if key >= 0 and key != previous:
            order[count], previous = position, key
            count += 1
        numbers[position] = count - 1 if key >= 0 else ABSENT
        if key >= 0:
            raw[count - 1] += 1
    return count


def count(text: bytes, order: int) -> Counts:
    """Count up to `order` words, or as many as the longest sentence has."""
    words, tokens, first_seen = _sentences(text)
    levels = [Level.from_keys(np.arange(len(words), dtype=np.int64))]
    raw = [np.bincount(tokens, minlength=len(words)).astype(np.int32)]
    suffixes = [np.zeros(len(words), np.int32)]
    starts = np.flatnonzero(tokens == words.index(BOS))
    ending_here = tokens  # per position: the n-gram of the last level that ends there
    for _ in range(1, order):
        keys = pack(np.roll(ending_here, 1), tokens)
        keys[starts] = ABSENT
        positions = np.argsort(keys)
        occurrences, numbers = np.zeros(len(keys), np.int32), np.empty(len(keys), np.int32)
        distinct = _number(keys, positions, occurrences, numbers)
        if not distinct:
            break
        keys = keys[positions[:distinct]]
        levels.append(Level.from_keys(keys))
        raw.append(occurrences[:distinct].copy())
        suffixes.append(ending_here[positions[:distinct]])
        ending_here = numbers
    return Counts(Model(words, levels), raw, suffixes, first_seen)
