"""The compiled word tables, against Python's own splitting."""

import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ngraft import mix, prune, read_model, train, write_model
from ngraft.corpus.vocabulary import count_by_word
from ngraft.lm.score import OTHER_SPACE, Text
from ngraft.lm.word_table import USUAL_WORDS
from ngraft.util.files import stored_blocks, write_lines

WORDS = st.text("ab\x01\x00é語", min_size=1, max_size=20)


@given(st.lists(st.lists(WORDS, max_size=6), max_size=8))
def test_words_are_counted_as_python_splits_them(lines):
    expected = Counter(word for line in lines for word in line)
    assert [*count_by_word(map(" ".join, lines)).items()] == [*expected.items()]


def test_a_block_may_hold_more_words_than_the_usual_table():
    words = [f"{number:x}" for number in range(2 * USUAL_WORDS)]
    assert count_by_word([" ".join(words * 2)]) == dict.fromkeys(words, 2)


@given(st.lists(st.lists(st.sampled_from([*"ab \t\n\xa0\ud800", " <s> ", " </s> "])).map("".join)))
def test_a_text_is_its_lines_words_each_with_an_end(lines):
    words = ([word for word in line.split() if word not in ("<s>", "</s>")] for line in lines)
    text = Text(lines)
    assert [text.vocabulary[n] for n in text.targets] == [
        w for s in words if s for w in [*s, "</s>"]
    ]


def test_a_long_text_scores_as_its_lines_do():
    model = train(["a b c", "b c a d"])
    lines = [" ".join(random.Random(n).choices("abcde", k=n % 5)) for n in range(7000)]
    expected = [
        model.logprob(word, ["<s>", *("<unk>" if w == "e" else w for w in line.split()[:place])])
        for line in filter(None, lines[-50:])
        for place, word in enumerate([*line.split(), "</s>"])
    ]
    text = Text(lines)
    assert len(logp := text.logp(model)) == len(text.targets) == len(text.sentence)
    assert logp[-len(expected) :].tolist() == pytest.approx(expected)


def test_every_space_of_unicode_parts_words():
    spaces = {chr(code) for code in range(0x110000) if chr(code).isspace()}
    assert {space for space in spaces if not OTHER_SPACE.match(space)} == set(" \t\r")


@pytest.mark.parametrize("wanted", [0, 1, 29_999, 30_000, 40_000])
def test_blocks_hold_just_the_first_lines(tmp_path, wanted):
    write_lines(path := tmp_path / "text", lines := [f"{n} {'é' * 30}" for n in range(30_000)])
    read = [line for block in stored_blocks(path, wanted) for line in block.split("\n")]
    assert read == lines[:wanted]


def test_models_larger_than_a_slice_mix_prune_and_survive_a_file(tmp_path):
    chance, words = random.Random(0), [f"w{number}" for number in range(600)]
    first, second = (
        train([" ".join(chance.choices(words, k=12)) for _ in range(9000)]) for _ in range(2)
    )
    mixed = mix([first, second], [0.3, 0.7])
    rows = mixed.rows(3)
    expected = 0.3 * 10 ** first.score(rows) + 0.7 * 10 ** second.score(rows)
    np.testing.assert_allclose(10 ** mixed.score(rows), expected, rtol=1e-4)
    write_model(prune(mixed, max_ngrams=200_000), tmp_path / "pruned.arpa")
    pruned = read_model(tmp_path / "pruned.arpa")
    assert sum(pruned.counts) == 200_000 < sum(mixed.counts)
    for history in rows[::997, :2]:
        following = np.array([[*history, word] for word in range(len(pruned.words))], np.int32)
        assert (10 ** pruned.score(following)).sum() == pytest.approx(1, abs=1e-4)
