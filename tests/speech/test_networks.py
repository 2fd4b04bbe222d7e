import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.speech import read_samples
from support.world import SPEECH

from ngraft import load_decoder
from ngraft.speech.audio.clips import Clip
from ngraft.speech.hmm.alignment_model import load_alignment_model
from ngraft.speech.hmm.forced import word_row
from ngraft.speech.hmm.networks import Network, State


@given(st.integers(0, 10**6))
def test_the_search_finds_the_best_of_all_paths(seed):
    rng = np.random.default_rng(seed)
    scores, stay, advance = rng.normal(size=(6, 3)), -rng.random(3), -rng.random(3)
    states, network = [State(n, stay[n], advance[n]) for n in range(3)], Network()
    network.add(0, middle := network.node(), states[:2], "first", -0.5)
    network.add(middle, end := network.node(), states[2:], "second")
    totals = {}
    for cuts in itertools.combinations(range(1, 6), 2):
        spans = enumerate(itertools.pairwise([0, *cuts, 6]))
        totals[cuts] = sum(scores[a:b, n].sum() + (b - a - 1) * stay[n] for n, (a, b) in spans)
    trellis = network.search(scores)
    assert trellis.best[6, end] == pytest.approx(
        max(totals.values()) + advance.sum() - 0.5, abs=1e-4
    )
    cut = max(totals, key=totals.get)[1]
    assert [step[:3] for step in trellis.path(end, 6)] == [("first", 0, cut), ("second", cut, 6)]
    assert trellis.path(end, 2) == []


def test_our_scores_of_the_sphinx_model_give_pocketsphinxs_own_word_times():
    result = load_decoder("pocketsphinx").decode_with_frames(
        read_samples(Clip(str(SPEECH / "checks.flac")), 16000)
    )
    recogniser = load_alignment_model()
    sounds = recogniser.sounds(word.text for word in result.words)
    network, nodes = word_row(recogniser.acoustics, [sounds[word.text] for word in result.words])
    scores = recogniser.acoustics.scores(result.features, list(network.units))
    path = network.search(scores).path(nodes[-1], len(scores))
    starts = {step.label.word: step.start / 100 for step in reversed(path) if step.label}
    errors = [abs(starts[number] - word.start) for number, word in enumerate(result.words)]
    assert len(errors) > 5
    assert np.median(errors) < 0.015
