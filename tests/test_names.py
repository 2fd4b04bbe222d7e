"""Finding names in documents, learning them from corrections, and showing what they changed."""

import csv

import pytest
from support.browser import opened
from support.commands import ngraft, ngraft_json
from support.world import SPEECH

from ngraft import train
from ngraft.corpus.term_extraction import domain_terms
from ngraft.settings.text import Wording
from ngraft.speech.audio.sets import utterances_in
from ngraft.speech.decoding.words import Word
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.model_folder.writing import write_terms
from ngraft.speech.output.folder import OutputFolder, recordings_of
from ngraft.speech.output.formats import Track, Transcribed
from ngraft.text.glossary import read_glossary
from ngraft.text.names.counting import SourceText
from ngraft.text.names.ranking import find_names
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.term_lists.entry import Entry

FOOTER = "Copyright by the people of Footerworks and all their friends."
LINES = [
    "We moved Qorvex to the new rack, and Siobhan Okwuosa checked it.",
    "Both Qorvexes write to KubeFlux, says @jdoe42 at https://zzyzx.example/docs today.",
    "Ask Siobhan Okwuosa before you call run_frobnicate() or `xqzctl` on Qorvex.",
]


def test_names_are_ranked_and_counted_without_code_and_addresses():
    documents = [SourceText(f"d{n}", [line, FOOTER]) for n, line in enumerate(LINES)]
    found = {name.term: name for name in find_names(documents, "en")}
    assert set(found) == {"Qorvex", "Siobhan Okwuosa", "KubeFlux", "Footerworks"}
    first = next(iter(found.values()))
    assert (first.term, first.count, first.documents, first.source) == ("Qorvex", 3, 3, "d0")
    assert list(found).index("Footerworks") > list(found).index("Siobhan Okwuosa")


def test_czech_forms_are_one_row_and_chinese_words_are_found():
    czech = [
        "Náš Zyntrix běží dobře.",
        "O novém Zyntrixu nic nevím.",
        "Se starým Zyntrixem to šlo.",
    ]
    assert [(n.term, n.count) for n in find_names([SourceText("a", czech)], "cs")] == [
        ("Zyntrix", 3)
    ]
    chinese = [
        "我们在魔搭社区发布模型。",
        "魔搭社区很大。",
        "请到魔搭社区下载。",
        "他喜欢魔搭社区吗？",
    ]
    assert [n.term for n in find_names([SourceText("a", chinese)], "zh")] == ["魔搭社区"]


def test_terms_writes_a_glossary_and_keeps_the_rows_of_one_that_exists(write):
    document = write("notes.txt", "\n\n".join(["=" + LINES[0], *LINES]))
    glossary = write("g.csv", "term;sounds_like;owner\nQorvex;core vex;Ada\n")
    ngraft("terms", document, "-o", glossary)
    first = glossary.read_text()
    assert first.splitlines()[1].startswith("Qorvex;core vex;Ada")
    assert Entry("KubeFlux") in read_glossary(glossary)
    assert not any(
        c.startswith("=") for row in csv.reader(first.splitlines(), delimiter=";") for c in row
    )
    ngraft("terms", document, "-o", glossary)
    assert glossary.read_text() == first


def test_a_run_recovers_the_seeds_names_and_only_hints_at_those_of_pages(tmp_path):
    pages = ["The old press of Sweynheym stood there, and it was good."] * 20
    terms = domain_terms(train(["we moved the new rack"]), Normalizer("en"), LINES, [], pages)
    uses = {term.written: (term.use, term.count) for term in terms}
    assert uses["Qorvex"] == ("name", 3) and uses["Sweynheym"][0] == "hint"
    assert not any("http" in written or "jdoe" in written for written in uses)
    write_terms(terms, file := tmp_path / "vocabulary.tsv")
    glossary = Glossary.of(AdaptedModel(Wording("en", {}, {}), terms_file=file), [])
    assert "Qorvex" in glossary.entries and "Sweynheym" not in glossary.entries
    booster = glossary.booster("en")
    name, hint = (booster.advance("", word)[0] for word in (b" Qorvex", b" Sweynheym"))
    assert name > hint > 0


def folder_of(path, *texts):
    folder = OutputFolder(path, ["txt", "srt"], "any")
    recordings = recordings_of(utterances_in([SPEECH / "bags.flac", SPEECH / "jam.flac"]))
    for recording, text in zip(recordings, texts, strict=True):
        words = [Word(w, n / 5, (n + 1) / 5, 0.9) for n, w in enumerate(text.split())]
        folder.write(
            recording, Transcribed(recording.name.name, "en", True, 3, [Track(None, words)])
        )
    return path


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


HEARD = "We moved core vex but there rack.", "The Phlo is ok and data weave run fine."


@pytest.mark.parametrize(
    ("name", "content"), [("g.csv", "term,owner\nPhlo,Ada\n"), ("g.txt", "# ours\nPhlo\n")]
)
def test_corrected_names_are_learnt_once_and_style_teaches_nothing(tmp_path, write, name, content):
    out = folder_of(tmp_path / "out", *HEARD)
    edit(out / "bags.txt", "core vex but there rack.", "Qorvex, their racks!")
    for old, new in (
        ("Phlo", "flow"),
        ("ok", "okay"),
        ("data weave", "DataWeave"),
        ("run", "runs"),
    ):
        edit(out / "jam.srt", old, new)
    glossary = write(name, content)
    assert len(ngraft_json("learn", out, "--terms", glossary)) == 3
    assert read_glossary(glossary) == [
        Entry("Phlo", (), 0.5),
        Entry("Qorvex", ("core vex",)),
        Entry("DataWeave", ("data weave",)),
    ]
    learnt = glossary.read_text()
    assert "Ada" in learnt or "# ours" in learnt
    assert ngraft_json("learn", out, "--terms", glossary) == [] and glossary.read_text() == learnt


def test_wer_takes_folders(tmp_path, write):
    out = folder_of(tmp_path / "out", *HEARD)
    assert (
        ngraft_json(
            "wer", write("ref", f"bags {HEARD[0]}\njam {HEARD[1]}"), out, "--format", "kaldi"
        )["wer"]
        == 0
    )
    edit(out / "bags.txt", "there", "their")
    assert ngraft_json("wer", out, out)["substitutions"] == 1


def test_wer_scores_each_file_of_a_plain_folder_once(tmp_path, write):
    out = folder_of(tmp_path / "out", *HEARD)
    write("ref/bags.txt", HEARD[0])
    write("ref/jam.txt", HEARD[1])
    write("ref/jam.vtt", "WEBVTT\n\n00:00.000 --> 00:01.000\nan older version\n")
    scores = ngraft_json("wer", tmp_path / "ref", out)
    assert scores["wer"] == 0
    write("ref/more/jam.txt", "three more words")
    assert ngraft_json("wer", tmp_path / "ref", out)["words"] == scores["words"] + 3


@pytest.fixture
def compared(tmp_path):
    before = folder_of(tmp_path / "a", "We use core vex <b> to print.", "The corvex has a jam.")
    after = folder_of(tmp_path / "b", "We use Qorvex <b> to print.", "The Qorvex has a ham.")
    return ngraft_json("compare", before, after, "-o", tmp_path / "my changes.html")


def test_changes_are_grouped_by_term_the_commonest_first(compared):
    assert compared == [
        {"term": "Qorvex", "before": {"core vex": 1, "corvex": 1}},
        {"term": "ham", "before": {"jam": 1}},
    ]


@pytest.mark.needs("Chromium")
def test_the_page_plays_a_change(compared, tmp_path):
    with opened(tmp_path / "my changes.html", 375) as page:
        assert page.locator(".term").first.locator(".utterance").count() == len(
            compared[0]["before"]
        )
        page.locator(".term button").first.click()
        page.wait_for_function("document.querySelector('audio').currentTime > 0")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
