"""The words that PocketSphinx considered, from its lattice in HTK's format."""

import re
from collections import defaultdict

from ngraft.speech.decoders.base import Word

NODE = re.compile(r"^I=(\d+)\tt=(\S+)\tW=([^\t]+)", re.MULTILINE)
# Lattices have many links, and only a probability of 1e-4 or more is written without an exponent.
LINK = re.compile(r"\tS=(\d+)\tE=(\d+)\ta=\S+\tp=([\d.]+)$", re.MULTILINE)
MIN_PROBABILITY = 0.002


def lattice_words(htk: str) -> list[Word]:
    """In order of their start, each with the probability that it lies just there."""
    nodes = {number: (float(time), word) for number, time, word in NODE.findall(htk)}
    totals: dict[tuple[float, float, str], float] = defaultdict(float)
    for source, target, probability in LINK.findall(htk):
        start, word = nodes[source]
        totals[start, nodes[target][0], word] += float(probability)
    return [
        Word(word, start, end, min(probability, 1.0))
        for (start, end, word), probability in sorted(totals.items())
        if probability >= MIN_PROBABILITY and word[0] != "!"
    ]
