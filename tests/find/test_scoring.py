import pytest

from ngraft.speech.decoding.words import Word
from ngraft.tools.find.scoring import Occurrence, occurrences, score_keywords, wilson


def test_the_wilson_interval_of_a_textbook():
    assert wilson(81, 263) == pytest.approx([0.2553, 0.3662], abs=1e-4)
    assert wilson(0, 0) is None


def test_a_phrase_does_not_span_a_long_pause():
    times = [("paper", 0), ("jam", 1), ("paper", 3), ("jam", 5)]
    words = [Word(text, start, start + 1, 1) for text, start in times]
    assert occurrences(["paper jam"], "a", words) == [Occurrence("paper jam", "a", 0, 2)]


def test_scores_worked_out_by_formula():
    spoken = [
        Occurrence("ink", "a", 1, 2),
        Occurrence("ink", "a", 8, 9),
        Occurrence("jam", "b", 1, 2),
    ]
    claimed = [
        Occurrence("ink", "a", 1.2, 2.2, 0.9),
        Occurrence("ink", "a", 1.9, 2.4, 0.6),  # the same occurrence again
        Occurrence("ink", "a", 8, 9, 0.2),
        Occurrence("jam", "b", 1, 2, 0.7),
        Occurrence("never said", "b", 1, 2, 0.8),
    ]
    scores = score_keywords(spoken, claimed, 3602)
    assert (scores["precision"], scores["recall"], scores["f1"]) == (0.5, 0.6667, 0.5714)
    assert scores["twv"] == pytest.approx(1 - (0.5 + 999.9 / 3600) / 2, abs=1e-4)
    assert scores["curve"][0] == [0.05, 0.6, 1]
    assert score_keywords(spoken, claimed, None)["twv"] is None
