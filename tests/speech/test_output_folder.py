"""Which recording a transcript's name belongs to, and the folder as a seed."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ngraft.speech.audio.sets import utterances_in
from ngraft.speech.decoding.words import Word
from ngraft.speech.output.folder import OutputFolder, recordings_of
from ngraft.speech.output.formats import Track, Transcribed
from ngraft.text.passages import read_source


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def transcribe(*sources, formats=("txt",)):
    """Take a recording's bytes for its words. Return the words of those that were not done."""
    folder = OutputFolder(Path("out"), formats, "decoder")
    folder.recognise(recordings := recordings_of(utterances_in(sources)))
    new = [each for each in recordings if not folder.finished(each)]
    for recording in recordings:
        words = [Word(w, n, n + 1, 1) for n, w in enumerate(recording.source.read_text().split())]
        folder.write(recording, Transcribed("talk", "en", True, 9, [Track(None, words)]))
    return [each.source.read_text() for each in new]


def texts():
    return {str(p.relative_to("out")): p.read_text().strip() for p in Path("out").rglob("*.txt")}


def test_a_name_follows_the_path_and_never_moves(write):
    for name in ("my talk.wav", "my_talk.wav", "jan/talk.wav"):
        write(f"in/{name}", name)
    transcribe("in")
    before = texts()
    assert before == {f"{n}.txt": f"{n}.wav" for n in ("my talk", "my_talk", "jan/talk")}
    write("in/feb/talk.wav", "february")
    write("in/my talk.mp3", "twin")
    assert sorted(transcribe("in")) == ["february", "twin"]
    assert texts() == before | {"feb/talk.txt": "february", "my talk.mp3.txt": "twin"}
    assert transcribe("in/jan") == transcribe("in/my talk.mp3") == []


def test_another_recording_of_one_name_replaces_nothing(write):
    for week in ("one", "two", "three"):
        write("card/REC.wav", week)
        assert transcribe("card") == [week]
        shutil.move("card", week)
    assert texts() == {"REC.txt": "one", "REC-2.txt": "two", "REC-3.txt": "three"}
    assert transcribe("three", "two", "one") == []


def test_equal_copies_get_a_file_each_and_a_moved_folder_is_still_done(write):
    write("in/a/talk.wav", "same")
    transcribe("in/a")
    write("in/b/talk.wav", "same")
    transcribe("in")
    shutil.copytree("in", "copy")
    assert transcribe("copy") == []
    assert texts() == {"talk.txt": "same", "b/talk.txt": "same"}


def test_batches_at_once_keep_every_transcript(write):
    days = [write(f"day{n}/talk.wav", f"day{n}").parent for n in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(transcribe, days))
    assert sorted(texts().values()) == [day.name for day in days]


@pytest.mark.parametrize(("edited", "has_receipts"), [("txt", True), ("srt", True), ("txt", False)])
def test_as_a_seed_each_recording_gives_its_edited_text_once(write, edited, has_receipts):
    write("in/jan/talk.wav", "We moved Korvex to the new cluster today.")
    transcribe("in", formats=("txt", "json", "srt"))
    file = Path(f"out/jan/talk.{edited}")
    file.write_text(file.read_text().replace("Korvex", "Qorvex"))
    write("out/notes.txt", "Other notes are kept.")
    write("out/notes.json", '[{"text": "So is a namesake with another text."}]')
    if not has_receipts:
        shutil.rmtree("out/.ngraft")
    text = " ".join(line for passage in read_source("out", "en") for line in passage.lines)
    assert (text.count("Qorvex"), text.count("Korvex")) == (1, 0)
    assert "Other notes" in text and "namesake" in text
