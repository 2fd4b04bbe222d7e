"""Sentence ends, line breaks and spaces in transcripts and subtitles."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import width

from ngraft.speech.decoding.words import Word
from ngraft.speech.output.formats import Track, Transcribed, formatted
from ngraft.speech.output.subtitles import srt_lines, text_cues
from ngraft.text.line_breaks import balanced
from ngraft.text.scripts import WRITTEN_WORD
from ngraft.tools.align.script import parse_script


def heard(words, language):
    timed = [Word(word, n / 16, (n + 1) / 16, 0.5) for n, word in enumerate(words)]
    return Transcribed("talk", language, True, 99, [Track(None, timed)])


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("en", "The U.K. Treasury called at 4 p.m. Friday.|I live in the U.K.|He does not."),
        ("en", 'It is OK.|Let us go.|He said, "Stop it.|Go home."|Acme Inc. Chairman Lee left.'),
        ("de", "Der 2. Zug fährt z.B. Montag.|Dann kommt Dr. Roth."),
        ("it", "Ecco il Dott. Neri.|Va bene."),
        ("ru", "Он живёт в г. Туле.|Да."),
        ("fr", "« Oui ! »|Il part."),
        ("el", "Τι κάνεις;|Ο κ. Παπάς ήρθε."),
        ("ur", "یہ ہے۔|وہ ہے۔"),
    ],
)
def test_transcripts_and_alignments_end_sentences_alike(language, text):
    plain = text.replace("|", " ")
    assert formatted(heard(plain.split(), language), "txt").splitlines() == text.split("|")
    assert [plain[a:b] for a, b in parse_script(plain, language).sentences] == text.split("|")


@pytest.mark.parametrize(
    ("language", "phrases"),
    [
        (
            "zh",
            "技术 人员 已经 更换 打印机 里面 损坏 的 零件， 客户 明天 可以 使用 iPhone 继续 工作。",
        ),
        ("zh", "技術 人員 已經 更換 機器 裡面 損壞 的 零件， 客戶 明天 可以 繼續 工作。"),
        (
            "ja",
            "技術者が プリンターの 壊れた 部品を 交換したので、 明日から 「印刷」を 再開できます。",
        ),
        ("th", "วัน นี้ เรา จะ พูด ถึง เครื่อง พิมพ์ ใหม่ ของ โรงเรียน และ ราคา ของ กระดาษ ที่ เรา ใช้ ทุก วัน"),
    ],
    ids=["simplified", "traditional", "japanese", "thai"],
)
@pytest.mark.parametrize("times", [1, 2, 3, 5])
def test_lines_fit_the_screen_and_break_between_words(language, phrases, times):
    words = phrases.split() * times
    text = "".join(words)
    ends = {"".join(words[:n]) for n in range(len(words) + 1)}
    aligned = "\n".join(srt_lines(text_cues(text, 0, 6)))
    transcribed = formatted(heard(WRITTEN_WORD.findall(text), language), "srt")
    for srt in (aligned, transcribed):
        shown = ""
        for cue in srt.strip().split("\n\n"):
            lines = cue.split("\n")[2:]
            assert len(lines) <= 2
            for line in lines:
                assert width(line) <= 42
                shown += line.replace(" ", "")
                assert shown in ends
        assert shown == text


def test_korean_breaks_at_spaces_only():
    assert balanced("프린터의 전원을 끄고 덮개를 여세요", 20) == [
        "프린터의 전원을",
        "끄고 덮개를 여세요",
    ]


PIECES = [
    "a",
    "word ",
    " ",
    "水泵",
    "，",
    "“",
    "”",
    "น้ำ",
    "ポンプ",
    "ខ្មែរ",
    "x" * 50,
    " ? ",
    "-",
    "(",
]


@given(st.lists(st.sampled_from(PIECES), max_size=80))
def test_a_sentences_cues_fit_and_lose_nothing(pieces):
    text = " ".join("".join(["so ", *pieces]).split())
    cues = [balanced(cue.text, 42) for cue in text_cues(text, 0, 20)]
    assert all(len(lines) <= 2 and max(map(width, lines)) <= 42 for lines in cues)
    assert "".join(map("".join, cues)).replace(" ", "") == text.replace(" ", "")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["请", "开", "3，", "好。", "再", "见"], ["请", "开", " 3，", "好。", "再", "见"]),
        (["Yes.", "New York"], [" Yes.", " New York"]),
    ],
)
def test_json_words_join_into_the_text(words, expected):
    record = json.loads(formatted(heard(words, "zh"), "json"))
    written = [word for segment in record["segments"] for word in segment["words"]]
    assert [(w["word"], w["probability"]) for w in written] == [(w, 0.5) for w in expected]
    assert "".join(segment["text"] for segment in record["segments"]).strip() == record["text"]
