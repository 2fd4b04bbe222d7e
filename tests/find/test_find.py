"""Searching synthetic speech with the real decoders."""

import json
import shutil
from xml.etree import ElementTree

import pytest
from support.browser import highlighted, opened
from support.commands import ngraft
from support.speech import join, read_samples
from support.world import NEW_WORD, SPEECH

from ngraft import NgraftError, find_in_audio
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.segmenter import Segmenting
from ngraft.speech.backends.sphinx.decoder import SphinxDecoder
from ngraft.tools.find import store

pytestmark = pytest.mark.xdist_group("find")
JAM = SPEECH / "jam.flac"


def found(hits):
    return [(hit.file.rpartition("/")[2].removesuffix(".flac"), hit.text) for hit in hits]


def test_phrases_and_patterns_are_found_where_they_are_spoken():
    assert found(find_in_audio(["Paper jam", "12 boxes", "coffee"], SPEECH)) == [
        ("boxes", "twelve boxes"),
        ("jam", "paper jam"),
    ]
    hits = find_in_audio("(ten|twelve) [a-z]+es|plastic (cups|bags?)", SPEECH, regex=True)
    assert found(hits) == [("bags", "plastic bags"), ("boxes", "twelve boxes")]


def test_a_short_keyword_scores_below_the_threshold_in_other_talk_and_inside_words():
    hits = find_in_audio(["go", "cat", "box"], SPEECH, threshold=0)
    assert len(hits) > 10
    assert all(0 <= hit.score < 0.5 for hit in hits)


def test_best_gives_one_match_per_clip_whatever_its_score():
    [hit] = find_in_audio("paper ham", JAM, best=True)
    [spoken] = find_in_audio("paper jam", JAM)
    assert hit.score < spoken.score
    assert hit.start == pytest.approx(spoken.start, abs=0.1)


def test_a_word_outside_the_lexicon_is_found_and_one_without_sounds_is_reported(lexicon, caplog):
    hits = find_in_audio([NEW_WORD, "印刷"], SPEECH / "bags.flac", lexicon=lexicon)
    assert found(hits) == [("bags", NEW_WORD)]
    assert "印刷: '印' cannot be found" in caplog.text


def test_a_phrase_across_a_cut_is_found_once(tmp_path, monkeypatch):
    [whole] = find_in_audio("paper jam", JAM)
    offset = join(tmp_path / "long.wav", "checks", "jam", "boxes")[1][0]
    cut = offset + (whole.start + whole.end) / 2

    def halves(clip, rate, _):
        samples, at = read_samples(clip, rate), round(cut * 100) * rate // 100
        return [AudioSegment.of(samples[:at], rate), AudioSegment.of(samples[at:], rate, at / rate)]

    monkeypatch.setattr(store, "segments", halves)
    [hit] = find_in_audio("paper jam", tmp_path / "long.wav")
    assert (hit.start, hit.end) == pytest.approx(
        (offset + whole.start, offset + whole.end), abs=0.1
    )


def test_times_count_from_the_start_of_a_long_file(tmp_path):
    [whole] = find_in_audio("paper jam", JAM)
    parts = join(tmp_path / "long.wav", "jam", 3 * Segmenting.longest, "jam")
    starts = [hit.start for hit in find_in_audio("paper jam", tmp_path / "long.wav")]
    assert starts == pytest.approx([whole.start, parts[2][0] + whole.start], abs=0.1)


def test_audio_is_decoded_once_whatever_its_name(tmp_path, monkeypatch):
    [first] = find_in_audio("paper jam", JAM)
    monkeypatch.setattr(SphinxDecoder, "__init__", None)
    [again] = find_in_audio("paper jam", shutil.copy(JAM, tmp_path / "renamed.flac"))
    assert (again.start, again.score) == (first.start, first.score)


def test_a_pattern_with_too_many_states_is_refused():
    with pytest.raises(NgraftError, match="too large"):
        find_in_audio("([a-z]+ ){200}end", JAM, regex=True)


def test_the_command_prints_each_format_and_goes_on_after_a_bad_file(write):
    bad, listing = write("bad.wav", "not audio"), write("k.txt", "paper jam\ncoffee\n")
    done = ngraft("find", "--json", "paper jam", bad, JAM, fails=True)
    [hit] = json.loads(done.stdout)
    assert "bad.wav: not readable audio" in done.stderr
    line = f"{JAM}:{hit['start']:.2f}-{hit['end']:.2f}:{hit['score']:.2f}:paper jam\n"
    assert ngraft("find", "paper jam", JAM).stdout == line
    jam, coffee = ElementTree.fromstring(ngraft("find", "--kwslist", "-f", listing, JAM).stdout)
    assert (jam.get("kwid"), len(jam), len(coffee)) == ("KW-0001", 1, 0)
    assert (jam[0].get("file"), float(jam[0].get("tbeg"))) == ("jam", hit["start"])


@pytest.mark.needs("Chromium")
def test_the_page_plays_a_hit_in_its_context(tmp_path):
    hostile = shutil.copy(JAM, tmp_path / "<img src=x onerror=alert(1)>.flac")
    ngraft("find", "paper jam", hostile, "--html", tmp_path / "hits.html")
    with opened(tmp_path / "hits.html", 375) as page:
        assert "<img src=x" in page.inner_text("li")
        page.get_by_role("button", name="Play").click()
        assert highlighted(page) == "paper jam"
        page.get_by_role("button", name="Stop").click()
        assert page.evaluate("audio.paused && audio.played.end(0) > 0.3")
        page.get_by_role("searchbox").fill("other")
        assert page.locator("li:visible").count() == 0


@pytest.mark.needs("PyTorch")
def test_a_ctc_model_finds_phrases_and_patterns():
    clips, name = [SPEECH / "bags.flac", JAM], "ctc:facebook/wav2vec2-base-960h"
    hits = find_in_audio([NEW_WORD, "pa[a-z]+ (jam|tray)", "go"], clips, regex=True, decoder=name)
    assert found(hits) == [("bags", NEW_WORD), ("jam", "paper jam")]


def test_a_cache_that_cannot_be_written_is_named(write, monkeypatch):
    monkeypatch.setenv("NGRAFT_CACHE", str(write("file", "not a folder")))
    with pytest.raises(NgraftError, match="Choose another cache"):
        find_in_audio("paper jam", JAM)
