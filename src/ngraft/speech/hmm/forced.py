"""The network of a known row of words."""

from collections.abc import Sequence
from typing import NamedTuple

from ngraft.speech.hmm.acoustics import Acoustics
from ngraft.speech.hmm.networks import Network
from ngraft.speech.lexicon.lexicon import Phones


class Sound(NamedTuple):
    word: int  # its place in the row
    name: str


def word_row(acoustics: Acoustics, words: Sequence[Sequence[Phones]]) -> tuple[Network, list[int]]:
    """An arc per sound of each way to say each word; and the nodes around the words.

    A pause may come at each of those nodes. A word with no way to say it has no arcs.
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
