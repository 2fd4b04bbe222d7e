"""One run with audio, and what can be done with its results."""

import csv
import json
import shutil

import kaldilm
import kenlm
import pandas as pd
import pocketsphinx
import pytest
import soundfile
from sentencepiece import SentencePieceProcessor, SentencePieceTrainer
from support.browser import opened
from support.commands import ngraft, ngraft_json
from support.models import parse_arpa
from support.server import Server, as_page
from support.world import NEW_WORD, PAGES, SPEECH, make_project, prose, serve_wiki

from ngraft import load_decoder, normalize, read_lexicon, read_model
from ngraft.settings.text import ReadingSettings
from ngraft.speech.decoding.evaluation import Decoded
from ngraft.text.formats.tsv import read_table, write_table
from ngraft.tools.record.prompts import read_prompts
from ngraft.util.files import read_record

pytestmark = pytest.mark.xdist_group("speech_run")
BLOCKED_LINKS = 25_000
HOSTILE = "&lt;/script&gt;&lt;img src=x onerror=alert(1)&gt; = {x}"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    shutil.copytree(SPEECH, folder / "audio")
    (folder / "dev-audio").mkdir()
    for file in (folder / "audio").glob("checks.*"):
        file.rename(folder / "dev-audio" / file.name)
    (folder / "audio/broken.wav").write_text("not audio")
    (folder / "audio/broken.txt").write_text("some words")
    (folder / "own.dict").write_text("rollers R OW L ER Z\nrollers R OW L AH Z\n")
    (folder / "keywords.txt").write_text(f"Paper jam\n{NEW_WORD}\n12 boxes\ncoffee\n")
    (folder / "timed").mkdir()
    for file in SPEECH.glob("jam.*"):
        shutil.copy(file, folder / "timed" / f"call{file.suffix}")
    (folder / "timed.ctm").write_text(
        "call 1 0.85 0.4 Paper\ncall 1 1.25 0.3 jam\ncall 1 2.4 0.2 coffee"
    )
    sentences = iter(prose("printing", 0, 99) + prose("general", 0, 99))
    with (folder / "pieces.model").open("wb") as stream:
        SentencePieceTrainer.train(
            sentence_iterator=sentences, model_writer=stream, vocab_size=120, minloglevel=2
        )
    with Server() as server:
        blocked = f"localhost:{server.server_port}"
        links = (f"http://{blocked}/{number}\n" for number in range(BLOCKED_LINKS))
        (folder / "urls.txt").write_text("".join(links))
        engines = [
            {"engine": "wikipedia", "url": server.url, "requests_per_minute": 60000},
            {"engine": "urls", "urls": "urls.txt"},
        ]
        make_project(
            folder,
            server,
            search={"engine": engines},
            fetch={"delay": 0, "block_hosts": [blocked]},
            lexicon="base.dict",
            g2p={"pronunciations": "own.dict"},
            evaluate={
                "text": "test.txt",
                "audio": ["audio", "timed"],
                "word_times": "timed.ctm",
                "dev_audio": "dev-audio",
                "keywords": "keywords.txt",
                "word_penalty": 0.1,
            },
            export=["pocketsphinx", "vosk", "pyctcdecode", "nemo", "terms"],
            tokenizer="pieces.model",
        )
        serve_wiki(server, PAGES | {"hostile": as_page(HOSTILE)})
        ngraft("run", "config.yaml", cwd=folder)
    return folder / "results/print"


@pytest.mark.slow  # so that the newest Python decodes audio too
def test_a_word_in_neither_the_base_nor_its_lexicon_is_recognised(results):
    project = results.parents[1]
    assert NEW_WORD not in read_model(project / "base.arpa").words
    assert NEW_WORD not in read_lexicon(project / "base.dict").entries
    [heard] = ngraft_json("transcribe", SPEECH / "bags.flac", "--model", results)
    assert NEW_WORD in heard["text"].split()
    assert (
        set(read_model(results).words[3:]) <= read_lexicon(results / "adapted.dict").entries.keys()
    )
    rows = [line.split("\t") for line in (results / "new_words.tsv").read_text().splitlines()]
    sources = {word: source for word, _, _, source in rows}
    assert (sources[NEW_WORD], sources["rollers"], sources["printer"]) == ("g2p", "user", "lexicon")


def test_the_model_folder_alone_gives_the_runs_own_words(results, tmp_path, monkeypatch):
    project = results.parents[1]
    copy = shutil.copytree(results / "model", tmp_path / "elsewhere")
    manifest = json.loads((copy / "manifest.json").read_text())
    assert (manifest["name"], manifest["language"]) == ("print", "en")
    assert manifest["weights"]["pocketsphinx"]["word_penalty"] == 0.1
    assert [f for f in copy.iterdir() if str(project).encode() in f.read_bytes()] == []
    monkeypatch.setenv("NGRAFT_CACHE", str(tmp_path / "empty"))
    decoder = load_decoder(model=copy)
    heard = decoder.transcribe(SPEECH / "bags.flac")
    systems = [
        read_record(path, Decoded) for path in project.glob("results/.stages/decode/*/words-*")
    ]
    own = [u.words for s in systems for u in s.utterances if s.weights == decoder.weights]
    assert heard in own
    assert NEW_WORD in heard.text


def test_wer_falls_and_one_bad_file_is_only_reported(results):
    metrics = json.loads((results / "metrics.json").read_text())
    base, adapted = (metrics["audio"]["audio"][system] for system in ("base", "adapted"))
    assert adapted["ci95"][0] <= adapted["wer"] <= adapted["ci95"][1] < base["wer"]
    assert adapted["new_words"]["recall"] > 50 > base["new_words"]["recall"]
    assert NEW_WORD in dict(adapted["most_fixed"])
    assert adapted["utterances"] == 5
    assert metrics["dev_wer"] is not None
    assert any("broken.wav" in warning for warning in metrics["warnings"])
    assert "within noise" in (results / "summary.txt").read_text()  # five clips prove nothing


def test_keywords_are_scored_for_base_and_adapted(results):
    systems = json.loads((results / "metrics.json").read_text())["keywords"]["audio"]
    assert list(systems) == ["base", "adapted"]
    adapted = systems["adapted"]
    assert (adapted["occurrences"], adapted["f1"], adapted["twv"]) == (3, 1, None)
    assert adapted["recall_ci95"] == [0.4385, 1]
    timed = json.loads((results / "metrics.json").read_text())["keywords"]["timed"]["adapted"]
    assert (timed["recall"], timed["twv"]) == (0.5, 0.5)  # the reference's "coffee" is not spoken
    assert "Keyword precision, audio" in (results / "report.html").read_text()


def test_each_export_loads_in_its_target(results):
    sphinx, vosk = results / "export/pocketsphinx", results / "export/vosk"
    decoder = pocketsphinx.Decoder(
        lm=str(sphinx / "model.lm.bin"), dict=str(sphinx / "model.dict"), loglevel="FATAL"
    )
    decoder.start_utt()
    decoder.process_raw(
        soundfile.read(SPEECH / "bags.flac", dtype="int16")[0].tobytes(), full_utt=True
    )
    decoder.end_utt()
    assert NEW_WORD in decoder.hyp().hypstr
    graph = kaldilm.arpa2fst(
        str(vosk / "lm.arpa"), read_symbol_table=str(vosk / "words.txt"), disambig_symbol="#0"
    )
    symbols = dict(line.split() for line in (vosk / "words.txt").read_text().splitlines())
    assert f"\t{symbols[NEW_WORD]}\t" in graph
    extra = (vosk / "db/extra.dic").read_text().splitlines()
    assert {line.split()[0] for line in extra} >= {NEW_WORD, "rollers"}
    assert set(extra).isdisjoint(read_lexicon(results.parents[1] / "base.dict").lines("kaldi"))
    ours, theirs = (parse_arpa(path) for path in (results / "adapted.arpa", vosk / "lm.arpa.gz"))
    assert theirs.pop(("[unk]",)) == ours.pop(("<unk>",))
    assert theirs[NEW_WORD,] == ours[NEW_WORD,]
    assert NEW_WORD in (vosk / "db/extra.txt").read_text()
    assert NEW_WORD in kenlm.Model(str(results / "export/pyctcdecode/lm.arpa"))
    unigrams = (results / "adapted.arpa").read_text().split("-grams:\n")[1].split("\n\n")[0]
    assert {line.count("\t") for line in unigrams.split("\n")} == {2}  # pyctcdecode's test
    for name in ("written", "spoken", "prompt"):
        assert NEW_WORD in (results / f"export/terms/{name}.txt").read_text()
    assert NEW_WORD.upper() in (results / "export/terms/upper.txt").read_text()
    pieces = SentencePieceProcessor(str(results.parents[1] / "pieces.model"))
    phrases = (results / "export/nemo/key_phrases.txt").read_text().splitlines()
    assert NEW_WORD in phrases
    assert pieces.unk_id() not in pieces.encode(" ".join(phrases))


def test_nemos_model_is_over_the_tokenizers_ids_with_every_context_and_suffix(results):
    first, *lines = (results / "export/nemo/tokens.arpa").read_text().split("\n")
    ngrams = {tuple(line.split("\t")[1].split(" ")) for line in lines if "\t" in line}
    pieces = SentencePieceProcessor(str(results.parents[1] / "pieces.model"))
    tokens = [
        chr(number + 100) for number in pieces.encode(f"The printer uses {NEW_WORD} to print")
    ]
    assert (first, max(map(len, ngrams))) == ("\\data\\", 6)
    assert {("<s>", tokens[0]), tuple(tokens[-3:]), ("<unk>",)} <= ngrams
    assert all(g[1:] in ngrams and g[:-1] in ngrams and "<unk>" not in g for g in ngrams if g[1:])


@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.needs("Chromium")
def test_the_report_sorts_and_filters_and_shows_web_text_as_text(results, width):
    with (results / "links.tsv").open() as lines:
        gained = [int(row["words_gained"]) for row in csv.DictReader(lines, delimiter="\t")]
    with opened(results / "report.html", width) as page:
        assert "WER %" in page.inner_text("#figures")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.locator("#headline").bounding_box()["y"] < 150
        assert "“Base” is pocketsphinx with" in page.inner_text("body")
        queries = page.locator("[data-table=terms]")
        query, relevant, _, found = queries.locator("tbody tr").first.locator("td").all()[:4]
        assert query.bounding_box()["x"] >= 0 and int(relevant.inner_text()) > 0
        page.fill("[data-table=links] input", query.inner_text())
        assert page.inner_text("[data-table=links] [role=status]").endswith(
            f" {found.inner_text()}"
        )
        page.fill("[data-table=links] input", "")
        assert page.locator(".charts svg").count() >= 5
        fills = page.eval_on_selector_all(
            "polyline", "all => all.map(e => getComputedStyle(e).fill)"
        )
        assert set(fills) == {"none"}  # the keyword curves are lines, not areas
        page.click("text=only code or figures >> nth=0")
        assert "</script><img src=x onerror=alert(1)>" in page.inner_text("body")
        links = page.locator("[data-table=links]")
        assert f"of {BLOCKED_LINKS + len(PAGES) + 1:,}" in links.get_by_role("status").inner_text()
        assert page.locator("*").count() < 3000  # what keeps it quick
        headings = links.locator("th").all_inner_texts()
        column = 1 + ["words gained" in heading for heading in headings].index(True)
        for expected in (sorted(gained), sorted(gained, reverse=True)):
            links.get_by_role("button", name="words gained").click()
            shown = links.locator(f"td:nth-child({column})").all_inner_texts()
            assert list(map(int, shown)) == expected[:15]
        links.get_by_role("searchbox").fill("CZECH")
        assert links.locator("tbody tr").count() == 1


def test_a_spreadsheet_sees_text_not_formulas_and_pandas_the_text_as_it_was(tmp_path):
    rows = [["=cmd()", -1.5], ["@x\ty", None], [" +1", 2], ['"q', 3], ["null", 4], ["007", 5]]
    write_table(pd.DataFrame(rows, columns=["term", "b"], dtype=object), path := tmp_path / "t.tsv")
    assert path.read_text().startswith('term\tb\n\'=cmd()\t-1.5\n\'@x y\t\n\' +1\t2\n"""q"\t3\n')
    assert list(read_table(path)["term"]) == ["=cmd()", "@x y", " +1", '"q', "null", "007"]


def test_a_results_folder_offers_its_test_sentences_with_new_words_first(results):
    offered = read_prompts(results, "en", ReadingSettings())
    known = read_model(results.parents[1] / "base.arpa").index
    new = [len(set(normalize(sentence)[0].split()) - known.keys()) for sentence in offered]
    assert sorted(offered) == sorted(set(prose("printing", "test", 12)))
    assert new == sorted(new, reverse=True)
