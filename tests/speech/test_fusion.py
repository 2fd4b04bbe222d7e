"""The parts of Whisper's fusion that need no PyTorch."""

import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngraft import train, write_model
from ngraft.corpus.term_extraction import domain_terms
from ngraft.lm.infer_orthography import infer_orthography
from ngraft.lm.io.mapped import MappedModel
from ngraft.speech.backends.whisper.beam_search import loops
from ngraft.speech.backends.whisper.logits_processor import fusion_of
from ngraft.speech.decoding.fusion import Fusion, FusionWeights
from ngraft.speech.metrics.comparison import term_recall
from ngraft.speech.metrics.edits import Reference, align
from ngraft.speech.model_folder.reading import open_model
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.terms import Respeller, Term

MODEL = train(["the fifteenth printer", "the press", "žlutý kůň", "电 子 表 格"] * 3)
BASE = train(["the fifteenth day", "the press of people"])


def score(pieces, base=None, weights=(1, 0, 0)):
    fusion = Fusion(
        MappedModel.of(MODEL),
        base and MappedModel.of(base),
        Normalizer("en"),
        FusionWeights(*weights),
    )
    state, total = fusion.start, 0
    for piece in [*pieces, b" "]:
        gain, state = fusion.advance(state, piece)
        total += gain
    return total


def ln(model, words):
    history = ["<s>", *words]
    return math.log(10) * sum(model.logprob(w, history[: n + 1]) for n, w in enumerate(words))


@given(st.data())
@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("The 15th Printer,", ["the fifteenth printer"]),
        ("The press. Žlutý kůň!", ["the press", "žlutý kůň"]),
        ("电子表格。", ["电 子 表 格"]),
    ],
)
def test_text_scores_as_it_is_said_however_it_is_cut_into_tokens(written, spoken, data):
    pieces = []
    for word in (f" {word}".encode() for word in written.split()):
        cuts = sorted({0, len(word), *data.draw(st.sets(st.integers(0, len(word))))})
        pieces += [word[a:b] for a, b in pairwise(cuts)]
    assert score(pieces) == pytest.approx(sum(ln(MODEL, s.split()) for s in spoken), abs=1e-3)


def test_a_word_counts_by_the_ratio_of_the_models_and_a_bonus():
    words = ["the", "press"]
    expected = 0.3 * ln(MODEL, words) - 0.2 * ln(BASE, words) + 2 * 0.7
    assert score([b" the", b" press"], BASE, (0.3, 0.2, 0.7)) == pytest.approx(expected, abs=1e-3)


def test_loops_are_told_from_what_people_repeat():
    assert not any(map(loops, [(1,) * 4, (1, 2, 3) * 3, tuple(range(99))]))
    assert all(map(loops, [(9, *(1,) * 6), (9, *(1, 2, 3) * 4), tuple(range(20)) * 4]))


def test_terms_get_their_written_form():
    terms = [Term(written, "") for written in ("PostgreSQL", "iPhone", "Golden Legend", "IPv6")]
    respeller = Respeller(terms, Normalizer("en", replacements={"PostgreSQL": "postgres q l"}))
    heard = "Iphone and postgres q l's (golden legend), golden. Legend of IPv six."
    text = " ".join(text for *_, text in respeller.spans(heard.split()))
    assert text == "iPhone and PostgreSQL's (Golden Legend), golden. Legend of IPv6."


def test_the_domains_terms_are_listed_as_written_and_as_spoken():
    base = train(["we use the tool and it is a good tool for the road"] * 50)
    page = "We use PostgreSQL and IPv6 for the tool. Vacuum is good. It is a vacuum in 1999."
    seed, keywords = ["ISO 9001"], ["iso nine thousand one"]
    terms = domain_terms(
        base, Normalizer("en", infer_orthography(base, "en")), seed, keywords, [page] * 20
    )
    pairs = [(term.written, term.spoken) for term in terms]
    assert pairs[0] == ("ISO 9001", keywords[0])
    assert {("PostgreSQL", "postgresql"), ("IPv6", "ipv six"), ("vacuum", "vacuum")} <= {*pairs}
    assert {"the", "tool", "1999"}.isdisjoint(written for written, _ in pairs)


def test_a_term_is_found_only_whole():
    said, heard = "the black letter and roman type", "the black litter and roman type"
    edits = align(Reference.of(said.split()), heard.split())
    recall = term_recall({"a": edits}, {("black", "letter"), ("black",), ("roman",)})
    assert recall == {"spoken": 2, "recognised": 1, "recall": 50}


@pytest.mark.parametrize(
    ("language", "word", "words", "weight"),
    [("cs", "loď{}", 50, 0.07), ("cs", "loď{}", 40_000, 0.27), ("zh", "船{}", 50, 0.27)],
)
def test_a_model_that_lacks_everyday_words_counts_little(language, word, words, weight, tmp_path):
    write_model(train(map(word.format, range(words)), 2), tmp_path / "m.arpa")
    assert fusion_of(open_model(tmp_path / "m.arpa", language)).weights.adapted == weight
