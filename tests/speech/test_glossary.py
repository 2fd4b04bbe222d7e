"""A glossary in each decoder: what it gets right, and what it leaves alone."""

import logging
import math
from dataclasses import replace

import pytest
from support.commands import ngraft, ngraft_json
from support.world import SPEECH

from ngraft import fuse, load_decoder, normalize, train, write_model
from ngraft.settings.text import Wording
from ngraft.speech.decoding.reviser import USUAL_ODDS
from ngraft.speech.decoding.written_forms import WrittenForms
from ngraft.speech.export.base import warn_of_missing_terms
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.glossary.matches import matches_in
from ngraft.speech.glossary.recovery import Recovery
from ngraft.speech.glossary.verifier import TermVerifier
from ngraft.speech.model_folder.reading import AdaptedModel, open_model
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedComparison
from ngraft.text.glossary import entries_of
from ngraft.text.term_lists.entry import Entry
from ngraft.text.terms import with_glossary

BAGS = SPEECH / "bags.flac"
JAM = SPEECH / "jam.flac"
TERMS = {
    "IT": [], "US": [], "WHO": [], "May": [], "Phlo": [], "Qorvex": "korvex", ".NET": [], "C++": [],
    "K9s2": [], "pytest": [], "KubeFlux": "cube flux", "VPN": [], "LogIn": [], "New Relic": [],
}  # fmt: skip


def revised(glossary, text, language="en"):
    units = [Unit(f" {word}", (), start=n, end=n + 1) for n, word in enumerate(text.split())]
    return "".join(unit.text for unit in glossary.revise(units, language, None)).strip()


@pytest.fixture(scope="module")
def glossary():
    return Glossary.of(open_model(None), entries_of(TERMS))


@pytest.mark.parametrize(
    ("heard", "expected"),
    [
        ("Ask Corvex, then Korvex's owner.", "Ask Qorvex, then Qorvex's owner."),
        ("Two cube fluxes and three vpns.", "Two KubeFluxes and three VPNs."),
        ("On dot net, .net and c plus plus.", "On .NET, .NET and C++."),
        ("It runs on.NET, like Net Cafe.", "It runs on .NET, like Net Cafe."),
        ("Restart K-9 S2 and the V.P.N. now.", "Restart K9s2 and the VPN. now."),
        ("Run PyTest. PyTest is quick.", "Run pytest. Pytest is quick."),
        ("They asked about Flow again.", "They asked about Phlo again."),
    ],
)
def test_words_that_sound_like_a_term_get_its_form(glossary, heard, expected):
    assert revised(glossary, heard) == expected


@pytest.mark.parametrize(
    "heard",
    [
        "Please tell us who took it.",
        'Who may say, "It is the flow"? Flow matters.',
        "We saw Doctor Who, so log in.",
        "The net holds a cube. Flux rises.",
    ],
)
def test_everyday_words_are_left_alone(glossary, heard):
    assert revised(glossary, heard) == heard


@pytest.mark.parametrize(
    ("heard", "is_tried"), [("Okay.", False), ("OK.", False), ("Oakey.", True), ("is Okay.", True)]
)
def test_a_very_common_word_is_not_put_on_trial_for_its_doubt_alone(heard, is_tried):
    assert any(len(each.match.places) == 1 for each in on_trial(heard, "Okie")) == is_tried


def on_trial(heard, *terms):
    glossary = Glossary.of(open_model(None), entries_of(terms))
    units = [Unit(f" {word}", (), logp=-2) for word in heard.split()]
    parts = glossary.index("en"), glossary.sounds("en"), glossary.rule("en")
    return list(Recovery(units, *parts, TermVerifier(None, USUAL_ODDS)).candidates())


@pytest.mark.parametrize(
    ("term", "contrary", "misheard"),
    [
        ("hypokalemia", "hyperkalemia", "hypocholemia"),
        ("unremarkable", "remarkable", "unremarkabel"),
        ("K9s2", "K9s3", "K9z"),
        ("Qorvex 3.12", "Qorvex 3.11", "Qorvax 3.12"),
    ],
)
def test_no_term_replaces_its_opposite_or_another_number(term, contrary, misheard):
    whole = range(len(contrary.split()))
    assert whole not in [each.match.places for each in on_trial(contrary, term)]
    assert whole in [each.match.places for each in on_trial(misheard, term)]


def test_known_words_stay_if_whisper_is_sure_of_them():
    [candidate] = [c for c in on_trial("see Daniel", "Danielle") if len(c.match.places) == 1]
    odds = TermVerifier(None, USUAL_ODDS).odds
    term = [Unit(" Danielle", (0, 0), logp=-3.7)]
    sure, unsure = (
        odds(
            [Unit(" see", ()), Unit(" Daniel", (), logp=p)], candidate, ForcedComparison(term, p, 0)
        )
        for p in (-0.3, -1.5)
    )
    assert sure == -math.inf < unsure


def test_a_list_in_lower_case_respells_a_name_but_does_not_just_take_its_capital():
    glossary = Glossary.of(open_model(None), [Entry("jenson"), Entry("apple")])
    assert revised(glossary, "Ask Jensen at Apple.") == "Ask jenson at Apple."
    assert revised(glossary.plus([Entry("jensen")]), "Ask Jensen.") == "Ask Jensen."


def test_a_raised_weight_is_evidence_and_the_user_is_told(caplog):
    with caplog.at_level(logging.INFO):
        glossary = Glossary.of(open_model(None), [Entry("Phlo", weight=2), Entry("Nymbl")])
    assert revised(glossary, "The flow is nimble.") == "The Phlo is nimble."
    assert "sound like everyday words: Nymbl." in caplog.text
    assert "that sound the same: Phlo." in caplog.text


@pytest.fixture
def domain(tmp_path):
    general = "The flow of the river is slow. Can we restart the car? We asked about it. " * 9
    own = "We asked about Phlo again. Use RESTART WITH one. " * 30
    for name, text in (("base", general), ("adapted", general + own)):
        write_model(train(normalize(text), 3), tmp_path / f"{name}.arpa")
    (tmp_path / "terms.tsv").write_text(
        "written\tspoken\tcount\nRESTART\trestart\t30\nPhlo\tphlo\t30\nXe\tzenon\t4\n"
    )
    model = open_model(tmp_path / "adapted.arpa")
    return replace(model, base_file=tmp_path / "base.arpa", terms_file=tmp_path / "terms.tsv")


def test_the_domains_model_decides_by_the_neighbours(domain):
    glossary = Glossary.of(domain, [Entry("Phlo")])
    assert revised(glossary, "We asked about flow again.") == "We asked about Phlo again."
    assert revised(glossary, "The flow of the river.") == "The flow of the river."


def test_capitals_learnt_from_pages_need_the_same_evidence(domain):
    respell = WrittenForms(domain).in_text
    assert respell("Can we restart the car?") == "Can we restart the car?"
    assert respell("Use restart with one.") == "Use RESTART with one."


def test_the_vocabularys_spoken_column_is_a_sound(domain):
    assert revised(Glossary.of(domain, []), "Add some zenon.") == "Add some Xe."


def test_a_replacement_wins_over_the_lists_sound():
    model = AdaptedModel(Wording("en", {"Xe": "zenon"}, {}))
    glossary = Glossary.of(model, [Entry("Xe", ("korvex",))])
    assert revised(glossary, "Add zenon to korvex.") == "Add Xe to korvex."


def test_an_inflected_name_keeps_its_ending():
    glossary = Glossary.of(open_model(None, "cs"), [Entry("Kvórex")])
    assert revised(glossary, "O kvorexu nevím.", "cs") == "O Kvórexu nevím."


def test_pocketsphinx_gets_the_words_and_their_sounds(write, lexicon):
    text = "we use paper to print on plastic bags\nthe printer has a paper jam in the second tray"
    write_model(train(text), model := write("model.arpa", ""))
    plain = load_decoder(model=model, lexicon=lexicon)
    terms = {"FlexoGrafix": "flex ography", "Trae": "tray"}
    assert plain.transcribe(BAGS, terms=terms).text == "we use FlexoGrafix to print on plastic bags"
    assert plain.transcribe(JAM, terms=terms).text.endswith("second tray")
    assert "FlexoGrafix" not in plain.transcribe(BAGS).text


@pytest.mark.needs("PyTorch")
@pytest.mark.parametrize("name", ["whisper:openai/whisper-tiny", "faster-whisper", "ctc"])
def test_the_audio_judges_a_term_that_the_search_never_began(name, converted):
    names = {
        "faster-whisper": f"faster-whisper:{converted}",
        "ctc": "ctc:facebook/wav2vec2-base-960h",
    }
    decoder = load_decoder(names.get(name, name))
    terms = ["Phlexografie", "Plastron", "Pinter", "Sekund"]
    assert "use Phlexografie to print on plastic bags" in decoder.transcribe(BAGS, terms=terms).text
    assert decoder.transcribe(JAM, terms=terms) == decoder.transcribe(JAM)


@pytest.mark.needs("PyTorch")
def test_fuse_and_the_command_take_a_glossary_with_no_model(converted, write):
    from faster_whisper import WhisperModel

    path = write("terms.csv", "term,sounds_like\nFX-9,flexography\n")
    segments, _ = fuse(WhisperModel(str(converted)), terms=path).transcribe(str(BAGS))
    expected = "We use FX-9 to print on plastic bags."
    assert "".join(segment.text for segment in segments).strip() == expected
    options = "--decoder", f"faster-whisper:{converted}", "--terms", path
    assert ngraft("transcribe", BAGS, *options).stdout == f"bags {expected}\n"


def test_wer_scores_terms_by_name_and_as_written(write):
    said = (
        "u1 The flow of the river.\nu2 Ask Ada Byrne about Phlo's .NET port.\nu3 Tell us, Qorvex."
    )
    heard = (
        "u1 The Phlo of the river.\nu2 Ask Ada Burn about Phlo's .NET port.\nu3 Tell US, qorvex."
    )
    terms = write("terms.txt", "Phlo\nAda Byrne\n.NET\nUS\nQorvex\nUnsaid")
    scores = ngraft_json("wer", write("ref.txt", said), write("hyp.txt", heard), "--terms", terms)
    counts = {each.pop("term"): tuple(each.values()) for each in scores["terms"]}
    assert counts == {  # said, right, missed, inserted
        "Phlo": (1, 1, 0, 1),
        "Ada Byrne": (1, 0, 1, 0),
        ".NET": (1, 1, 0, 0),
        "US": (0, 0, 0, 1),
        "Qorvex": (1, 0, 1, 0),
    }
    assert (scores["listed_words"], scores["listed_wer"]) == (5, 40)
    assert scores["other_wer"] == round(100 * 2 / scores["other_words"], 2)


def test_a_term_never_swallows_the_word_beside_it():
    glossary = Glossary.of(open_model(None), [Entry("Maxi")])
    units = [Unit(f" {word}", ()) for word in ("the", "maxi", "line")]
    found = matches_in(units, glossary.index("en"), glossary.sounds("en"))
    assert [match.heard.words for match in found] == ["maxi"]


def test_an_export_names_the_terms_that_its_model_lacks(caplog):
    listed = entries_of({"Qorvex": [], "Ink": [], "Xe": "jam"})
    terms = with_glossary([], listed, Wording("en", {}, {}))
    warn_of_missing_terms(terms, train(["ink jam"]), ["kaldi"])
    assert "kaldi lacks 1 of the glossary's terms, which no text has: 'Qorvex'" in caplog.text
