"""Fusion and Whisper's guards, as far as they need no neural model."""

import math
from itertools import pairwise
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.backend import FakeScorer

from ngraft import train, write_model
from ngraft.corpus.term_extraction import domain_terms
from ngraft.lm.infer_orthography import infer_orthography
from ngraft.lm.io.mapped import MappedModel
from ngraft.speech.backends.whisper.language import other_language
from ngraft.speech.backends.whisper.loops import endless_loop, hurried_loop
from ngraft.speech.backends.whisper.windows import lacks_punctuation
from ngraft.speech.fusion.fusion import Fusion
from ngraft.speech.metrics.comparison import term_recall
from ngraft.speech.metrics.edits import Reference, align
from ngraft.speech.model_folder.reading import open_model
from ngraft.speech.scoring.boost import Boosted, TermBooster
from ngraft.speech.scoring.ngram import NgramScorer
from ngraft.speech.scoring.tokens import ScorerSum
from ngraft.speech.scoring.weights import FusionWeights, default_weights
from ngraft.speech.scoring.words import DomainScorer, Evidence
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.terms import Respeller, Term

MODEL = train(["the fifteenth printer", "the press", "žlutý kůň", "电 子 表 格"] * 3)
BASE = train(["the fifteenth day", "the press of people"])
DOMAIN = ["the chest pain is worse", "take some advil", "my roommate has chest pain", "no pain"]


@pytest.fixture(scope="module")
def fusion(tmp_path_factory):
    write_model(train(DOMAIN * 9), path := tmp_path_factory.mktemp("fusion") / "m.arpa")
    return Fusion.of(open_model(path))


def revised(fusion, text, logps, rivals=(), usual=-30, prompt=""):
    scorer = FakeScorer(dict.fromkeys(text.split(), -0.5) | logps, usual)
    draft = fusion.sparing(scorer.units(text), prompt)
    return fusion.revise(draft, list(map(scorer.units, rivals)), scorer)


def text_of(units):
    return "".join(unit.text for unit in units).strip()


@pytest.mark.parametrize(
    ("heard", "logps", "expected"),
    [
        ("The chest paint is worse.", {"pain": -2}, "The chest pain is worse."),
        ("The chest paint is worse.", {"pain": -25}, "The chest paint is worse."),
        ("Chess pain, no paint.", {"Chest": -1, "pain.": -1}, "Chest pain, no pain."),
        ("Take some add bill.", {"advil.": -3}, "Take some advil."),
        ("My chestpain is worse.", {"chest": -1, "pain": -1}, "My chest pain is worse."),
        ("No pa1n.", {"pain.": 0}, "No pa1n."),
    ],
)
def test_the_domain_proposes_and_the_audio_judges(fusion, heard, logps, expected):
    units = revised(fusion, heard, logps)
    assert text_of(units) == expected
    assert (units[0].start, units[-1].end) == (0, len(heard.split()))
    assert all(a.end <= b.start for a, b in pairwise(units))


def test_a_word_of_the_prompt_that_the_model_lacks_stays(fusion):
    units = revised(fusion, "The chest Payne is worse.", {"pain": -1}, prompt="Dr. Payne")
    assert "Payne" in text_of(units)
    assert "Payne" not in text_of(revised(fusion, "The chest Payne is worse.", {"pain": -1}))


@given(
    st.lists(
        st.sampled_from(["the", "chest", "paint", "zebra", "is", "worth", "no", "a", "Cove."]),
        min_size=1,
    ),
    st.floats(0.1, 50),
    st.floats(-50, 50),
)
def test_no_weight_decides_how_much_was_said(fusion, words, weight, penalty):
    heard = " ".join(words)
    rivals = ["no pain", heard + " chest pain is worse" * 3, " ".join(words[::2])]
    units = revised(fusion.scaled(weight, penalty), heard, {}, rivals, usual=-0.1)
    letters = sum(map(str.isalpha, heard))
    assert 0.6 * letters - 2 * len(words) <= sum(map(str.isalpha, text_of(units)))
    assert sum(map(str.isalpha, text_of(units))) <= letters / 0.6 + 2 * len(words)
    assert all(any(u.start < n + 1 and u.end > n for u in units) for n in range(len(words)))


def test_the_decoders_two_weights_keep_their_direction(fusion):
    def heard(text, logps, *weights):
        return text_of(revised(fusion.scaled(*weights), text, logps))

    assert heard("The chest paint", {"pain": -9}, 0.1, 0) == "The chest paint"
    assert heard("The chest paint", {"pain": -9}, 1, 0) == "The chest pain"
    assert heard("My room mate", {"roommate": -9}, 0.1, -5) == "My room mate"
    assert heard("My room mate", {"roommate": -9}, 0.1, 9) == "My roommate"


def test_the_weight_follows_the_dev_text_the_subject_and_whispers_doubt():
    def weights(perplexity):
        dev = perplexity and SimpleNamespace(adapted=perplexity)
        return default_weights(
            SimpleNamespace(base=BASE, manifest=SimpleNamespace(dev_perplexity=dev))
        )

    usual = weights(300)
    assert usual == weights(None)
    assert usual.adapted < weights(10).adapted == weights(1).adapted
    on_subject = Evidence(-50, -70, 10)
    assert usual.at(0, on_subject) == usual
    assert usual.at(0, Evidence(-70, -50, 10)).adapted < usual.adapted
    assert usual.at(1, on_subject).adapted > usual.adapted


def score(pieces, base=None, weights=(1, 0, 0)):
    words = DomainScorer(MappedModel.of(MODEL), base and MappedModel.of(base), Normalizer("en"))
    return total_of(NgramScorer(words, FusionWeights(*weights)), pieces)


def total_of(scorer, pieces):
    state, total = scorer.start, 0
    for piece in pieces:
        gain, state = scorer.advance(state, piece)
        total += gain
    return total + scorer.finish(state)


def in_pieces(text, data):
    pieces = []
    for word in (f" {word}".encode() for word in text.split()):
        cuts = sorted({0, len(word), *data.draw(st.sets(st.integers(0, len(word))))})
        pieces += [word[a:b] for a, b in pairwise(cuts)]
    return pieces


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
    pieces = in_pieces(written, data)
    assert score(pieces) == pytest.approx(sum(ln(MODEL, s.split()) for s in spoken), abs=1e-3)


def test_a_word_counts_by_the_ratio_of_the_models_and_a_bonus():
    words = ["the", "press"]
    expected = 0.3 * ln(MODEL, words) - 0.2 * ln(BASE, words) + 2 * 0.7
    assert score([b" the", b" press"], BASE, (0.3, 0.2, 0.7)) == pytest.approx(expected, abs=1e-3)


def test_a_word_that_the_base_lacks_has_one_cap_in_a_search_and_in_revision():
    words = DomainScorer(MappedModel.of(MODEL), MappedModel.of(BASE), Normalizer("en"))
    revised = FusionWeights(1, 1, 0).value(words.evidence(["<s>", "printer"]))
    assert score([b" print", b"er"], BASE, (1, 1, 0)) == pytest.approx(revised) == 5


BOOSTED = [Boosted("Qorvex", 0, 1), Boosted("New Relic", 0, 1), Boosted("Jork", 2, 0.5)]


@given(st.data())
@pytest.mark.parametrize(
    ("text", "nats"),
    [
        ("Ask QORVEX, or qorvex's owner.", 2 * 4.8),
        ("Qorvexes qorve xqorvex", 0),
        ("new New Relic", 7),
        ("new Qorvex new rel", 4.8),
        ("Jorku Jorkovi Jork", 2 * 1.2),
    ],
)
def test_only_a_whole_term_keeps_its_boost(text, nats, data):
    assert total_of(TermBooster(BOOSTED), in_pieces(text, data)) == pytest.approx(nats)


def test_a_term_is_boosted_as_it_goes_and_scorers_add_up():
    booster = TermBooster(BOOSTED)
    assert booster.advance(booster.start, b" Qorv")[0] == pytest.approx(2.4)
    words = DomainScorer(MappedModel.of(MODEL), None, Normalizer("en"))
    both = ScorerSum(NgramScorer(words, FusionWeights(1, 0, 0)), booster)
    assert total_of(both, [b" the", b" Qorvex"]) == pytest.approx(
        score([b" the", b" Qorvex"]) + 4.8
    )


@pytest.mark.parametrize(
    ("text", "seconds", "is_loop"),
    [
        ("4 0 0 0 0 0 0 0 0 7", 3.5, False),
        ("no no no no no no no no no no", 2, False),
        ("it is Cov id 19 Cov id 19 Cov id 19 Cov id 19 Cov id 19 Cov id 19", 1.5, True),
        ("1 , 2 , 1 , 2 , 1 , 3 , 1 , 2 , 1 , 2 , 2 , 1 , 2", 0.5, True),
        (" ".join(f"w{n}" for n in range(99)), 1, False),
    ],
)
def test_a_loop_is_a_repetition_that_has_no_time_to_be_said(text, seconds, is_loop):
    words = text.split()
    tokens = list(map(words.index, words))
    voiced = [seconds * n / len(words) for n in range(len(words) + 1)]
    start = hurried_loop(tokens, lambda own: " ".join(words[n] for n in own), voiced)
    assert (start is not None) == is_loop
    assert endless_loop(tokens) is None


def test_an_endless_loop_is_found_even_if_it_varies():
    counting = [token for n in range(20) for token in (1, 2, 3, 4, 5, 100 + n)]
    assert endless_loop([7, 8, *counting]) == 8


def test_a_long_stretch_without_capitals_and_marks_is_noticed():
    assert lacks_punctuation("Well, " + "so I don't know if it is " * 4)
    assert not lacks_punctuation("So I don't know if it is. " * 9)


@pytest.mark.parametrize(
    ("chances", "asked", "seconds", "expected"),
    [
        ({"cs": 0.5, "en": 0.02}, "en", 2, "cs"),
        ({"la": 0.4, "en": 0.2}, "en", 9, None),
        ({"en": 0.95, "cs": 0}, "cs", 2, "en"),
        ({"pl": 0.99, "cs": 0}, "cs", 3, None),
        ({"pl": 0.99, "cs": 0}, "cs", 20, "pl"),
    ],
)
def test_only_a_clearly_other_language_is_reported(chances, asked, seconds, expected):
    assert other_language(chances, asked, seconds) == expected


def test_terms_get_their_written_form():
    terms = [Term(written, "") for written in ("PostgreSQL", "iPhone", "Golden Legend", "IPv6")]
    respeller = Respeller(terms, Normalizer("en", replacements={"PostgreSQL": "postgres q l"}))
    heard = "Iphone and postgres q l's (golden legend), golden. Legend of IPv six."
    text = " ".join(text for *_, text in respeller.spans(heard.split()))
    assert text == "iPhone and PostgreSQL's (Golden Legend), golden. Legend of IPv6."


def test_a_numeral_or_an_abbreviation_does_not_replace_its_everyday_words():
    respeller = Respeller(
        [Term(w, "") for w in ("III", "VIII", "Henry VIII", "C++")], Normalizer("en")
    )
    heard = "three or eight of henry the eighth in c++"
    text = " ".join(text for *_, text in respeller.spans(heard.split()))
    assert text == "three or eight of Henry VIII in C++"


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
