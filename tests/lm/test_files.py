import gzip
import struct

import kaldilm
import kenlm
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pocketsphinx import Decoder
from support.commands import ngraft
from support.models import models, table_of, worst_mass_error, zipf_text

from ngraft.errors import NgraftError
from ngraft.lm.io.formats import read_model, write_model
from ngraft.lm.train import train

ARPA = """\\data\\
ngram 1=4
ngram 2=2
ngram 3=1

\\1-grams:
-0.5\t</s>
-99\t<s>\t-0.3
-0.4\tink\t-0.2
-0.6\tcafé

\\2-grams:
-0.2\t<s> ink\t-0.1
-0.3\tink café

\\3-grams:
-0.1\t<s> ink café

\\end\\
"""
FAULTS = {
    "no </s>": ARPA.replace("-0.5\t</s>\n", ""),
    "no <s>": ARPA.replace("-99\t<s>\t-0.3\n", ""),
    "<UNK>": ARPA.replace("-0.6\tcafé\n", "-0.6\tcafé\n-3\t<UNK>\n"),
    "missing context": ARPA.replace("-0.2\t<s> ink\t-0.1\n", ""),
    "missing unigram": ARPA.replace("-0.6\tcafé\n", ""),
    "cut down": ARPA[: ARPA.index("\\3-grams")] + "\\end\\",
    "empty top order": ARPA.replace("-0.1\t<s> ink café\n", ""),
    "repeated": ARPA.replace("-0.3\tink café\n", "-0.3\tink café\n" * 2),
    "crossing": ARPA.replace("-0.3\tink café\n", "-0.3\tink café\n-0.1\t</s> <s>\n"),
    "positive": ARPA.replace("-0.3\tink café", "0.3\tink café"),
    "lying header": ARPA.replace("1=4", "1=999999999999"),
    "order 1": ARPA[: ARPA.index("\\2-grams")] + "\\end\\",
}


def dmp():
    """The bigram "<s> ink" and the trigram "<s> ink </s>", in the old binary format."""

    def sized(kind, *values):
        return struct.pack(f"<i{len(values)}{kind}", len(values), *values)

    unigrams = [(-0.5, 0, 0), (-99, -0.25, 0), (-0.25, -0.125, 1), (0, 0, 1)]
    return b"".join(
        [
            sized("B", *b"Darpa Trigram LM\0") + sized("B", 0) + struct.pack("<3i", 3, 1, 1),
            *(struct.pack("<iffi", 0, *unigram) for unigram in unigrams),
            struct.pack("<10H", 2, 0, 0, 0, 0, 0, 0, 1, 0, 0),
            sized("f", -0.125) + sized("f", -0.5) + sized("f", -0.0625) + sized("i", 0),
            sized("B", *b"</s>\0<s>\0ink\0"),
        ]
    )


@pytest.fixture(scope="module")
def trie(tmp_path_factory):
    write_model(train(zipf_text(3, 20), 4), path := tmp_path_factory.mktemp("trie") / "m.lm.bin")
    return path.read_bytes()


@given(models, st.sampled_from(["m.arpa", "m.arpa.gz", "m.lm.xz", "m.ARPA.bz2", "m.lm.bin"]))
def test_files_round_trip(tmp_path, model, name):
    write_model(model, tmp_path / name)
    before, after = table_of(model, tmp_path), table_of(read_model(tmp_path / name), tmp_path)
    assert after.keys() == before.keys()
    for ngram, numbers in before.items():
        assert after[ngram] == pytest.approx(numbers, abs=2e-3 if "bin" in name else 2e-6)


def test_a_file_of_many_blocks_round_trips(tmp_path, monkeypatch):
    model = train(zipf_text(1))
    write_model(model, tmp_path / "big.arpa")
    monkeypatch.setattr("ngraft.lm.io.formats.BLOCK_BYTES", 1000)
    assert table_of(read_model(tmp_path / "big.arpa"), tmp_path) == table_of(model, tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        ARPA.replace("\t", "  ").encode(),
        ARPA.replace("\n", " \r\n").encode("utf-8-sig"),
        ARPA.replace("\n", "\r").encode(),
        ARPA.encode("utf-16"),
        ARPA.encode("latin-1"),
        ARPA.replace("\n-", "\n\n-").replace("ngram 1=", "ngram  1=   ").encode(),
        f"It starts at \\data\\\n\\1-grams:\nand stops at \\end\\\n{ARPA}".encode(),
        ARPA.replace("-99", "-inf").replace("-0.4", "-4E-1").encode(),
        gzip.compress(ARPA.encode()),
    ],
    ids=range(9),
)
def test_each_toolkits_dialect_reads_the_same(write, tmp_path, content):
    clean = table_of(read_model(write("clean", ARPA)), tmp_path)
    assert clean["<s>", "ink"] == (-0.2, -0.1)
    assert table_of(read_model(write("odd", content)), tmp_path) == clean


def test_only_ascii_space_separates_fields(write):
    assert "ink\xa0tray" in read_model(write("m", ARPA.replace("café", "ink\xa0tray"))).words


@pytest.mark.parametrize("fault", FAULTS)
def test_repaired_models_load_in_kenlm_pocketsphinx_and_kaldi(write, tmp_path, fault, caplog):
    model = read_model(write("bad.arpa", FAULTS[fault]))
    write_model(model, path := tmp_path / "good.arpa")
    assert "bad.arpa" in caplog.text
    assert "<UNK>" not in model.words
    assert not model.levels[-1].backoff.any()
    if model.order > 1:
        alone = kenlm.Model(str(path)).score("ink", bos=False, eos=False)
        assert alone == pytest.approx(model.logprob("ink"), abs=1e-4)
    assert Decoder(lm=str(path), dict=str(write("d", "ink IH NG K\n")), loglevel="FATAL").get_lm()
    arcs = kaldilm.arpa2fst(str(path), disambig_symbol="#0").splitlines()
    assert len(arcs) >= sum(model.counts)


def test_an_added_sentence_end_leaves_the_model_normalised(write, tmp_path):
    assert worst_mass_error(table_of(read_model(write("m", FAULTS["no </s>"])), tmp_path)) < 1e-4


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ARPA[:-30], "line 16: the file is truncated"),
        (ARPA.replace("-0.3\tink café", "-0.3\tink"), "line 14: expected"),
        (ARPA.replace("-0.4", "nan"), "line 9: expected"),
        (ARPA.replace("\\2-grams", "\\7-grams"), "line 12: unexpected section"),
        ("qARPA 3 256 256 256\n\n" + ARPA, "qARPA"),
        (b"mmap lm http://kheafield.com/code format version 5\n\0\0", "KenLM binary"),
        ("just some sentences\n", "not a language model"),
        ("", "empty"),
    ],
    ids=range(8),
)
def test_unreadable_models_are_refused_by_name_or_line(write, content, cause):
    with pytest.raises(NgraftError, match=rf"bad\.arpa.*{cause}"):
        read_model(write("bad.arpa", content))


def test_the_old_sphinx_format_is_read(write):
    model = read_model(write("m.DMP", dmp()))
    assert model.logprob("</s>", ["<s>", "ink"]) == -0.0625
    assert model.logprob("ink", ["<s>", "ink"]) == -0.5 - 0.125 - 0.25


def test_pocketsphinxs_own_model_is_read_despite_its_header():
    model, peer = read_model("pocketsphinx:en-us"), Decoder(loglevel="FATAL")
    assert model.counts == [72547, 2051541, 1669625]
    for ngram in (["of", "the", "world"], ["purple", "ink", "sings"]):
        wanted = peer.logmath.log_to_log10(peer.get_lm().prob(ngram[::-1]))
        assert model.logprob(ngram[-1], ngram[:-1]) == pytest.approx(wanted, abs=1e-3)


@settings(max_examples=500)
@given(st.sampled_from(["arpa", "dmp", "trie"]), st.data())
def test_damaged_files_are_read_or_refused(write, tmp_path, trie, kind, data):
    content = bytearray({"arpa": ARPA.encode(), "dmp": dmp(), "trie": trie}[kind])
    places = st.integers(0, 60) | st.integers(-min(len(content), 8000), -1)
    patches = st.binary(max_size=4) | st.sampled_from([b"\xff\xff\xff\x7f", b"\n", b"\\", b"\0"])
    for place, patch in data.draw(st.lists(st.tuples(places, patches), min_size=1, max_size=3)):
        start = place % len(content)
        content[start : start + (len(patch) or 9)] = patch
    try:
        model = read_model(write("fuzzed", bytes(content)))
    except NgraftError as error:
        assert "fuzzed" in str(error)
    else:
        write_model(model, tmp_path / "again.arpa")
        assert read_model(tmp_path / "again.arpa").words == model.words


def test_a_failed_write_leaves_the_old_file(write, tmp_path, monkeypatch):
    def fill_the_disk(_model, stream):
        stream.write(b"half")
        raise OSError(28, "No space left on device")

    path = write("m.arpa", "old")
    monkeypatch.setattr("ngraft.lm.io.formats.write_arpa", fill_the_disk)
    with pytest.raises(NgraftError, match="No space left"):
        write_model(train(["a b"]), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_kenlm_loads_a_model_whose_file_lacked_most_suffixes(write, tmp_path):
    sections = [
        ["-1 </s>", "-99 <s> -0.5", "-0.5 a -0.2", "-0.6 b -0.3", "-0.7 c -0.1"],
        ["-0.3 <s> a -0.4"],
        ["-0.2 <s> a b -0.1"],
        ["-0.1 <s> a b c"],
    ]
    counts = "".join(f"ngram {n}={len(lines)}\n" for n, lines in enumerate(sections, 1))
    body = "".join(
        f"\\{n}-grams:\n" + "\n".join(lines) + "\n" for n, lines in enumerate(sections, 1)
    )
    model = read_model(write("in.arpa", f"\\data\\\n{counts}{body}\\end\\\n"))
    write_model(model, tmp_path / "out.arpa")
    peer = kenlm.Model(str(tmp_path / "out.arpa"))
    assert peer.score("a b c") == pytest.approx(-0.3 - 0.2 - 0.1 - 0.1 - 1)
    assert peer.score("c a b c") == pytest.approx(
        -0.5 - 0.7 - 0.1 - 0.5 - 0.2 - 0.6 - 0.3 - 0.7 - 0.1 - 1
    )


def test_a_model_does_not_overwrite_its_own_text(write):
    text = write("a.txt", "some words\n")
    assert "would overwrite an input" in ngraft("train", text, "-o", text, fails=True).stderr
    assert text.read_text() == "some words\n"
