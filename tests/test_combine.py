import random
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.commands import ngraft

from ngraft import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.tools.combine.transcripts import combine
from ngraft.tools.combine.voting import Token, winners

WORDS = st.lists(st.sampled_from("abcde"), max_size=30)


def voted(*systems):
    return [won[0].text for won in winners([[Token(word, word) for word in s] for s in systems])]


@pytest.fixture
def combined(write, tmp_path):
    def combined(output, **files):
        paths = [str(write(name.replace("_", "."), text)) for name, text in files.items()]
        combine(paths, tmp_path / output, "en", TextFormat())
        return (tmp_path / output).read_text()

    return combined


@given(WORDS, WORDS)
def test_two_that_agree_outvote_the_third(agreed, other):
    assert voted(agreed, agreed, other) == agreed


def test_each_systems_own_errors_are_voted_out_of_hours_in_bounded_memory():
    rng = random.Random(0)
    said = [f"w{rng.randrange(3000)}" for _ in range(20_000)]
    faults = (lambda word: ["wrong"], lambda word: [], lambda word: [word, "extra"])
    systems = [
        [w for n, word in enumerate(said) for w in (fault(word) if n % 15 == 5 * k else [word])]
        for k, fault in enumerate(faults)
    ]
    del systems[1][3000:9000]  # it heard nothing for a long time
    voted("ab", "ab")
    tracemalloc.start()
    result, peak = voted(*systems), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result[:3000], result[-9000:]) == (said[:3000], said[-9000:])
    assert peak < 100e6


def test_formats_mix_and_the_written_form_of_the_first_winner_stays(combined, caplog):
    files = {
        "a_txt": "u1 The 15th printer, he sad.\nu2 Yes.\n",
        "b_trn": "the fifteenth printer um he said (u1)\n",
        "c_ctm": "".join(
            f"u1 A {n}.0 0.5 {w}\n" for n, w in enumerate(["a", "printer", "he", "said"])
        ),
    }
    assert combined("out.txt", **files) == "u1 The 15th printer, he said\nu2 Yes.\n"
    assert "b.trn: it lacks 1 utterances" in caplog.text
    with pytest.raises(NgraftError, match="CTM needs times"):
        combined("out.ctm", **files)


def test_times_keep_far_words_apart_and_confidence_breaks_a_tie(combined):
    def ctm(*words):
        return "".join(f"call A {start} 0.5 {word} {sure}\n" for start, word, sure in words)

    files = {
        "a_ctm": ctm((1.0, "yes", 0.9), (20.0, "wet", 0.2)),
        "b_ctm": ctm((9.0, "yes", 0.9), (20.0, "what", 0.3)),
        "c_ctm": ctm((20.0, "wit", 0.8), (30.0, "no", 0.1)),
    }
    assert combined("out.ctm", **files) == "call 1 20.000 0.500 wit 0.333\n"


def test_files_that_cannot_be_matched_or_would_be_overwritten_are_refused(write, combined):
    with pytest.raises(NgraftError, match=r"a\.txt: no other file has its ids"):
        combined("out.txt", a_txt="u1 yes\nu2 no", b_txt="x1 yes\nx2 no")
    first = write("a.txt", "yes")
    assert "overwrite" in ngraft("combine", first, first, "-o", first, fails=True).stderr


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["give 25 units", "give twenty five units", "give twenty nine units"], "give 25 units"),
        (["give 29 units", "give twenty five units", "give 25 units"], "give 25 units"),
        (["give 25 units", "give twenty five units", "give twenty five"], "give twenty five units"),
        (["in 1984 we", "in nineteen eighty four we", "in nineteen we"], "in 1984 we"),
        (["a $5 million deal", "a five million dollars deal", "a five deal"], "a $5 million deal"),
        (["a well-known cure", "a well known cure", "a well shown cure"], "a well-known cure"),
        (["a well-shown cure", "a well known cure", "a bell known cure"], "a well known cure"),
        (["the FBI came", "the f b i came", "the f b came"], "the FBI came"),
        (["a cold day", "a grey day", "a gray day"], "a grey day"),
        (["« Oui ! » — R&D, 5 % + C++ ?"] * 3, "« Oui ! » — R&D, 5 % + C++ ?"),
        (["yes we can", "Yes, we can.", "Yes, we can."], "Yes, we can."),
        (["thank you", "", ""], ""),
    ],
)
def test_votes_are_on_what_was_said(combined, texts, expected):
    files = {f"{name}_txt": f"u1 {text}\nu2 end" for name, text in zip("abc", texts, strict=True)}
    assert combined("out.txt", **files) == f"u1 {expected}".strip() + "\nu2 end\n"


@given(st.lists(st.sampled_from(["Dr.", "25", "$3", "million", "!", "«", "a-b", "FBI", "&", "é"])))
def test_what_all_systems_write_comes_out_as_it_is(tmp_path, words):
    text = " ".join(["u1", "so", *words]) + "\n"
    (path := tmp_path / "a.txt").write_text(text)
    combine([str(path)] * 3, tmp_path / "out.txt", "en", TextFormat("kaldi"))
    assert (tmp_path / "out.txt").read_text() == text


def test_a_ctm_that_heard_nothing_outvotes_an_invention(combined):
    both = "u1 1 0.1 0.3 open 0.9\n"
    files = {"a_ctm": f"{both}u2 1 0.2 0.4 thanks 0.4\n", "b_ctm": both, "c_ctm": both}
    assert combined("out.ctm", **files) == "u1 1 0.100 0.300 open 1.000\n"


def test_whispers_mark_for_silence_votes_for_nothing(combined):
    files = {"a": "Thank you.\nOpen it.\n", "b": "[BLANK_AUDIO]\nOpen it.\n", "c": "\nOpen it.\n"}
    assert combined("out.txt", **files) == "\nOpen it.\n"


def test_a_system_that_alone_heard_a_channel_is_outvoted_there(combined):
    both = "desk B 0.1 0.3 open 0.9\n"
    files = {"a_ctm": both, "b_ctm": f"desk A 2.0 0.4 hm 0.4\n{both}", "c_ctm": both}
    assert combined("out.ctm", **files) == "desk 2 0.100 0.300 open 1.000\n"


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("zh", "先关电源，再用USB线接3台“新”机器。OK，好 Wi-Fi 了"),
        ("ja", "はい、「電源」を切ります。"),
        ("th", "ปิดเครื่อง แล้วเปิดฝา"),
    ],
)
def test_unspaced_scripts_keep_their_spacing(write, tmp_path, language, text):
    combine([str(write("a.txt", f"u1 {text}"))] * 3, tmp_path / "o.txt", language, TextFormat())
    assert (tmp_path / "o.txt").read_text() == f"u1 {text}\n"
