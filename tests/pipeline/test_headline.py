"""The sentence that opens a report."""

import pytest

from ngraft.report.headline import headline

NOTHING = {"audio": {}, "text": {}, "dev": None}


def audio(before, after, significant):
    test = {"change": after - before, "significant": significant}
    return {"base": {"wer": before, "words": 1200}, "adapted": {"wer": after, "against_base": test}}


@pytest.mark.parametrize(
    ("metrics", "start"),
    [
        ({"audio": {"calls": audio(20, 15, True)}}, "Adapting helped: word errors went from 20.0%"),
        ({"audio": {"calls": audio(20, 15, False)}}, "It is not clear"),
        ({"audio": {"calls": audio(15, 20, True)}}, "Adapting made things worse"),
        ({"audio": {"a": audio(15, 20, True), "b": audio(9, 5, True)}}, "Adapting helped on some"),
        ({"dev": {"base": 400, "adapted": 100}}, "Adapting probably helped: the model is 75% less"),
        ({"dev": {"base": 400, "adapted": 399}}, "Adapting probably did not help"),
        ({"dev": {"base": 4e5, "adapted": 9}}, "Adapting probably helped: the model is over 99%"),
        ({"weights": {"base": 1.0}}, "Adapting did not change the language model"),
        ({}, "It is not known"),
    ],
)
def test_it_says_whether_adapting_helped_and_how_sure_that_is(metrics, start):
    sentence = headline(NOTHING | metrics)
    assert sentence.startswith(start) and ". " not in sentence
