"""The steps that all decoders share, with a backend that has no model."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.backend import FakeDecoder, FakeScorer
from support.speech import RATE, samples_of, tune

from ngraft import train, write_model
from ngraft.speech.audio import segmenter
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.timing import without_pauses
from ngraft.speech.decoding.written_forms import WrittenForms
from ngraft.speech.fusion.fusion import Fusion
from ngraft.speech.model_folder.reading import open_model
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import Edit
from ngraft.speech.revision.trials import Effort, try_edits

JAM = samples_of("jam")
JAM_SECONDS = len(JAM) / RATE


def silence(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


@settings(max_examples=6)
@given(st.lists(st.sampled_from([0, 0.5, 3, 41]), min_size=8, max_size=14), st.booleans())
def test_segments_hold_all_speech_once_and_cut_no_sentence(pauses, speech_only):
    audio = np.concatenate([part for pause in pauses for part in (JAM, silence(pause))])
    starts = np.cumsum([0, *(JAM_SECONDS + pause for pause in pauses[:-1])])
    decoder = FakeDecoder(speech_only=speech_only)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(segmenter, "BUFFER_SEGMENTS", 2.3)
        decoder.transcribe(audio, RATE)
    kept = [stretch for segment in decoder.given for stretch in segment.kept]
    assert all(segment.seconds <= 30 for segment in decoder.given)
    assert all(one[1] <= other[0] + 1e-3 for one, other in pairwise(kept))
    for start in starts:
        assert any(a <= start + 0.2 and start + JAM_SECONDS - 0.3 <= b for a, b in kept)


def test_music_is_left_out_for_a_backend_that_asks_and_words_keep_their_times():
    audio = np.concatenate([JAM, tune(12), JAM / 30])
    decoder = FakeDecoder()
    heard = decoder.transcribe(audio, RATE)
    [segment] = decoder.given
    assert segment.seconds < 2 * JAM_SECONDS + 1.5
    assert heard[-1].start == pytest.approx(JAM_SECONDS + 12.2, abs=0.4)
    [warning] = heard.warnings
    assert "no speech was found" in warning.text and 10 < warning.end - warning.start < 12.5
    keeping = FakeDecoder(speech_only=False)
    keeping.transcribe(audio, RATE)
    assert len(keeping.given[0].samples) == len(audio)


def test_speech_with_no_words_is_decoded_again_louder_and_else_reported():
    audio = np.concatenate([JAM, silence(0.5), JAM / 20])

    def hear(segment):
        if segment.start:
            return [("jam", 0, 0.2), ("again", 0.2, segment.seconds)]
        return [("paper", 0, 1), ("jam", 1, JAM_SECONDS)]

    heard = (decoder := FakeDecoder(hear)).transcribe(audio, RATE)
    assert (heard.text, heard.warnings) == ("paper jam again", [])
    assert heard[-1].start > JAM_SECONDS and np.abs(decoder.given[1].samples).max() > 0.4
    [warning] = FakeDecoder(lambda s: [] if s.start else hear(s)).transcribe(audio, RATE).warnings
    assert "no words were made out" in warning.text and warning.start >= JAM_SECONDS


def test_a_backend_with_windows_gets_the_rest_of_the_segment_and_its_own_context():
    class Windowed(FakeDecoder):
        def search(self, segment, most, earlier=""):
            word = Unit(f" w{earlier}", (0,), start=0, end=JAM_SECONDS - 0.5)
            yield Draft([word], "en", until=JAM_SECONDS, context=f"{earlier}+")

    heard = Windowed().transcribe(np.concatenate([JAM, silence(1)] * 3), RATE)
    assert heard.text == "w w+ w++"
    assert heard[2].start == pytest.approx(2 * JAM_SECONDS + 2, abs=0.4)


def test_a_word_is_trimmed_to_its_sound():
    segment = AudioSegment.of(np.concatenate([silence(2), JAM[: RATE // 2], silence(2)]), RATE)
    [unit] = without_pauses([Unit(" The", (0,), start=0, end=4.5)], segment)
    assert (unit.start, unit.end) == pytest.approx((2.2, 2.5), abs=0.12)


def test_an_array_needs_no_file(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "/nowhere")
    assert FakeDecoder().transcribe(np.stack([JAM, JAM]), 2 * RATE)


def test_a_draft_gets_terms_then_the_domains_words_then_their_written_forms(write):
    write_model(train(["the chest pain of qorvex is postgresql"] * 9), path := write("m.arpa", ""))
    model = replace(open_model(path), terms_file=write("terms.tsv", "written\nPostgreSQL\n"))
    said = "The chest paint of Korvecks is postgresql."
    scorer = FakeScorer(dict.fromkeys(said.split(), -0.5) | {"pain": -2, "Qorvex": -1})
    times = np.linspace(0, JAM_SECONDS, 8).tolist()
    decoder = FakeDecoder(lambda _: zip(said.split(), times, times[1:], strict=False), True, scorer)
    assert decoder.transcribe(JAM, RATE).text == said
    parts = {"fusion": Fusion.of(model), "written_forms": WrittenForms(model)}
    decoder.reviser = replace(decoder.reviser, **parts)
    heard = decoder.transcribe(JAM, RATE, terms=["Qorvex"])
    assert heard.text == "The chest pain of Qorvex is PostgreSQL."
    assert [word.start for word in heard] == pytest.approx(times[:-1], abs=1e-3)


def test_edits_that_lie_apart_share_a_pass_and_unlikely_ones_get_none():
    scorer = FakeScorer({"good": -1, "better": -0.5}, usual=-5)
    units = scorer.units("a b c d e f g h")
    odds = {Edit(0, 1, "good"): 1, Edit(0, 1, "better"): 0, Edit(4, 5, "bad"): 1}
    odds[Edit(7, 8, "good")] = -9
    won = try_edits(units, odds, scorer, lambda _, audio: audio.gain, Effort(9, 0.01))
    assert [(each.edit.text, each.margin) for each in won] == [("better", 4.5), ("good", 4)]
    assert scorer.passes == 2
