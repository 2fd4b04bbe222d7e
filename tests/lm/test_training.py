"""Training in parts gives what training in one gives, and keeps to its memory limit."""

import io
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.commands import ngraft

from ngraft import NgraftError, train
from ngraft.lm.io.arpa_writer import write_arpa
from ngraft.lm.train import trained
from ngraft.lm.training.parts import Budget
from ngraft.text.encoding.decoding import read_corpus, read_text

sentences = st.lists(
    st.lists(st.sampled_from("abcdefg"), min_size=1, max_size=7).map(" ".join),
    min_size=1,
    max_size=40,
)


def arpa(model):
    write_arpa(model, stream := io.BytesIO())
    return stream.getvalue()


def in_small_parts(patch):
    patch.setattr("ngraft.lm.training.parts.USUAL_ROWS", 25)
    patch.setattr("ngraft.lm.training.spill_file.HELD_BYTES", 200)
    patch.setattr("ngraft.lm.tokens.BLOCK_BYTES", 50)


@settings(max_examples=60)
@given(
    sentences, st.integers(1, 5), st.sampled_from([[], [0, 1], [1]]), st.none() | st.integers(2, 6)
)
def test_parts_on_disk_change_no_number(text, order, prune, max_words):
    whole = arpa(train(text, order, prune=prune[:order], max_words=max_words))
    with pytest.MonkeyPatch.context() as patch:
        in_small_parts(patch)
        with trained(text, order, prune[:order], None, max_words) as listing:
            assert arpa(listing) == whole


def test_a_frequent_word_fits_if_its_distinct_ngrams_do(monkeypatch):
    text = [f"a{n % 3} the b{n % 4}" for n in range(500)]
    whole = arpa(train(text))
    monkeypatch.setattr(Budget, "rows", lambda *_: 40)
    assert arpa(train(text)) == whole
    with pytest.raises(NgraftError, match=r"n-grams around 'the'. Raise --memory"):
        train(f"a{n % 9} the b{n % 10}" for n in range(500))


def test_the_command_stays_within_its_limit_or_refuses(tmp_path):
    chance, words = random.Random(0), [f"w{n}" for n in range(5000)]
    lines = (" ".join(chance.choices(words, k=20)) + "\n" for _ in range(300_000))
    (tmp_path / "text").write_text("".join(lines))
    train(["a b c"])  # compiling takes memory of its own
    peak = "import atexit; atexit.register(lambda: print(open('/proc/self/status').read()))"
    code = f"{peak}; import runpy; runpy.run_module('ngraft', run_name='__main__')"
    command = sys.executable, "-c", code, "train", "text", "-o", "/dev/null", "--memory", "350M"
    status = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert int(status.partition("VmHWM:")[2].split()[0]) < 350 << 10
    for size, cause in (("100M", "100 MB is too little"), ("2000", "with its unit")):
        assert (
            cause
            in ngraft(
                "train", "text", "-o", "a.arpa", "--memory", size, cwd=tmp_path, fails=True
            ).stderr
        )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_streamed_text_reads_as_a_whole_one(encoding, end, tmp_path, monkeypatch):
    text = f"plain words{end}" * 30 + f"příliš žluťoučký kůň úpěl ďábelské ódy{end}" * 30
    (path := tmp_path / "text").write_bytes(text.encode(encoding))
    monkeypatch.setattr("ngraft.text.encoding.decoding.CHUNK_BYTES", 51)
    assert read_corpus(path, "cs") == read_text(path, "cs") == text.replace(end, "\n")


def test_a_bad_byte_late_in_a_stream_is_named_by_its_line(tmp_path, monkeypatch):
    (path := tmp_path / "text").write_bytes("kůň\n".encode() * 40_000 + b"k\xf9\xf2\n")
    monkeypatch.setattr("ngraft.text.encoding.decoding.CHUNK_BYTES", 50)
    with pytest.raises(NgraftError, match="line 40001: not valid UTF-8"):
        read_corpus(path, "cs")
