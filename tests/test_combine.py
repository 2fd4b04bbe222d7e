import random
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.commands import ngraft

from ngraft import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.tools.combine.transcripts import combine
from ngraft.tools.combine.voting import Token, vote

WORDS = st.lists(st.sampled_from("abcde"), max_size=30)


def voted(*systems):
    return [token.text for token in vote([[Token(word, word) for word in s] for s in systems])]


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
