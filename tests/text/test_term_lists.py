"""Reading a glossary in the forms that people keep one in."""

import json
import logging

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.commands import ngraft

from ngraft import NgraftError
from ngraft.text.glossary import entries_in_field, entries_of, read_glossary
from ngraft.text.term_lists.entry import MAX_TERMS, Entry, merged

TABLE = [Entry("Qorvex", ("korvex", "core vex"), 2.5), Entry("Žluťák"), Entry("C++")]
CSV = 'term,sounds_like,weight\nQorvex,"korvex, core vex",2.5\nŽluťák,,\nC++,,1\n'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", CSV),
        ("a.txt", CSV),
        ("a.csv", CSV.replace("\n", "\r\n\r\n").encode("utf-16")),
        ("a.csv", CSV.replace("\n", "\r").encode("utf-8-sig")),
        (
            "a.csv",
            "Our names;;\nWeight;Term;Sounds Like\n2,5;Qorvex;korvex|core vex\n;Žluťák\n;C++",
        ),
        ("a.tsv", "term\tspoken\tboost\nQorvex\tkorvex\t2.5\nŽluťák\nQorvex\tcore vex\t2.5\nC++"),
        (
            "a.json",
            json.dumps(
                [
                    {"term": "Qorvex", "sounds_like": ["korvex", "core vex"], "weight": 2.5},
                    {"term": "Žluťák"},
                    {"term": "C++"},
                ]
            ),
        ),
        (
            "a.md",
            "| Term | Sounds like | Weight |\n|---|:--|--:|\n| Qorvex | korvex; core vex | 2.5 |\n"
            "| Žluťák | | |\n| C++ | | |\n",
        ),
    ],
)
def test_a_table_in_any_form(write, name, content):
    assert read_glossary(write(name, content)) == TABLE


def test_a_spreadsheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["term", "sounds_like", "weight"], ["Qorvex", "korvex;core vex", 2.5], ["Žluťák"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_glossary(tmp_path / "a.xlsx") == TABLE[:2]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("warfarin :2.5\nheart block:3\nECG", {"warfarin": 2.5, "heart block": 3, "ECG": 1}),
        ("warfarin\t2.5\nheart block\t3", {"warfarin": 2.5, "heart block": 3}),
        ("阿里巴巴 20\n魔搭 10\n通义 5", {"阿里巴巴": 20, "魔搭": 10, "通义": 5}),
        ("Python 3.11\nJohn 3:16\nK9s2", {"Python 3.11": 1, "John 3:16": 1, "K9s2": 1}),
        ("Win 7\nWin 10\nWin 11", {"Win 7": 1, "Win 10": 1, "Win 11": 1}),
        (
            "# ours\n- .NET\n- C#\n#42 rule\nAcme, Inc.",
            {".NET": 1, "C#": 1, "#42 rule": 1, "Acme, Inc.": 1},
        ),
        ("Windows 11\nPixel 8\nLlama 3.1", {"Windows 11": 1, "Pixel 8": 1, "Llama 3.1": 1}),
        ("term\nQorvex 11\nNymbl 8\nPhlo 3", {"Qorvex 11": 1, "Nymbl 8": 1, "Phlo 3": 1}),
        ("- **Qorvex**\n- `kubectl`", {"Qorvex": 1, "kubectl": 1}),
        ("Ada, Bo Li, Cy", {"Ada": 1, "Bo Li": 1, "Cy": 1}),
        ("u1 probe\nu2 probe", {"u1 probe": 1, "u2 probe": 1}),
    ],
)
def test_a_term_a_line(write, content, expected):
    assert {e.term: e.weight for e in read_glossary(write("a.txt", content))} == expected


@given(
    st.lists(st.from_regex(r"[A-Z][a-z]{6,9}( [A-Z]\d)?", fullmatch=True), min_size=1, unique=True)
)
def test_a_list_is_read_back_whole(tmp_path, terms):
    (path := tmp_path / "a.txt").write_text("\n".join(terms))
    assert read_glossary(path) == entries_of(terms) == list(map(Entry, terms))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("term,weight\nPhlo,high", "'Phlo' has the weight 'high'"),
        ("term,weight\nPhlo,-1", "from 0 to"),
        ("Phlo\tflow\nNymbl\tnimble", "no header"),
        ("Qorvex\nPhlo,flow,2", "no header"),
        ('{"Qorvex": ["korvex"]}', "header term, sounds_like"),
        ("\n\n", "no terms"),
        ("word " * 30, "over 100 characters"),
        ("\n".join(f"t{n}" for n in range(MAX_TERMS + 1)), "over 20,000 terms"),
    ],
    ids=range(8),
)
def test_a_bad_list_is_refused_with_its_cause(write, content, cause):
    with pytest.raises(NgraftError, match=f"a.txt: .*{cause}"):
        read_glossary(write("a.txt", content))


@pytest.mark.parametrize(
    "content", ["sounds_like\nkorvex", "spoken,weight\nkorvex,2", "id,sounds_like\n1,korvex"]
)
def test_sounds_are_never_taken_for_the_terms(write, content):
    with pytest.raises(NgraftError, match="no column of terms"):
        read_glossary(write("a.csv", content))


def test_what_is_left_out_is_counted(write, caplog):
    with caplog.at_level(logging.WARNING):
        entries = read_glossary(write("a.csv", "term,sounds_like,weight\nAda,,\n,bo,\nCy,,0\n"))
    assert entries == [Entry("Ada")]
    assert "left out 2 entries" in caplog.text


def test_a_hotword_files_weights_are_not_words_of_a_seed(write):
    path = write("hot.txt", "warfarin :2.5\natrial fibrillation :3.0\n.NET :1.5\n")
    assert ngraft("normalize", path).stdout == "warfarin\natrial fibrillation\ndot net\n"


def test_control_characters_are_no_part_of_a_term():
    terms = ["Qor\x07vex\x9b", "\x1b[1mAcme\x1b[0m\u202e\tPress", "می\u200cرود"]
    assert [entry.term for entry in entries_of(terms)] == ["Qorvex", "Acme Press", "می\u200cرود"]


QORVEX = [Entry("Qorvex", ("core vex",)), Entry("Lumiq", ("loomick",))]
NAMES = [Entry("Qorvex"), Entry("Lumiq")]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.csv", "word,replacement\ncore vex,Qorvex\nloomick,Lumiq", QORVEX),
        ("a.csv", "Correct;Wrong\nQorvex;core vex\nLumiq;loomick", QORVEX),
        ("a.tsv", "from\tto\ncore vex\tQorvex\nloomick\tLumiq", QORVEX),
        ("a.txt", "core vex -> Qorvex\n'loomick' => 'Lumiq'", QORVEX),
        ("a.txt", "core vex → Qorvex\nLumiq <- loomick", QORVEX),
        ("a.txt", "core vex=Qorvex\nloomick=Lumiq", QORVEX),
        ("a.txt", "Qorvex = core vex\nLumiq = loomick", QORVEX),
        ("a.txt", "@Version=Plato-UTF8\r\nQorvex\\\\core vex\r\nLumiq\\loomick", QORVEX),
        ("a.json", '{"core vex": "Qorvex", "loomick": "Lumiq"}', QORVEX),
        (
            "a.txt",
            "Phrase\tSoundsLike\tIPA\tDisplayAs\ncore-vex\t\t\tQorvex\nLumiq\tloomick\t\t",
            QORVEX,
        ),
        ("a.dic", "3\nQorvex/SM\nLumiq/M\tpo:noun\n*Corvex", NAMES),
        ("a.json", '{"language": "en", "terms": ["Qorvex", "Lumiq"]}', NAMES),
        ("a.txt", '["Qorvex", "Lumiq"]', NAMES),
        ("a.txt", '"Qorvex", “Lumiq”', NAMES),
        (
            "a.txt",
            "node:18\npython:3.11\nTCP/IP",
            [*map(Entry, ["node:18", "python:3.11", "TCP/IP"])],
        ),
        ("a.csv", "term\nStar Wars: A (new) hope", [Entry("Star Wars: A (new) hope")]),
    ],
)
def test_other_programs_lists_are_read_in_files_and_fields(write, name, content, expected):
    assert read_glossary(write(name, content)) == expected
    if name != "a.csv" or "," in content:
        assert merged(entries_in_field(content, "hotwords"), "") == expected


@pytest.mark.parametrize(
    "line",
    [
        "Phlo | flow",
        "Phlo: our tool",
        "Phlo - our tool",
        "Phlo (flow)",
        "Phlo, flow",
        "a -> b -> c",
    ],
)
def test_a_line_with_unclear_structure_is_refused_with_its_number(write, line):
    with pytest.raises(NgraftError, match=r"a.txt: line 3, .* Give a term a line"):
        read_glossary(write("a.txt", f"Qorvex\n\n{line}\nLumiq"))


def test_a_definition_is_no_sound(write):
    with pytest.raises(NgraftError, match="seems to explain 'VPN'"):
        read_glossary(write("a.txt", "VPN = virtual private network"))
