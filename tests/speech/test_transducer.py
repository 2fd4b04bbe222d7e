"""The transducer's search and forced scores, on made-up networks."""

import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngraft import train
from ngraft.lm.io.mapped import MappedModel
from ngraft.speech.scoring.boost import Boosted, TermBooster
from ngraft.speech.scoring.ngram import NgramScorer
from ngraft.speech.scoring.tokens import ScorerSum
from ngraft.speech.scoring.weights import FusionWeights
from ngraft.speech.scoring.words import DomainScorer
from ngraft.speech.transducer.forced import prefix_logps
from ngraft.speech.transducer.network import Prefix, predictions
from ngraft.speech.transducer.search import GREEDY, BeamSearch, BeamSettings
from ngraft.text.normalize.normalizer import Normalizer

PIECES = [" wet", " what", " ink", " Qor", " core", "vex", "ner", ""]
BLANK = len(PIECES) - 1


class Network:
    """A frame holds the logits of tokens and durations. The last token adds its row of `after`."""

    blank = BLANK
    durations = (0, 1, 2)
    state_size = 1

    def __init__(self, after=None):
        self._after = np.zeros((len(PIECES), len(PIECES) + 3)) if after is None else after

    def predict(self, tokens, states):
        return self._after[tokens], states

    def joint(self, sums):
        parts = sums[:, :-3], sums[:, -3:]
        return [part - np.log(np.exp(part).sum(axis=1, keepdims=True)) for part in parts]


def heard(frames, scorer=None, settings=None, duration=1):
    """Each frame gives its pieces' probabilities."""
    logits = np.full((len(frames), len(PIECES) + 3), -30.0)
    logits[:, len(PIECES) + duration] = 0
    for row, chances in zip(logits, frames, strict=True):
        for piece, chance in chances.items():
            row[PIECES.index(piece)] = math.log(chance)
    pieces = [piece.encode() for piece in PIECES]
    search = BeamSearch(Network(), pieces, None, scorer or ScorerSum(), settings or BeamSettings())
    paths = search.run(logits, Prefix(BLANK))
    return ["".join(PIECES[each.token] for each in path.emissions).strip() for path in paths]


def ngrams(text, weight):
    words = DomainScorer(MappedModel.of(train([text] * 9)), None, Normalizer("en"))
    return NgramScorer(words, FusionWeights(weight, 0, 0))


def test_the_model_overrules_a_doubtful_word_but_not_a_sure_one():
    doubtful = [{" what": 0.7, " wet": 0.3}, {"": 1}, {" ink": 1}]
    assert heard(doubtful) == ["what ink", "wet ink"]
    assert heard(doubtful, ngrams("wet ink", 0.3))[0] == "wet ink"
    assert (
        heard([{" what": 0.999, " wet": 0.001}, {" ink": 1}], ngrams("wet ink", 0.3))[0]
        == "what ink"
    )


def test_no_model_makes_the_beam_skip_a_word_that_is_heard():
    frames = [{" what": 0.4, "": 0.35, " core": 0.25}, {" ink": 1}]
    assert all(len(text.split()) == 2 for text in heard(frames, ngrams("ink", 5)))


def test_a_term_is_boosted_and_its_mere_start_is_not():
    booster = TermBooster([Boosted("qorvex", 0, 1)])
    start = {" core": 0.9, " Qor": 0.1}
    assert heard([start, {"vex": 1}], booster)[0] == "Qorvex"
    assert heard([start, {"ner": 1}], booster)[0] == "corener"
    assert heard([start, {"vex": 1}], booster, GREEDY) == ["corevex"]


def test_a_frame_that_never_moves_on_is_left_after_ten_tokens():
    assert heard([{" ink": 1}], settings=GREEDY, duration=0) == [" ".join(["ink"] * 10)]


@given(st.integers(0, 999), st.lists(st.integers(0, BLANK - 1), min_size=1, max_size=3))
def test_a_forced_score_sums_over_all_timings(seed, tokens):
    rng = np.random.default_rng(seed)
    network = Network(rng.normal(size=(len(PIECES), len(PIECES) + 3)))
    frames = rng.normal(size=(4, len(PIECES) + 3))
    prefixes = Prefix(BLANK).along(tokens)
    read = predictions(network, prefixes)

    @cache
    def rest(done, frame):
        if frame >= len(frames):
            return float(done == len(tokens))
        own, lengths = (
            np.exp(each[0]) for each in network.joint((read[done] + frames[frame])[None])
        )
        total = sum(own[BLANK] * p * rest(done, frame + max(d, 1)) for d, p in enumerate(lengths))
        if done < len(tokens):
            total += sum(
                own[tokens[done]] * p * rest(done + 1, frame + d) for d, p in enumerate(lengths)
            )
        return total

    found = prefix_logps(network, frames, prefixes, np.zeros(len(tokens)), to_end=True)
    assert found[-1] == pytest.approx(math.log(rest(0, 0)))
    assert found == sorted(found, reverse=True)
