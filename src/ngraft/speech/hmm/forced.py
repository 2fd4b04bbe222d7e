"""The network for forced alignment of a known sequence of words."""

from collections.abc import Sequence
from typing import NamedTuple

from ngraft.speech.hmm.acoustics import Acoustics
from ngraft.speech.hmm.networks import Network
from ngraft.speech.lexicon.lexicon import Phones


class Sound(NamedTuple):
    word: int  # its place in the row
    name: str


def word_row(acoustics: Acoustics, words: Sequence[Sequence[Phones]]) -> tuple[Network, list[int]]:
    """The network of a sequence of words, and the nodes before, between and after them.

    It has an arc per sound of each pronunciation, and a pause may come at each of those nodes. A
    word with no pronunciation has no arcs.
    """
    network = Network()
    nodes = [0, *(network.node() for _ in words)]
    for node in nodes:
        network.add(node, node, acoustics.pause)
    for place, variants in enumerate(words):
        left = {sounds[-1] for sounds in words[place - 1]} if place else None
        right = {sounds[0] for sounds in words[place + 1]} if place + 1 < len(words) else None
        for sounds in variants:
            stops = [nodes[place], *(network.node() for _ in sounds[1:]), nodes[place + 1]]
            for n, states in enumerate(acoustics.states(sounds, left, right)):
                network.add(stops[n], stops[n + 1], states, Sound(place, sounds[n]))
    return network, nodes
