"""CTC prefix beam search over a word model.

After Hannun et al., "First-Pass Large Vocabulary Continuous Speech Recognition using
Bi-Directional Recurrent DNNs". A word under way is charged the unigram probability of its
likeliest completion, so that finished and unfinished words compete fairly.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ngraft.lm.automaton import ROOT, Automaton, step
from ngraft.lm.model import bisect
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

BEAM_SIZE = 100
BEAM_WIDTH = 12.0
MIN_TOKEN_LOGP = -9.0
MAX_TOKENS_PER_FRAME = 12
UNKNOWN_WORD_LOG10 = -9.0
UNKNOWN_LETTER_LOG10 = -0.5
UNKNOWN = -1
SPACE_LETTER = 0
# Columns of a prefix.
PARENT, TOKEN, SPELLING, STATE, CHILD, SIBLING, SEEN, SLOT = range(8)


class LetterTrie(NamedTuple):
    """A trie of the words' letters; node 0 is the start of a word."""

    first_child: Array
    letter: Array
    word: Array  # the word that ends at the node, or UNKNOWN
    best_logp: Array


class Grammar(NamedTuple):
    machine: Automaton
    spellings: LetterTrie
    start_state: int
    end_word: int
    blank: int
    space: int  # the token that is only a space, or -1
    letters: Array  # a row per token: its letters and SPACE_LETTER, ended by -1
    ends_word: Array  # per letter: whether it is a word by itself, as a Han character is
    scale: float  # the language weight, times ln 10
    word_bonus: float


def spell_words(spelt: dict[tuple[int, ...], int], logp: Array) -> LetterTrie:
    """Build the trie of words that are given as sequences of letters."""
    best: dict[tuple[int, ...], float] = {(): 0.0}
    for letters, word in sorted(spelt.items(), key=lambda item: -logp[item[1]]):
        for length in range(len(letters), 0, -1):
            if letters[:length] in best:
                break
            best[letters[:length]] = float(logp[word])
    nodes = sorted(best, key=lambda letters: (len(letters), letters))
    numbers = {letters: number for number, letters in enumerate(nodes)}
    parents = np.array([numbers[letters[:-1]] for letters in nodes[1:]])
    return LetterTrie(
        first_child=1 + np.searchsorted(parents, np.arange(len(nodes) + 1)),
        letter=np.array([-1, *(letters[-1] for letters in nodes[1:])], np.int32),
        word=np.array([spelt.get(letters, UNKNOWN) for letters in nodes], np.int32),
        best_logp=np.array([best[letters] for letters in nodes]),
    )


@compiled
def _end_word(grammar: Grammar, spelling: int, state: int) -> tuple[float, int]:
    """Return the score that ending the word adds, and the language model's next state."""
    if spelling == 0:
        return 0.0, state
    if spelling == UNKNOWN:
        return grammar.word_bonus, ROOT
    word = grammar.spellings.word[spelling]
    logp = UNKNOWN_WORD_LOG10
    after = ROOT
    if word != UNKNOWN:
        logp, after = step(grammar.machine, state, word)
    already_charged = grammar.spellings.best_logp[spelling]
    return grammar.scale * (logp - already_charged) + grammar.word_bonus, after


@compiled
def _add_letter(grammar: Grammar, spelling: int, state: int, letter: int) -> tuple[float, int, int]:
    """Return the score that one more letter adds, and the spelling and state after it."""
    gain = 0.0
    trie = grammar.spellings
    if letter == SPACE_LETTER or grammar.ends_word[letter]:
        gain, state = _end_word(grammar, spelling, state)
        spelling = 0
        if letter == SPACE_LETTER:
            return gain, spelling, state
    if spelling == UNKNOWN:
        return grammar.scale * UNKNOWN_LETTER_LOG10, spelling, state
    longer = bisect(trie.letter, trie.first_child[spelling], trie.first_child[spelling + 1], letter)
    charge = UNKNOWN_WORD_LOG10 if longer == UNKNOWN else trie.best_logp[longer]
    gain += grammar.scale * (charge - trie.best_logp[spelling])
    if grammar.ends_word[letter]:
        more, state = _end_word(grammar, longer, state)
        return gain + more, 0, state
    return gain, longer, state


@compiled
def _add_token(grammar: Grammar, spelling: int, state: int, token: int) -> tuple[float, int, int]:
    total = 0.0
    for letter in grammar.letters[token]:
        if letter < 0:
            break
        gain, spelling, state = _add_letter(grammar, spelling, state, letter)
        total += gain
    return total, spelling, state


@compiled
def _search(
    grammar: Grammar, scores: Array, tokens: Array, prefixes: Array, charges: Array
) -> tuple[Array, Array]:
    """Return the final prefixes, best first, with their acoustic scores.

    `tokens` lists each frame's candidates, ended by -1.
    """
    room = BEAM_SIZE * (tokens.shape[1] + 1)
    beam = np.zeros(BEAM_SIZE, np.int64)
    beam_p = np.full((BEAM_SIZE, 2), -np.inf)
    reached = np.zeros(room, np.int64)
    reached_p = np.zeros((room, 2))
    totals = np.zeros(room)
    prefixes[0, TOKEN] = grammar.space
    prefixes[0, STATE] = grammar.start_state
    beam_p[0, 0] = 0
    size = used = 1
    for frame in range(len(scores)):
        count = 0
        for entry in range(size):
            prefix = beam[entry]
            after_blank = beam_p[entry, 0]
            after_token = beam_p[entry, 1]
            either = np.logaddexp(after_blank, after_token)
            last = prefixes[prefix, TOKEN]
            # Choice -2 stays on a blank, -1 repeats the last token, the others add a token.
            for choice in range(-2, tokens.shape[1]):
                target = prefix
                ending = 1
                if choice == -2:
                    p = either + scores[frame, grammar.blank]
                    ending = 0
                elif choice == -1:
                    before = either if last == grammar.space else after_token
                    p = before + scores[frame, last] if last >= 0 else -np.inf
                else:
                    token = tokens[frame, choice]
                    if token < 0:
                        break
                    if token == last == grammar.space:
                        continue
                    p = (after_blank if token == last else either) + scores[frame, token]
                    target = prefixes[prefix, CHILD]
                    while target and prefixes[target, TOKEN] != token:
                        target = prefixes[target, SIBLING]
                    if not target:
                        target = used
                        used = used + 1
                        gain, prefixes[target, SPELLING], prefixes[target, STATE] = _add_token(
                            grammar, prefixes[prefix, SPELLING], prefixes[prefix, STATE], token
                        )
                        charges[target] = charges[prefix] + gain
                        prefixes[target, PARENT] = prefix
                        prefixes[target, TOKEN] = token
                        prefixes[target, SIBLING] = prefixes[prefix, CHILD]
                        prefixes[prefix, CHILD] = target
                if prefixes[target, SEEN] != frame + 1:
                    prefixes[target, SEEN] = frame + 1
                    prefixes[target, SLOT] = count
                    reached[count] = target
                    reached_p[count, 0] = -np.inf
                    reached_p[count, 1] = -np.inf
                    count += 1
                slot = prefixes[target, SLOT]
                reached_p[slot, ending] = np.logaddexp(reached_p[slot, ending], p)
        for slot in range(count):
            totals[slot] = np.logaddexp(reached_p[slot, 0], reached_p[slot, 1])
            totals[slot] += charges[reached[slot]]
        order = np.argsort(-totals[:count])
        size = 0
        for slot in order[:BEAM_SIZE]:
            if totals[slot] >= totals[order[0]] - BEAM_WIDTH:
                beam[size] = reached[slot]
                beam_p[size, 0] = reached_p[slot, 0]
                beam_p[size, 1] = reached_p[slot, 1]
                size += 1
    for entry in range(size):
        prefix = beam[entry]
        gain, state = _end_word(grammar, prefixes[prefix, SPELLING], prefixes[prefix, STATE])
        gain += grammar.scale * step(grammar.machine, state, grammar.end_word)[0]
        totals[entry] = np.logaddexp(beam_p[entry, 0], beam_p[entry, 1]) + charges[prefix] + gain
    order = np.argsort(-totals[:size], kind="mergesort")
    return beam[order], np.logaddexp(beam_p[:, 0], beam_p[:, 1])[order]


def beam_search(
    grammar: Grammar, scores: Array, writable: Array
) -> Iterator[tuple[list[int], float]]:
    """Yield sequences of the `writable` tokens, best first, with their acoustic scores."""
    usable = np.where(writable, scores, -np.inf)
    tokens = np.argsort(-usable, axis=1)[:, :MAX_TOKENS_PER_FRAME].copy()
    tokens[np.take_along_axis(usable, tokens, 1) < MIN_TOKEN_LOGP] = -1
    room = 1 + BEAM_SIZE * int((tokens >= 0).sum())
    prefixes = np.zeros((room, 8), np.int32)
    ends, acoustic = _search(grammar, scores, tokens, prefixes, np.zeros(room))
    for prefix, score in zip(ends.tolist(), acoustic.tolist(), strict=True):
        found = []
        while prefix:
            found.append(int(prefixes[prefix, TOKEN]))
            prefix = prefixes[prefix, PARENT]
        yield found[::-1], score
