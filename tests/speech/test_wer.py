import json
import random
import re
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.commands import ngraft, ngraft_json

from ngraft import word_error_rate
from ngraft.speech.metrics.edits import AlignedPair, Reference, align, count_character_edits
from ngraft.speech.metrics.pairing import read_pairs
from ngraft.speech.metrics.resampling import paired_test, rate_interval
from ngraft.speech.metrics.wer import tally

words = st.lists(st.sampled_from("abc"), max_size=8)
KINDS = ("substitutions", "deletions", "insertions")


@given(words, words)
def test_an_alignment_holds_both_sides_in_order(said, heard):
    edits = align(Reference.of(said), heard)
    assert [edit.reference for edit in edits if edit.reference] == said
    assert [edit.hypothesis for edit in edits if edit.hypothesis] == heard


@given(words, words)
def test_characters_are_counted_as_they_align(said, heard):
    expected = tally(align(Reference.of(said), heard))[:3]
    assert count_character_edits("".join(said), "".join(heard)) == expected


@pytest.mark.parametrize(
    ("said", "heard", "language"),
    [
        ("Twelve pages.", "12 pages", "en"),
        ("{ um / uh / @ } the (old) press [noise]", "uh the press", "en"),
        ("{ um / uh / @ } the { ink jet / inkjet }", "THE INKJET", "en"),
        ("打开文件", "打 开 文 件", "zh"),
    ],
)
def test_both_sides_are_normalised_alike(said, heard, language):
    assert word_error_rate([said], [heard], language).wer == 0


def test_hindi_words_stay_whole():
    result = word_error_rate(["किताब पढ़ो"], ["किताब लिखो"], "hi")
    assert (result.words, result.wer) == (2, 50)


@pytest.mark.parametrize(
    "files",
    [
        {
            "r": "u1 the wet ink\nu2 dries slowly\nu3 now",
            "h": "u2 dries so slowly\r\nu1 the red ink",
        },
        {
            "r": "the wet ink (u1)\ndries slowly now (u2)",
            "h": "the red ink (u1)\nso dries slowly (u2)",
        },
        {"r": "the wet ink\nthe ink now", "h": "the red ink\nso the ink"},
        {
            "r.stm": "f A s 0 3 the wet ink\nf A s 3 4 IGNORE_TIME_SEGMENT_IN_SCORING\n"
            "f A s 4 8 dries slowly now",
            "h.ctm": "".join(
                f"f 1 {n}.1 0.5 {w} 0.9\n"
                for n, w in enumerate(["the", "red", "ink", "um", "so", "dries", "slowly"])
            ),
        },
    ],
)
def test_every_file_format_gives_the_same_counts(write, files):
    result = ngraft_json("wer", *(write(name, content) for name, content in files.items()))
    assert [result[key] for key in ("wer", *KINDS)] == [50, 1, 1, 1]


def test_files_with_different_ids_are_refused(write):
    assert (
        "same utterance ids"
        in ngraft("wer", write("r", "u1 a"), write("h", "x1 a"), fails=True).stderr
    )


@pytest.mark.needs("sclite")
@pytest.mark.parametrize("prefix", ["", "character_"])
def test_counts_agree_with_sclite(write, prefix):
    rng = random.Random(0)
    said, heard = (
        write(
            name,
            "".join(
                " ".join(rng.choices(["an", "and", "ink", "in"], k=rng.randint(1, 9)))
                + f" (s-{n})\n"
                for n in range(300)
            ),
        )
        for name in ("r.trn", "h.trn")
    )
    command = [
        "sctk",
        "sclite",
        "-r",
        said,
        "trn",
        "-h",
        heard,
        "trn",
        "-i",
        "spu_id",
        "-o",
        "rsum",
        "stdout",
    ]
    report = subprocess.run(command + ["-c"] * bool(prefix), capture_output=True, text=True).stdout
    totals = re.findall(r"\d+", next(line for line in report.splitlines() if "Sum" in line))
    ours = ngraft_json("wer", said, heard)
    assert [ours[prefix + kind] for kind in KINDS] == list(map(int, totals[3:6]))


def two_words_each(wrong, count=100):
    return [
        [AlignedPair("a", "a"), AlignedPair("b", "x" if n in wrong else "b")] for n in range(count)
    ]


def test_the_paired_test_tells_a_gain_from_noise():
    assert not paired_test(two_words_each(range(20)), two_words_each(range(10, 28))).significant
    gain = paired_test(two_words_each(range(20)), two_words_each(range(5)))
    assert gain.significant
    assert gain.ci95[0] < gain.change == -7.5 < gain.ci95[1] < 0


@given(st.integers(1, 14), st.sets(st.integers(0, 13)), st.sets(st.integers(0, 13), max_size=3))
def test_an_interval_and_its_test_agree(count, before, after):
    found = paired_test(two_words_each(before, count), two_words_each(after, count))
    low, high = found.ci95
    assert found.significant == (found.p_value < 0.05) == (not low <= 0 <= high)
    assert low <= found.change <= high


def test_one_long_recording_gets_a_true_interval():
    rng = random.Random(0)

    def recording(rate):
        return [[AlignedPair("a", "x" if rng.random() < rate else "a") for _ in range(1500)]]

    intervals = [rate_interval(recording(0.1)) for _ in range(20)]
    assert sum(low < 10 < high for low, high in intervals) >= 17
    assert all(1.5 < high - low < 5 for low, high in intervals)
    assert paired_test(recording(0.2), recording(0.1)).significant


@pytest.mark.parametrize(
    ("said", "heard"),
    [
        ("a f b i agent and the U.S. i think", "A FBI agent and the US, I think."),
        ("The FBI's x ray", "the f b i's x ray"),
        ("call five five five one two three four", "Call 5551234."),
        ("call five five five one two three four", "Call 555-1234."),
        ("error 4 0 4 in room two oh one", "Error 404 in room 201."),
        ("on dot net and node dot js", "On .NET and Node.js"),
        ("on asp net", "On ASP.NET"),
        ("code double five three", "Code 553."),
        ("two c e o's have a p h d", "Two CEOs have a PhD."),
        ("version two dot one or two point oh is point five", "Version 2.1 or 2.0 is 0.5."),
        ("the colour of the centres is grey", "The color of the centers is gray."),
        ("she travelled to analyse his anaemia", "She traveled to analyze his anemia."),
    ],
)
def test_two_ways_to_write_the_same_sounds_are_no_error(said, heard):
    assert word_error_rate([said, heard], [heard, said]).wer == 0


@pytest.mark.parametrize(
    ("said", "heard"),
    [("the u s army", "The us army."), ("four filled", "for filled"), ("he filled", "he filed")],
)
def test_other_sounds_stay_errors(said, heard):
    assert word_error_rate([said], [heard]).wer > 0


def test_without_equivalents_spellings_differ():
    assert word_error_rate(["grey f b i"], ["gray fbi"], equivalents=False).wer == 100


@pytest.mark.parametrize("options", [[], ["--column", "text"]])
def test_a_hypothesis_files_own_prediction_counts(write, options):
    rows = [("a", "open the valve", "open a valve"), ("b", "close it", ""), ("c", "stop", None)]
    records = ({"audio_filepath": f"{n}.wav", "text": t, "pred_text": p} for n, t, p in rows)
    path = write("out.json", "\n".join(map(json.dumps, records)))
    scores = ngraft_json("wer", path, path, *options)
    assert (scores["substitutions"], scores["deletions"], scores["words"]) == (1, 3, 6)


def test_a_repeated_id_is_refused(write):
    said = write("said.csv", "id,text\nu1,open\nu2,close\nu2,start\n")
    assert "row 4: the id u2 is repeated" in ngraft("wer", said, said, fails=True).stderr


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("room 101", "room one oh one"),
        ("101 dollars", "a hundred and one dollars"),
        ("two hundred five", "two hundred and five"),
        ("Mr. Smith is OK", "mister smith is okay"),
        ("mr smith", "Mister Smith"),
        ("in 2024", "in two thousand twenty four"),
        ("$5.20 on May 5", "five dollars and twenty cents on may the fifth"),
        ("at 7:05 pm", "at seven oh five PM"),
    ],
)
def test_the_readings_of_one_thing_are_equal_unless_that_is_switched_off(one, other):
    for pair in ([one], [other]), ([other], [one]):
        assert word_error_rate(*pair).wer == 0
        assert word_error_rate(*pair, equivalents=False).wer > 0


@pytest.mark.parametrize(
    ("said", "heard"),
    [
        ("101", "one hundred ten"),
        ("no", "number"),
        ("saint", "street"),
        ("salt and two", "salt two"),
    ],
)
def test_other_things_stay_errors(said, heard):
    assert word_error_rate([said], [heard]).wer > 0


@pytest.mark.parametrize(
    ("reference", "hypothesis", "flags", "errors", "size"),
    [
        ("open the valve\nshut the valve", "shut the valve\nopen the valve", [], 2, 6),
        (
            "open the valve\nshut the valve",
            "shut the valve\nopen the valve",
            ["--format=kaldi"],
            0,
            4,
        ),
        ("B12 helps\nB6 helps", "B6 helps\nB6 helps", [], 1, 6),
        (
            "1\n00:00:01,000 --> 00:00:02,000\nAnn: Open it\n\n2\n00:00:02,000 --> "
            "00:00:03,000\nAnn: now.",
            "open it now",
            [],
            0,
            3,
        ),
        ("<s> read it </s> (an4-fcaw-b)", "read(2) it (an4-fcaw-b -1234)", [], 0, 2),
        ("call-1 yes\ncall-2 no", "call 1 0.1 0.2 yes\ncall 2 0.1 0.2 no", [], 0, 2),
    ],
)
def test_first_words_are_ids_only_on_evidence(write, reference, hypothesis, flags, errors, size):
    done = ngraft("wer", write("r", reference), write("h", hypothesis), "--json", *flags)
    result = json.loads(done.stdout)
    assert (sum(result[kind] for kind in KINDS), result["words"]) == (errors, size)
    assert done.stderr.count("read as") == 2


@pytest.mark.parametrize(
    ("column", "flags", "wer", "warning"),
    [
        ("transcription", [], 50, "so 'transcription' is scored"),
        ("system b", [], 0, "under 'system b', name that with --hypothesis-column"),
        ("system b", ["--hypothesis-column", "system b"], 50, "column 'system b'"),
        ("transcription", ["--hypothesis-column", "text"], 0, "column 'text'"),
    ],
)
def test_a_copy_of_the_reference_is_not_scored_in_silence(write, column, flags, wer, warning):
    path = write("a.csv", f"id,text,{column}\nu1,open it,open at\nu2,shut it,shot it\n")
    done = ngraft("wer", path, path, "--json", *flags)
    assert json.loads(done.stdout)["wer"] == wer
    assert warning in done.stderr


@pytest.mark.parametrize(
    ("said", "written"), [("gate four two", "Gate 42."), ("one two one point five", "121.5")]
)
def test_any_number_may_be_said_digit_by_digit(said, written):
    assert word_error_rate([said, written], [written, said]).wer == 0


def test_ctms_match_though_one_has_no_word_on_a_channel(write):
    one = write("one.ctm", "desk A 0.1 0.3 open\n")
    two = write("two.ctm", "desk A 0.1 0.3 open\ndesk B 2.0 0.4 yes\n")
    assert read_pairs(two, one, "en") == [("open", "open"), ("yes", "")]
    assert read_pairs(one, two, "en") == [("open", "open")]
