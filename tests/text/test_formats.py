"""Files as other programs save them give their speech, and nothing else."""

import json
import re
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.commands import ngraft
from support.documents import docx, xlsx

from ngraft import NgraftError
from ngraft.config.schema import schema
from ngraft.settings.text import TEXT_FORMATS, ReadingSettings
from ngraft.text.formats.detection import READERS, read_text_file
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.passages import read_sentences, read_source

A, B = "The press is cleaned every day.", "The ink dries slowly."
SPOKEN = ["the press is cleaned every day", "the ink dries slowly"]
ENGLISH = Normalizer("en")
FILES = {
    "zoom.vtt": f"WEBVTT\n\n1\n00:00:01.000 --> 00:00:02.000\nAnn Lee: {A}\n\n2\n00:00:03.000 --> 00:00:04.000\nBo van Dam: {B}\n",
    "rolling.vtt": f"WEBVTT\nKind: captions\n\n00:01.000 --> 00:02.000 align:start\n \nThe<00:01.200><c> press is cleaned</c> every day.\n\n00:02.000 --> 00:03.000\n{A}\n{B}\n",
    "video.sbv": f"0:00:01.000,0:00:02.000\n{A}\n\n0:00:02.000,0:00:03.000\n>> {B}\n",
    "video.ass": "[Script Info]\nScriptType: v4.00+\n[V4+ Styles]\n[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text\n"
    + "".join(f"Dialogue: 0,0:00:01.00,0:00:02.00,D,Ann,0,0,0,,{{\\i1}}{s}\n" for s in (A, B)),
    "copied.txt": f"0:01\n{A}\n1:05\n{B}\n",
    "otter.txt": f"Ann Lee  0:03\n{A}\n\nUnknown Speaker  1:02:09\n{B}\n",
    "rev.txt": f"Ann Lee (00:03):\n{A}\n\nBo (00:09):\n{B}\n",
    "zoom.txt": f"[Ann Lee] 10:03:22\n{A}\n\n[Bo] 10:03:30\n{B}\n",
    "stamped.txt": f"00:00:01 Ann: {A}\n00:00:05 Bo: {B}\n",
    "diarised.txt": f"[SPEAKER_00]: {A}\n[SPEAKER_01]: {B}\n",
    "faster.txt": f"[0.00s -> 2.00s] {A}\n[2.00s -> 4.50s] {B}\n",
    "teams.docx": docx("0:0:0.0 --> 0:0:3.250", "Lee, Ann", A, "0:0:4.0 --> 0:0:6.1", "Bo Dam", B),
    "whisper.json": json.dumps(
        {
            "text": f"{A} {B}",
            "segments": [
                {"id": n, "start": n, "text": s, "words": [{"word": "x"}]}
                for n, s in enumerate((A, B))
            ],
        }
    ),
    "cpp.json": json.dumps(
        {"model": {"type": "base"}, "transcription": [{"text": A}, {"text": B}]}, indent=1
    ),
    "video.json3": json.dumps(
        {"events": [{"segs": [{"utf8": w + " "} for w in s.split()]} for s in (A, B)]}
    ),
    "whisper.tsv": f"start\tend\ttext\n0\t2000\t{A}\n2000\t4000\t{B}\n",
    "set.jsonl": "\n\n".join(
        json.dumps({"audio_filepath": f"{len(s)}.wav", "text": s}) for s in (A, B)
    ),
    "sphinx.transcription": "<s> the press is cleaned every day </s> (a1)\n<s> the(2) ink dries slowly </s> (a2)\n",
    "words.ctm": "".join(
        f"r{n} 1 {k}.0 0.5 {w}\n" for n, s in enumerate(SPOKEN) for k, w in enumerate(s.split())
    ),
    "notes.md": f"---\ntitle: x\n---\n- The **press** is [cleaned](https://a.org/b) every day.\n\n```\nrm -r\n```\n> {B}\n![photo](a.png)",
    "excel.csv": f'sep=;\r\nMy calls;;\r\n;;\r\nNo;Sentence;Note\r\n1;"{A}";a, b\r\n;;\r\n2;{B};\r\n',
    "excel.txt": f"speaker\tText\nAnn\t{A}\nBo\t{B}\n".encode("utf-16"),
    "metadata.csv": f"LJ001-0001|{A}|{A}\nLJ001-0002|{B}|{B}\n",
    "book.xlsx": xlsx(["Calls in May"], [], ["id", "Transcript"], [1, A], [2, B]),
}


@pytest.mark.parametrize("name", FILES)
def test_structure_is_not_speech(write, name):
    assert read_sentences(write(name, FILES[name]), ENGLISH) == SPOKEN


@pytest.mark.parametrize(
    ("first_words", "are_ids"),
    [
        ("u1 u2", True),
        ("spk1-001 spk2-001", True),
        ("1272-128104-0000 1272-128104-0001", True),
        ("an406-fcaw-b cen1-fcaw-b", True),
        ("LJ001-0001", True),
        ("1 2 3", True),
        ("B1 B2 B3", False),
        ("Q1 Q2", False),
        ("mp3 x264 h265", False),
        ("pg_dump pg_restore", False),
        ("100 200 300", False),
        ("1984 1985", False),
        ("2024-03-15 2024-03-16", False),
        ("802.11ac 10.05", False),
        ("$1000 2000", False),
        ("COVID-19 H1N1 SARS-CoV-2", False),
    ],
)
def test_first_words_are_ids_only_if_they_look_like_labels(write, first_words, are_ids):
    path = write("a.txt", "".join(f"{word} some more words\n" for word in first_words.split()))
    assert (read_text_file(path, "en").ids is not None) == are_ids


@pytest.mark.parametrize(
    "text",
    [
        "Fuser: it heats the toner.\nDrum: it holds the image.\nTray: it holds the paper.",
        "Note: clean it first.\nThen print a page.\nNote: it may be hot.",
        "central unit (CPU)\nrandom memory (RAM)",
        "10:30 is too late for us.\nWe start before that.",
    ],
)
def test_what_only_looks_like_structure_is_kept(write, text):
    said = " ".join(read_sentences(write("a.txt", text), ENGLISH)).split()
    assert not Counter(re.findall("[a-z]+", text.lower())) - Counter(said)


def test_an_unclear_table_is_refused_until_its_column_is_named(write):
    path = write("t.csv", "Name;Kind\nfuser unit;hardware part\ndrum;spare part\n")
    with pytest.raises(NgraftError, match=r"t\.csv: no header says.*'Name', 'Kind'.*--column"):
        read_source(path, "en")
    assert read_sentences(path, ENGLISH, ReadingSettings(column="name")) == ["fuser unit", "drum"]


def test_the_command_says_how_it_read_and_what_it_left_out(write):
    path = write("a.txt", f"u1 it costs ¤ {'7' * 30} here\nu2 or there\n")
    done = ngraft("normalize", path)
    assert done.stdout == "it costs here\nor there\n"
    assert "a.txt: read as lines that start with an id, such as u1" in done.stderr
    assert "no spoken form (2 in all)" in done.stderr
    assert ngraft("normalize", path, "--format", "text").stdout.startswith("u one it costs")


def test_the_formats_are_listed_alike():
    listed = schema()["properties"]["reading"]["properties"]["format"]["enum"]
    assert listed == list(TEXT_FORMATS) == ["auto", *READERS]


WORDS = ["paper", "Jam", "the", "žlutý", "ink", "OK", "word", "Speaker"]
ODD = [
    "H1N1",
    "~20",
    "<5",
    "a=b",
    "x_y",
    "3/15/2024",
    "{",
    "}",
    "|",
    "/usr/bin",
    "--force",
    "f(x)",
    "§",
    "<b>",
    "[sic]",
    "0x1F",
    "9" * 25,
]


@settings(max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.lists(st.sampled_from(WORDS + ODD), min_size=1, max_size=9),
            st.sampled_from(["", ".", "?", ","]),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_no_word_of_plain_text_vanishes_unreported(tmp_path_factory, lines):
    (path := tmp_path_factory.getbasetemp() / "plain.txt").write_text(
        "\n".join(" ".join(words) + end for words, end in lines)
    )
    unspoken = Counter()
    [passage] = read_source(path, "en")
    kept = Counter(" ".join(passage.sentences(ENGLISH, unspoken)).split())
    reported = Counter(re.findall(r"\w+", " ".join(unspoken.elements()).lower()))
    written = Counter(word.lower() for words, _ in lines for word in words if word in WORDS)
    assert not written - kept - reported
