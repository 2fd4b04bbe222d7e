"""The training text as word ids."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.model import BOS, EOS, RESERVED, UNK
from ngraft.lm.tokens import LINE_END, Vocabulary, sort_words, tokenise_lines
from ngraft.lm.training.parts import Budget
from ngraft.lm.training.spill_file import ArraySpillFile, Stored
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

log = logging.getLogger(__name__)
SYMBOLS = (UNK, BOS, EOS, *(word.upper() for word in RESERVED))
FIRST_WORD = len(SYMBOLS)
END = SYMBOLS.index(EOS)


@dataclass
class TokenStream:
    words: list[str]  # sorted
    counts: Array  # per word
    first_seen: Array  # per word: its rank by first occurrence
    blocks: list[Stored]  # of whole sentences, each with its </s>, as ranks
    ids: Array  # per rank: the word's place in `words`


@compiled
def _tidy(ranks: Array, counts: Array) -> tuple[int, int]:
    """Drop empty lines and reserved symbols in place. Returns the size and the symbols dropped."""
    size = removed = 0
    for rank in ranks:
        if rank >= FIRST_WORD or (rank == LINE_END and size and ranks[size - 1] != END):
            ranks[size] = END if rank == LINE_END else rank
            counts[ranks[size]] += 1
            size += 1
        elif rank != LINE_END:
            removed += 1
    return size, removed


def read_tokens(lines: Iterable[str], spill: ArraySpillFile, budget: Budget) -> TokenStream:
    """Tokenise the lines into `spill`, and count the words."""
    vocabulary = Vocabulary(*SYMBOLS)
    blocks = []
    removed = 0
    by_rank = np.zeros(0, np.int64)
    for ranks in tokenise_lines(lines, vocabulary):
        if len(vocabulary) > len(by_rank):
            by_rank = np.pad(by_rank, (0, len(vocabulary)))
        budget.rows(len(vocabulary))  # raises as soon as the vocabulary is too large
        size, symbols = _tidy(ranks, by_rank)
        blocks.append(spill.put(ranks[:size]))
        removed += symbols
    if removed:
        log.warning(f"Removed {removed} reserved symbols (<s>, </s>, <unk>) from the text.")
    if not by_rank[END]:
        raise NgraftError("The training text has no words. Give one sentence per line.")
    by_rank[SYMBOLS.index(BOS)] = by_rank[END]
    spellings = [word.decode() for word in vocabulary.spellings()]
    spellings[len(RESERVED) : len(SYMBOLS)] = [UNK] * (len(SYMBOLS) - len(RESERVED))
    words, ids = sort_words(spellings)
    counts = np.empty(len(words), np.int64)
    first_seen = np.empty(len(words), np.int32)
    counts[ids] = by_rank[: len(ids)]
    first_seen[ids] = np.arange(len(ids))
    first_seen[ids[SYMBOLS.index(UNK)]] = 0
    return TokenStream(words, counts, first_seen, blocks, ids)
