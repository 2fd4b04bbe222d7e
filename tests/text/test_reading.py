import gzip
import unicodedata
from collections import Counter

import pytest
from click.testing import CliRunner
from support.documents import docx, pdf

from ngraft.cli import ngraft as cli
from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.encoding.decoding import read_text
from ngraft.text.formats.detection import read_text_file
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.passages import read_sentences, read_source

CZECH = "Příliš žluťoučký kůň úpěl ďábelské ódy.\nŠťastný člověk se směje.\n"
CHINESE = "打开电子表格并选择单元格。\n然后保存这个文件。\n"
SPOKEN = ["the press is cleaned every day", "the ink dries slowly"]


@pytest.mark.parametrize(
    ("language", "text", "encoding"),
    [
        *(("cs", CZECH, e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("cs", CZECH, "cp1250"),
        ("cs", "Tiskárna už netiskne, protože má zaseknutý papír. Šest lidí čeká.\n", "iso8859_2"),
        ("en", "It doesn’t cost £5.\n", "cp1252"),
        *(("zh", CHINESE, e) for e in ("gbk", "utf-16", "utf-16-le", "utf-16-be")),
        ("zh", "打開電子表格並選擇儲存格。\n", "big5"),
        *(("ru", "Открой таблицу и выбери ячейку.\n", e) for e in ("cp1251", "koi8_r")),
        ("en", "The café’s “naïve” menu.\n", "cp1252"),
        ("hi", "किताब पढ़ो और लिखो\n", "utf-16-le"),
    ],
)
def test_any_encoding_reads_like_clean_utf8(write, language, text, encoding):
    path = write("a.txt", text.replace("\n", "\r\n").encode(encoding))
    assert read_text(path, language) == unicodedata.normalize("NFC", text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1250"])
def test_a_long_file_whose_accents_come_late_reads_whole(write, encoding):
    text = "plain words\n" * 5000 + CZECH * 2000
    assert read_text(write("a.txt", text.replace("\n", "\r\n").encode(encoding)), "cs") == text


def test_a_guess_is_shown_and_plain_ascii_is_none(write, caplog):
    read_text(write("a.txt", "plain words\n" * 999), "en")
    assert not caplog.text
    read_text(write("a.txt", CZECH.encode("cp1250")), "cs")
    assert "read as cp1250" in caplog.text


@pytest.mark.parametrize("encoding", ["cp852", "iso8859_2", "mac_latin2", "utf-16-be"])
@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("a.txt", "{}"),
        ("a.csv", "id,text\n1,{}"),
        ("a.html", "<html><meta charset=koi8-r><p>{}</p>"),
        ("a.eml", "From: a@b.org\nContent-Type: text/plain; charset=koi8-r\n\n{}"),
    ],
)
def test_a_named_encoding_overrules_detection_and_labels(write, caplog, name, pattern, encoding):
    path = write(name, pattern.format("Žlutý kůň.").encode(encoding))
    assert read_text_file(path, "en", TextFormat(encoding=encoding)).lines == ["Žlutý kůň."]
    assert not caplog.text


def test_commands_take_an_encoding(write, tmp_path):
    write("a.txt", "žlutý kůň\n".encode("cp852"))
    write("b.txt", "žlutý kůň\n")

    def run(*arguments):
        done = CliRunner().invoke(cli, [*map(str, arguments), "--encoding", "cp852"])
        assert done.exit_code == 0, done.exception
        return done.stdout

    old, new, model = (tmp_path / name for name in ("a.txt", "b.txt", "m.arpa"))
    assert run("normalize", old) == run("extract", old) == "žlutý kůň\n"
    assert "WER 0.00" in run("wer", old, new, "--terms", old, "--hypothesis-encoding", "utf-8")
    run("train", old, "-o", model)
    assert "OOV 0.00" in run("ppl", model, old)
    run("convert", write("old.arpa", model.read_text().encode("cp852")), "-o", model)
    assert "kůň" in model.read_text()


@pytest.mark.parametrize("encoding", ["cp9999", "base64", "utf-8", "utf-32"])
def test_a_wrong_encoding_is_named(write, encoding):
    with pytest.raises(NgraftError, match=f"(?i)a.txt.*{encoding}"):
        read_text(write("a.txt", CZECH.encode("cp1250")), encoding=encoding)


def test_colour_codes_of_saved_terminal_output_are_no_text(write):
    assert read_text(write("a", "u1 \x1b[1;32mpaper\x1b[0m\x1b[K jam\n")) == "u1 paper jam\n"


def test_decomposed_and_compressed_text_reads_the_same(write):
    assert (
        read_text(write("a", gzip.compress(unicodedata.normalize("NFD", CZECH).encode()))) == CZECH
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)) * 4, "binary"),
        (b"caf\xc3\xa9 K AE F EY\0\nprinter P R IH N T ER\n", "binary"),
        (b"\\data\\\nngram 1=3\n", "ARPA"),
        (b"Trie Language Model\x03", "Sphinx binary"),
        (gzip.compress(b"some text" * 99, mtime=0)[:-9], "truncated"),
        (CZECH.encode() * 3 + b"\xe8", "line 7"),
    ],
)
def test_bad_files_are_named_with_their_cause(write, content, cause):
    with pytest.raises(NgraftError, match=rf"bad\.txt.*{cause}"):
        read_text(write("bad.txt", content))


def test_a_compression_bomb_is_refused(write):
    with pytest.raises(NgraftError, match="limit of 1 MB"):
        read_text(write("a.gz", gzip.compress(b"a" * (3 << 20))), limit=1 << 20)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "The press is cleaned every day. The ink dries slowly.\n"),
        ("a.txt", "The press is cleaned every day. The ink\ndries slowly.\n"),
        ("a.txt", "THE PRESS IS CLEANED EVERY DAY\n\n\nTHE INK  DRIES SLOWLY \n"),
        ("text", "u-1 the press is cleaned every day\nu-2 the ink [noise] dries slowly\n"),
        ("a.trn", "the press is cleaned every day (u1)\nthe ink dries slowly (u2)\n"),
        (
            "a.stm",
            ";; note\nr 1 s 0 1.5 <o,f0> the press is cleaned every day\n"
            "r 1 s 2 3 IGNORE_TIME_SEGMENT_IN_SCORING\nr 1 s 3 4 the ink { dries / dry } slowly\n",
        ),
        (
            "stt.phxstm",
            "a\t1\ts\t0\t3\t<a.wav>\tthe <hes> press is cleaned every day <sil>\n"
            "a\t1\ts\t3\t4\t<a.wav>\t\na\t1\ts\t4\t6\t<b.wav>\tthe [ink] dries <unk> slowly\n",
        ),
        (
            "a.srt",
            "1\r\n00:00:01,000 --> 00:00:02,000\r\n<i>The press is</i>\r\n\r\n2\r\n"
            "00:00:02,000 --> 00:00:04,000\r\ncleaned every day.\r\n- The ink dries slowly.\r\n",
        ),
        (
            "a.vtt",
            "WEBVTT\n\nNOTE not speech\n\nfirst\n00:01.000 --> 00:02.000 line:0\n"
            "<v Ann>The press is cleaned every day.\n\nNOTE nor this\n\n"
            "00:03.000 --> 00:04.000\n[Music] The ink dries slowly.\n",
        ),
        ("a.html", "<nav>Home</nav><p>The press is cleaned every day.<p>The ink dries slowly."),
        ("a.pdf", pdf("The press is cleaned every day. The ink", "dries slowly.")),
        ("a.docx", docx("The press is cleaned every day.", "The ink dries slowly.")),
    ],
)
def test_every_kind_of_seed_gives_the_same_sentences(write, name, content):
    assert read_sentences(write(name, content), Normalizer("en")) == SPOKEN


def test_a_folder_is_read_in_order_without_its_other_files(write, tmp_path):
    write("seed/b/2.docx", docx("The ink dries slowly."))
    write("seed/1.txt", "The press is cleaned every day.")
    write("seed/logo.png", b"\x89PNG\0")
    assert read_sentences(tmp_path / "seed", Normalizer("en")) == SPOKEN


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("k.txt", "Movable type\n- ink\nU_ V_ light\n"),
        ("k.txt", "movable type, ink\nu v light\n"),
        ("kws.phxstm", "movable type\n[ink]\nu_ v_ light\n"),
    ],
)
def test_keyword_lists_are_recognised(write, name, content):
    [passage] = read_source(write(name, content), "en")
    assert passage.kind == "keywords"
    assert passage.sentences(Normalizer("en"), Counter()) == ["movable type", "ink", "u v light"]
