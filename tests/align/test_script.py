from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngraft import NgraftError
from ngraft.speech.hmm.alignment_model import load_alignment_model
from ngraft.tools.align.anchors import find_anchors, longest_chain
from ngraft.tools.align.letter_rules import LetterRules, shipped_rules
from ngraft.tools.align.script import parse_script, read_script


def printed(script):
    return [(token.word, script.printed(token)) for token in script.tokens]


def test_words_point_at_their_printed_characters():
    assert printed(parse_script("“In 1465,” _Faust’s_ wood-cuts[1] & $5.", "en")) == [
        ("in", "In"),
        *((word, "1465") for word in ("fourteen", "sixty", "five")),
        ("faust's", "Faust’s"),
        ("wood", "wood"),
        ("cuts", "cuts"),
        ("and", "&"),
        ("five", "$5"),
        ("dollars", "$5"),
    ]


def test_wrapped_prose_runs_on_and_verse_does_not():
    prose = (
        "The printer sets the type by hand and\nthen covers it with ink. He takes the\nsheet out."
    )
    verse = (
        "From fairest creatures we desire increase,\nThat thereby beauty's rose might never die."
    )
    for text, second in ((prose, "He takes"), (verse, "That thereby")):
        script = parse_script(text, "en")
        assert [start for start, _ in script.sentences] == [0, text.index(second)]


@given(
    st.text("ab 1.,\n\t’-$é电\xa0[]", min_size=1).filter(str.strip),
    st.sampled_from(["en", "cs", "zh"]),
)
def test_the_spans_of_any_text_are_in_order_and_inside_their_sentences(text, language):
    script = parse_script(text, language)
    for token in script.tokens:
        start, stop = script.sentences[token.sentence]
        assert start <= token.first < token.stop <= stop <= len(text)
    assert all(a.stop <= b.first or a[1:] == b[1:] for a, b in pairwise(script.tokens))


def test_a_text_as_people_save_it_reads_the_same(write):
    text = "Žlutý kůň.\nÚpěl ďábelské ódy.\n"
    for saved in (
        text.encode("utf-16"),
        text.replace("\n", "\r\n").encode("utf-8-sig"),
        text.encode("cp1250"),
    ):
        assert read_script(write("t.txt", saved), "cs") == parse_script(text, "cs")
    with pytest.raises(NgraftError, match=r"t\.txt: it has no words"):
        read_script(write("t.txt", "* * *"), "cs")


@given(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=8))
def test_the_chain_is_the_longest_that_rises(pairs):
    def rises(chain):
        return all(a < c and b < d for (a, b), (c, d) in pairwise(chain))

    chain = longest_chain(list(pairs))
    assert rises(chain)
    assert set(chain) <= pairs
    assert not any(map(rises, combinations(sorted(pairs), len(chain) + 1)))


def test_a_refrain_anchors_at_its_own_place_and_a_chance_phrase_not_at_all():
    text = ["p", "q", "r", "a", "b", "c", "d", "e", "f", "g", "h", "a", "b", "c", "d"]
    anchors = find_anchors(["p", "q", "r", "x", "e", "f", "g", "h", "a", "b", "c", "d"], text)
    assert anchors == [(n, n + 3) for n in range(5, 11)]


def test_a_phrase_that_could_be_in_two_places_is_no_anchor():
    assert (
        find_anchors(["a", "b", "c", "d"], ["a", "b", "c", "d", "x", "y", "a", "b", "c", "d"]) == []
    )


def test_letter_rules_take_the_longest_match(write):
    phones = load_alignment_model().acoustics.phones
    shipped = {code: LetterRules(path, code, phones) for code, path in shipped_rules().items()}
    assert shipped["pl"].say("szczęście") == [("SH", "CH", "EH", "N", "SH", "CH", "EH")]
    assert shipped["es"].say("hoy") == [("OW", "IY")]
    assert shipped["es"].say("más") == shipped["es"].say("mas")
    assert shipped["es"].say("да") == []
    with pytest.raises(NgraftError, match=r"r\.txt, line 2: .* no phone 'XX'"):
        LetterRules(write("r.txt", "a aa\nb XX"), "pl", phones)
