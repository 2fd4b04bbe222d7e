import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.commands import ngraft
from support.documents import xlsx
from support.world import small_lexicon

from ngraft import NgraftError, Pronouncer, read_lexicon, write_lexicon
from ngraft.speech.lexicon.lexicon import Lexicon
from ngraft.speech.lexicon.pronounce import check_phones
from ngraft.text.formats.tsv import write_table

READ = {"read": {("R", "IY", "D"): 1.0, ("R", "EH", "D"): 1.0}, "ink\xa0tray": {("IH",): 1.0}}
phones = st.lists(st.sampled_from(["AH", "k_B", "tʃ"]), min_size=1, max_size=4).map(tuple)
variants = st.dictionaries(phones, st.sampled_from([1.0, 0.25]), min_size=1)


@pytest.mark.parametrize(
    "content",
    [
        ";; note\nread R IY D\nread(2) R EH D\nink\xa0tray IH\n",
        "\ufeffread\tR IY D\r\n\r\nread\tR EH D \r\nink\xa0tray\tIH\r\n<s> SIL\r\n",
        "read 1.0 R IY D\nread 1 R EH D\nink\xa0tray 1.0 IH\n".encode("utf-16"),
        "word\tcount\tpronunciation\tsource\nread\t1\tR IY D\tg2p\nread\t1\tR EH D\tg2p\n"
        "字\t1\t\tnone\nink\xa0tray\t1\tIH\tuser\n",
        'Word;Count;Pronunciation\r\nread;7;"R IY D"\r\nread;7;R EH D\r\n;;\r\nink\xa0tray;1;IH',
    ],
    ids=["sphinx", "kaldi", "with probabilities", "new_words.tsv", "saved by a spreadsheet"],
)
def test_every_format_reads_alike(write, content):
    assert read_lexicon(write("l", content)).entries == READ


@given(st.dictionaries(st.text("abž字'", min_size=1), variants, min_size=1))
def test_lexicons_round_trip(tmp_path, entries):
    for form in ("sphinx", "kaldi", "kaldi-probabilities"):
        write_lexicon(Lexicon(entries), tmp_path / "l", form)
        again = read_lexicon(tmp_path / "l").entries
        assert {w: list(v) for w, v in again.items()} == {w: list(v) for w, v in entries.items()}
    assert again == entries


def test_phones_that_look_like_formulas_come_back_from_new_words(tmp_path):
    rows = [["ago", 1, "@ g oU"], ["go", 1, '"g oU']]
    write_table(pd.DataFrame(rows, columns=["word", "count", "pronunciation"]), tmp_path / "t")
    assert list(read_lexicon(tmp_path / "t").lines()) == ["ago @ g oU", 'go "g oU']


def test_a_word_without_phones_is_named(write):
    with pytest.raises(NgraftError, match="line 2: 'ink' has no phones"):
        read_lexicon(write("l", "a AH\nink\n"))


def test_any_language_and_phone_set_is_learnt_once(tmp_path):
    sounds = {"ch": ("x",), "x": ("k", "s"), "š": ("ʃ",), "l": ("l",), "c": ("ts",), "h": ("ɦ",)}
    syllables = {letters + v: (*phones, v) for letters, phones in sounds.items() for v in "aou"}
    words = {a + b: {x + y: 1.0} for a, x in syllables.items() for b, y in syllables.items()}
    for _ in range(2):
        [found] = Pronouncer(Lexicon(words), "cs", cache=tmp_path).pronounce(["Chaxušocu"])[
            "Chaxušocu"
        ]
        assert " ".join(found.phones) == "x a k s u ʃ o ts u"
    assert len(list(tmp_path.rglob("*.model"))) == 1


def test_acronyms_are_also_spelled_and_own_entries_win():
    own = Lexicon({"Printer": {("P", "ER"): 1.0}})
    found = Pronouncer(small_lexicon(), own=own).pronounce(["xml", "nasda", "printer"], {"nasda"})
    assert (" ".join(found["xml"][0].phones), found["xml"][0].source) == (
        "EH K S EH M EH L",
        "spelled",
    )
    assert [p.source for p in found["nasda"]] == ["g2p", "spelled"]
    assert [p.phones for p in found["printer"]] == [("P", "ER")]


def test_words_that_cannot_be_said_are_reported_and_the_rest_go_on(write, tmp_path):
    write_lexicon(small_lexicon(), tmp_path / "l")
    done = ngraft(
        "g2p", "--lexicon", tmp_path / "l", write("w", "\ufeffß\r\n@\r\nkubectl\r\n'\r\n")
    )
    [(word, *sounds)] = map(str.split, done.stdout.splitlines())
    assert word == "kubectl"
    assert len(sounds) >= 5
    assert set(sounds) <= small_lexicon().phones()
    assert "for ß" in done.stderr
    assert "for @" in done.stderr


def test_an_own_entry_with_a_strange_phone_is_refused():
    with pytest.raises(NgraftError, match="mine: 'ink' has the phone 'IH1'"):
        check_phones(Lexicon({"ink": {("IH1", "K"): 1.0}}), small_lexicon(), "mine")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("l.dict", "ink\t0.5\t0.1\t1.0\t1.2\tIH NG K\nink jet\tIH NG K JH EH T\n"),
        (
            "l.csv",
            "My words;;\n;;\nWord;Pronunciation;Note\nink;IH NG K;\n;;\nink jet;IH NG K JH EH "
            "T;new\n",
        ),
        ("l.csv", '"ink","IH NG K"\r\n"ink jet","IH NG K JH EH T"\r\n'),
        ("l.txt", "word\tphones\nink\tIH NG K\nink jet\tIH NG K JH EH T\n".encode("utf-16")),
        (
            "l.xlsx",
            xlsx(["word", "pronunciation"], ["ink", "IH NG K"], ["ink jet", "IH NG K JH EH T"]),
        ),
    ],
    ids=range(5),
)
def test_columns_phrases_and_tables_give_the_same_lexicon(write, name, content):
    assert list(read_lexicon(write(name, content)).lines()) == [
        "ink IH NG K",
        "ink_jet IH NG K JH EH T",
    ]


def test_odd_phones_are_reported_with_their_line(write, caplog):
    read_lexicon("pocketsphinx:en-us")
    assert not caplog.text
    read_lexicon(write("l.dict", "ink IH NG K\njet JH EH T\nnew york N UW Y AO R K\n"))
    assert "l.dict, line 3: 'york' in 'new'" in caplog.text
