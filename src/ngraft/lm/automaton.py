"""A model as a state machine, for searches that score one word at a time."""

from typing import NamedTuple

import numpy as np

from ngraft.lm.model import Model, bisect
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare

ROOT = 0


class Automaton(NamedTuple):
    """A model's n-grams as the nodes of a trie, in flat arrays.

    Node 0 is the empty history, node 1 + w the unigram w; the higher levels follow.
    """

    word: Array
    logp: Array
    backoff: Array
    first_child: Array
    shorter: Array  # the node of the longest suffix that the model lists


def automaton(model: Model) -> Automaton:
    offsets = np.cumsum([0, 1, *model.counts])  # where each level begins
    first_child = [offsets[1:2]]
    shorter = [np.zeros(1 + len(model.words), np.int64)]
    for n in range(2, model.order + 1):
        first_child.append(offsets[n] + model.starts(n)[:-1])
        links = np.where(model.suffixes(n) < 0, -1, offsets[n - 1] + model.suffixes(n))
        for length in range(n - 2, 0, -1):
            gaps = np.flatnonzero(links < 0)
            found = model.locate(model.rows(n, gaps)[:, -length:])
            links[gaps] = np.where(found < 0, -1, offsets[length] + found)
        shorter.append(links)
    first_child.append(np.full(model.counts[-1] + 1, offsets[-1]))

    def joined(column: str) -> Array:
        parts = [getattr(level, column) for level in model.levels]
        return np.concatenate([np.zeros(1, parts[0].dtype), *parts])

    pointers = (np.concatenate(parts, dtype=np.int32) for parts in (first_child, shorter))
    return Automaton(joined("word"), joined("logp"), joined("backoff"), *pointers)


@compiled_bare
def state_after(machine: Automaton, node: int) -> int:
    """The state that a node leads to: its longest suffix that affects the next word.

    Histories that predict alike thus become one state, so that searches can merge them.
    """
    while (
        node != ROOT
        and machine.first_child[node] == machine.first_child[node + 1]
        and machine.backoff[node] == 0
    ):
        node = machine.shorter[node]
    return node


@compiled_bare
def step(machine: Automaton, state: int, word: int) -> tuple[float, int]:
    """log10 p(word | state) and the next state. The model must have the word."""
    logp = 0.0
    node = 1 + word
    while state != ROOT:
        found = bisect(
            machine.word, machine.first_child[state], machine.first_child[state + 1], word
        )
        if found >= 0:
            node = found
            break
        logp += machine.backoff[state]
        state = machine.shorter[state]
    return logp + machine.logp[node], state_after(machine, node)


@compiled_bare
def score_range(
    machine: Automaton, state: int, first: int, stop: int, logps: Array, nodes: Array
) -> None:
    """Fill in log10 p and the node of the words `first` to `stop`, backing off once for all."""
    for word in range(first, stop):
        nodes[word] = ROOT
    backoff = 0.0
    while state != ROOT:
        child = machine.first_child[state]
        end = machine.first_child[state + 1]
        child += np.searchsorted(machine.word[child:end], first)
        while child < end and machine.word[child] < stop:
            word = machine.word[child]
            if nodes[word] == ROOT:
                logps[word] = backoff + machine.logp[child]
                nodes[word] = child
            child += 1
        backoff += machine.backoff[state]
        state = machine.shorter[state]
    for word in range(first, stop):
        if nodes[word] == ROOT:
            logps[word] = backoff + machine.logp[1 + word]
            nodes[word] = 1 + word
