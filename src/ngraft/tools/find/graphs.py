"""The network that spells a pattern out: in words for PocketSphinx, in letters for CTC."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from ngraft.speech.hmm.acoustics import Acoustics, LetterAcoustics
from ngraft.speech.hmm.alignment_model import Sounds
from ngraft.speech.hmm.networks import Network, State
from ngraft.speech.hmm.tuning import Tuning
from ngraft.tools.find.patterns import END, Pattern

MAX_NETWORK_STATES = 200_000
MAX_NETWORK_WORDS = 20_000
MAX_TRIED_WORDS = 3_000_000
MAX_CLASS_WORDS = 200  # per place; rarer words are found only among the decoder's alternatives
FINAL = 1  # the node where matches end


class Label(NamedTuple):
    """The text that an arc spells, and the score that taking it adds."""

    text: str
    gain: float = 0.0


@dataclass
class Graph:
    """A pattern's HMM network, with the words or letters that the model has no sounds for."""

    pattern: Pattern
    network: Network
    unsayable: list[str] = field(default_factory=list)
    _nodes: dict[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.network.node()

    def node(self, state: int) -> int:
        """The network's node for a state of the pattern, added on first use."""
        if state not in self._nodes:
            self._nodes[state] = self.network.node()
        return self._nodes[state]

    def add(self, source: int, target: int, states: Sequence[State], label: Label) -> None:
        self.network.add(source, target, states, label, label.gain)
        if len(self.network.states) > MAX_NETWORK_STATES:
            raise self.pattern.too_large(f"{MAX_NETWORK_STATES:,} acoustic states")


def _costly(states: Sequence[State], tuning: Tuning) -> list[State]:
    return [state._replace(stay=state.stay - tuning.pause_cost) for state in states]


def _word_arcs(pattern: Pattern, vocabulary: Sequence[str]) -> dict[int, dict[str, int]]:
    """Per state at the start of a word: the words that fit, each with the state at its end."""
    arcs: dict[int, dict[str, int]] = {}
    pending = [pattern.start]
    total = 0
    tried = 0
    initials = {word[0] for word in vocabulary}
    while pending:
        if (state := pending.pop()) in arcs:
            continue
        words = []
        possible = {letter for letter in initials if pattern.step(state, letter)}
        for word in (word for word in vocabulary if word[0] in possible):
            tried += 1
            end = pattern.walk(state, word)
            if end and (end & END or pattern.step(end, " ")):
                words.append(word)
                if len(words) == MAX_CLASS_WORDS:
                    break
        arcs[state] = {w: pattern.walk(state, w) for w in chain(pattern.spelt_words(state), words)}
        pending += filter(None, {pattern.step(end, " ") for end in arcs[state].values()})
        total += len(arcs[state])
        if total > MAX_NETWORK_WORDS:
            raise pattern.too_large(f"{MAX_NETWORK_WORDS:,} words in its network")
        if tried > MAX_TRIED_WORDS:
            raise pattern.too_large(f"{MAX_TRIED_WORDS:,} words to try in its classes")
    return arcs


def word_graph(
    pattern: Pattern,
    acoustics: Acoustics,
    vocabulary: Sequence[str],
    pronounce: Callable[[list[str]], Sounds],
    tuning: Tuning,
    units: dict[Hashable, int],
) -> Graph:
    """The network of the words that fit a pattern, for a model of phones."""
    arcs = _word_arcs(pattern, vocabulary)
    graph = Graph(pattern, Network(units))
    sounds = pronounce([word for words in arcs.values() for word in words])
    graph.unsayable = [word for word, variants in sounds.items() if not variants]
    firsts = {
        state: {p[0] for word in words for p in sounds[word]} for state, words in arcs.items()
    }
    lasts: dict[int, set[str]] = defaultdict(set)
    for words in arcs.values():
        for word, end in words.items():
            lasts[pattern.step(end, " ")].update(phones[-1] for phones in sounds[word])
    for state, words in arcs.items():
        sources: list[tuple[int, set[str] | None]] = []
        if state == pattern.start:
            sources.append((0, None))
        if state in lasts:
            sources.append((graph.node(state), lasts[state]))
            pause = _costly(acoustics.pause, tuning)
            graph.add(graph.node(state), graph.node(state), pause, Label(""))
        cost = tuning.choice_cost * math.log(max(len(words), 1))
        for word, end in words.items():
            targets: list[tuple[int, set[str] | None]] = []
            if end & END:
                targets.append((FINAL, None))
            if after := pattern.step(end, " "):
                targets.append((graph.node(after), firsts[after]))
            for phones in sounds[word]:
                label = Label(f"{word} ", tuning.sound_bonus * len(phones) - cost)
                for source, left in sources:
                    for target, right in targets:
                        states = list(chain(*acoustics.states(phones, left, right)))
                        graph.add(source, target, states, label)
    return graph


def letter_graph(
    pattern: Pattern, acoustics: LetterAcoustics, tuning: Tuning, units: dict[Hashable, int]
) -> Graph:
    """The network of the letters that fit a pattern, for a CTC model."""
    graph = Graph(pattern, Network(units))
    pending = [pattern.start]
    seen = {pattern.start}
    graph.network.add(0, graph.node(pattern.start))
    while pending:
        state = pending.pop()
        sounds: Sounds = {letter: [(letter,)] for letter in acoustics.letters if len(letter) == 1}
        sounds |= {letter: acoustics.spellings(letter) for letter in pattern.listed(state)}
        sounds.pop(" ", None)
        graph.unsayable += [letter for letter, spellings in sounds.items() if not spellings]
        letters = [c for c, spellings in sounds.items() if spellings and pattern.step(state, c)]
        gain = tuning.sound_bonus - tuning.choice_cost * math.log(max(len(letters), 1))
        arcs = [(c, acoustics.states(sounds[c][0], None, None)[0], gain) for c in letters]
        if pattern.step(state, " "):
            arcs.append((" ", acoustics.space, 0.0))
        for letter, states, weight in arcs:
            after = pattern.step(state, letter)
            graph.add(
                graph.node(state), graph.node(after), _costly(states, tuning), Label(letter, weight)
            )
            if after & END and letter != " ":
                graph.add(graph.node(state), FINAL, states[:1], Label(letter, weight))
            if after not in seen:
                seen.add(after)
                pending.append(after)
    return graph
