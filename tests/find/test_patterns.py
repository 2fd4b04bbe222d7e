import itertools
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ngraft import NgraftError
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.tools.find.patterns import END
from ngraft.tools.find.queries import keyword_ids, parse_query

TEXTS = ["".join(letters) for n in range(6) for letters in itertools.product("ab ", repeat=n)]
REPEATS = st.sampled_from(["?", "*", "+", "{2}", "{1,2}", "{2,}", "{,2}", "{0,}"])
regexes = st.recursive(
    st.sampled_from(["a", "b", " ", ".", "[ab]", "[^a]", "[a-c ]", r"\w", r"\s", r"\S"]),
    lambda inner: (
        st.builds("{}{}".format, inner, inner)
        | st.builds("({}|{})".format, inner, inner | st.just(""))
        | st.builds("(?:{}){}".format, inner, REPEATS)
    ),
    max_leaves=6,
)


def pattern(text, regex=True, language="en"):
    return parse_query(text, Normalizer(language), regex).pattern


def matches(automaton, text):
    return bool(automaton.walk(automaton.start, text) & END)


@settings(max_examples=200)
@given(regexes)
def test_a_pattern_matches_what_pythons_re_matches(regex):
    ours, theirs = pattern(f"(?:{regex})"), re.compile(regex)
    assert [t for t in TEXTS if matches(ours, t)] == [t for t in TEXTS if theirs.fullmatch(t)]


@settings(max_examples=200)
@given(st.text(r"ab()[]{}|?*+\^$.,-1 ", max_size=12))
def test_any_text_is_a_pattern_or_is_refused(text):
    try:
        assert pattern(text).start
    except NgraftError as error:
        assert repr(text) in str(error) or repr(text.strip()) in str(error)


@pytest.mark.parametrize(
    ("regex", "cause"),
    [
        ("^go", "anchors"),
        ("go(?=ing)", "look-arounds"),
        (r"(a)\1", r"\1 is not supported"),
        (r"room \d+", "numbers in words"),
        ("a+?", "lazy"),
        ("(go", "ends too early"),
        ("go)", "closes nothing"),
        ("a{3,2}", "no range"),
        ("[z-a]", "no range"),
        ("((a{100}){100}){100}", "5,000 letters"),
        ("(" * 60 + "a" + ")" * 60, "deeper than 50"),
        ("()", "has no words"),
    ],
)
def test_what_is_not_supported_is_named(regex, cause):
    with pytest.raises(NgraftError, match=re.escape(cause)):
        pattern(regex)


def test_a_keyword_is_normalised_and_never_a_pattern():
    assert matches(pattern("12 Pages (A+)", regex=False), "twelve pages a plus")
    assert matches(pattern(r"\bIRMAK\b", language="tr"), "ırmak")


def test_the_words_that_a_pattern_spells_need_no_lexicon():
    spelling = pattern("(kube(ctl|let)s?|colou?r|[a-z]+th) now")
    assert set(spelling.spelt_words(spelling.start)) == {
        *("kubectl", "kubectls", "kubelet", "kubelets", "color", "colour")
    }


def test_lists_as_people_save_them(write):
    listed = write("k.txt", "- Paper jam\r\n\r\nrollers, ink\r\n".encode("utf-16"))
    assert keyword_ids(listed, "en") == {
        "Paper jam": "KW-0001",
        "rollers": "KW-0002",
        "ink": "KW-0003",
    }
    nist = write("k.xml", '<kwlist><kw kwid="T-7"><kwtext>paper jam</kwtext></kw></kwlist>')
    assert keyword_ids(nist, "en") == {"paper jam": "T-7"}
