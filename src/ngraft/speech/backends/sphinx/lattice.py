"""The words that PocketSphinx considered, from its lattice in HTK's format."""

import heapq
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ngraft.lm.model import EOS
from ngraft.speech.decoding.words import Hypothesis, Word

NODE = re.compile(r"^I=(\d+)\tt=(\S+)\tW=([^\t]+)", re.MULTILINE)
# Lattices have many links, and only a probability of 1e-4 or more is written without an exponent.
LINK = re.compile(r"\tS=(\d+)\tE=(\d+)\ta=\S+\tp=([\d.]+)$", re.MULTILINE)
SCORED_LINK = re.compile(r"\tS=(\d+)\tE=(\d+)\ta=(\S+)\tp=([\d.]+(?:e-0\d)?)$", re.MULTILINE)
MIN_PROBABILITY = 0.002
MIN_LINK_PROBABILITY = 1e-5
PATH_BEAM = 90.0  # nats of acoustic score
Charge = Callable[[str, tuple[str, ...]], float]


def lattice_words(htk: str) -> list[Word]:
    """Return the lattice's words by start time, each with its posterior probability there."""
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


class _Path(NamedTuple):
    score: float
    acoustic: float
    words: tuple[str, ...]
    timed: tuple[tuple[float, float], ...]


def _extended(
    paths: Iterable[_Path],
    word: str | None,
    times: tuple[float, float],
    acoustic: float,
    charge: Charge,
) -> Iterator[_Path]:
    for score, heard, words, timed in paths:
        if word is None:
            yield _Path(score + acoustic, heard + acoustic, words, timed)
        else:
            total = score + acoustic + charge(word, words[-2:])
            yield _Path(total, heard + acoustic, (*words, word), (*timed, times))


def best_paths(htk: str, seconds: float, charge: Charge, most: int) -> list[Hypothesis]:
    """Return up to `most` hypotheses from the lattice, best first.

    `charge` gives the weighted language score of a word after up to two others.
    """
    nodes = {int(number): (float(time), word) for number, time, word in NODE.findall(htk)}
    first, last = (int(found) for found in re.findall(r"^(?:start|end)=(\d+)", htk, re.MULTILINE))
    links = defaultdict[int, list[tuple[int, float]]](list)
    for source, target, acoustic, probability in SCORED_LINK.findall(htk):
        if float(probability) >= MIN_LINK_PROBABILITY:
            links[int(source)].append((int(target), float(acoustic)))
    arrived = defaultdict[int, dict[tuple[str, ...], _Path]](dict)
    arrived[first][()] = _Path(0, 0, (), ())
    links[last] = [(-1, 0.0)]
    for node in sorted(links, key=lambda node: nodes[node][0]):
        paths = heapq.nlargest(most, arrived.pop(node, {}).values())
        paths = [path for path in paths if path.score > paths[0].score - PATH_BEAM]
        start, word = nodes[node]
        for target, acoustic in links[node]:
            times = (start, nodes[target][0] if target >= 0 else seconds)
            there = arrived[target]
            for path in _extended(paths, None if word[0] == "!" else word, times, acoustic, charge):
                if path.words not in there or there[path.words].score < path.score:
                    there[path.words] = path
    ended = sorted(arrived[-1].values(), key=lambda p: -p.score - charge(EOS, p.words[-2:]))
    considered = defaultdict[str, list[Word]](list)
    for each in lattice_words(htk):
        considered[each.text].append(each)

    def timed(word: str, start: float, end: float) -> Word:
        near = (w.confidence for w in considered[word] if w.start <= (start + end) / 2 < w.end)
        return Word(word, start, end, min(sum(near), 1.0))

    return [
        Hypothesis(
            [timed(w, *t) for w, t in zip(path.words, path.timed, strict=True)], path.acoustic
        )
        for path in ended[:most]
    ]
