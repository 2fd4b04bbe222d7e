"""What a term may replace, even if the audio agrees with everything."""

from pathlib import Path

import pocketsphinx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.commands import ngraft_json

from ngraft.speech.decoding.reviser import USUAL_ODDS
from ngraft.speech.glossary.english import PHONE_CODES, dictionary
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.glossary.verifier import TermVerifier
from ngraft.speech.model_folder.reading import open_model
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedScorer
from ngraft.text.everyday import EVERYDAY_WORD, EverydayWords
from ngraft.text.glossary import entries_of
from ngraft.text.scripts import WRITTEN_WORD

EMPTY = {
    code: Glossary(open_model(None, code))
    for code in ["en", "cs", "de", "it", "fr", "ru", "ko", "zh", "mt", "tr"]
}


class Audio(ForcedScorer):
    """It gives all other words one probability. The draft's have -3."""

    def __init__(self, logp):
        self.logp = logp

    def units(self, text, section):
        return [Unit(text, (0,))]

    def logps(self, units):
        return [unit.logp or self.logp for unit in units]


def revised(language, terms, text, logp=-0.1):
    space = "" if language == "zh" else " "
    units = [Unit(space + word, (0,), logp=-3) for word in WRITTEN_WORD.findall(text)]
    glossary = EMPTY[language].plus(entries_of(terms))
    found = glossary.revise(units, language, TermVerifier(Audio(logp), USUAL_ODDS))
    return "".join(unit.text for unit in found).strip()


@pytest.mark.parametrize(
    ("language", "term", "heard", "expected"),
    [
        ("it", "Qorvex", "Parlo con l'Corvex.", "Parlo con l'Qorvex."),
        ("fr", "Okwuosa", "Le nom d'Okouosa.", "Le nom d'Okwuosa."),
        ("en", "Qorvex", "See www.korvex.org now.", "See www.qorvex.org now."),
        ("en", "turbidimeters", "One terbidimeter.", "One turbidimeter."),
        ("en", "Zyntrix every minute", "Move Zyntrix to the cluster.", None),
        ("en", "keeps a cache", "It keeps the cache.", None),
        ("en", "seventeenth", "In the 15th century.", None),
        ("en", "Lumiq", "The Lumiqware.", None),
        ("de", "Europäische Zentralbank", "der Europäischen Zentralbank", None),
        (
            "de",
            "Europäische Zentralbank",
            "der Europäischen Centralbang",
            "der Europäischen Zentralbank",
        ),
        ("de", "Qorvex", "Der Korvexserver läuft.", "Der Qorvexserver läuft."),
        ("de", "Phlo", "Der Floh springt.", None),
        ("cs", "organizmus", "mnoho organizmů", None),
        ("cs", "nejistý", "Tohle je jistě ono.", None),
        ("cs", "Blatná", "Bydlím v Blatné.", None),
        ("cs", "Zyntrix", "o Zintriksu", "o Zyntrixu"),
        ("tr", "Qorvex", "Korveks'te çalışır.", "Qorvex'te çalışır."),
        ("ru", "Кубернетес", "в Кубернитесе", "в Кубернетесе"),
        ("ko", "쿠버네티스", "쿠버네티즈를 씁니다.", "쿠버네티스를 씁니다."),
        ("zh", "魔搭社区", "我们在摩达社区见", "我们在魔搭社区见"),
        ("zh", "魔搭社区", "我们在这个社区见", None),
    ],
)
def test_only_the_stem_is_mended(language, term, heard, expected):
    assert revised(language, [term], heard) == (expected or heard)


FILLERS = st.lists(
    st.sampled_from(["the", "a", "to", "of", "on", "in", "we", "and", "new", "for", "Monday"]),
    max_size=3,
)
TAILS = st.lists(st.sampled_from(["every", "minute", "cluster", "dashboard"]), max_size=2)
MISHEARD = st.sampled_from([("Zyntrix", "Zintrex"), ("Veltora", "Valtura"), ("Brontix", "Prontex")])


@settings(deadline=None)
@given(FILLERS, MISHEARD, FILLERS, TAILS)
def test_no_word_goes_or_comes_that_the_term_does_not_sound_like(before, names, after, tail):
    term, heard = names
    found = revised("en", [term, " ".join([term, *tail])], " ".join([*before, heard, *after]))
    assert found.split() == [*before, term, *after]


def test_where_everyday_words_are_unknown_the_audio_must_prefer_a_term():
    assert revised("mt", ["Ilma"], "Irrid ilma", logp=-3.5) == "Irrid ilma"
    assert revised("mt", ["Ilma"], "Irrid ilma", logp=-1) == "Irrid Ilma"


@pytest.mark.parametrize(
    ("language", "word"),
    [("sr", "кућа"), ("zh", "我們"), ("ko", "있습니다"), ("fr", "c'est"), ("ro", "şi")],
)
def test_everyday_words_are_known_however_wordfreq_stores_them(language, word):
    assert EverydayWords(language).zipf(word) > EVERYDAY_WORD


def test_entries_for_one_term_merge():
    first = EMPTY["en"].plus([*entries_of({"Phlo": "flow"})])
    assert first.plus(entries_of({"PHLO": "floe"})).entries["PHLO"].sounds_like == ("flow", "floe")


def test_the_boost_goes_to_rare_stems_only():
    def boosted(language, term, text):
        return EMPTY[language].plus(entries_of([term])).booster(language).count(text)

    assert boosted("en", "Zyntrix every minute", " Zyntrix") > 0
    assert boosted("en", "Zyntrix every minute", " every minute") == 0
    assert boosted("cs", "obludárium", " obludária") > 0


def test_the_built_in_dictionary_is_that_of_pocketsphinx():
    lines = Path(pocketsphinx.get_model_path(), "en-us/cmudict-en-us.dict").read_text().splitlines()
    rows = (line.split() for line in lines if "(" not in line)
    assert dictionary() == {word: "".join(map(PHONE_CODES.get, phones)) for word, *phones in rows}


def test_wer_counts_inflected_forms(write):
    files = (
        write("ref.txt", "Bydlím v Blatné u Zyntrixu."),
        write("hyp.txt", "Bydlím v Blatné u nás."),
    )
    scores = ngraft_json("wer", *files, "-l", "cs", "--terms", write("t.txt", "Blatná\nZyntrix"))
    counts = {each["term"]: (each["said"], each["right"]) for each in scores["terms"]}
    assert counts == {"Blatná": (1, 1), "Zyntrix": (1, 0)}
