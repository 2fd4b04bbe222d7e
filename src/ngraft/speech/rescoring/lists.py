"""Scored lists of a whole set: the weights that suit them, and the best that they hold."""

from collections.abc import Sequence
from functools import cache
from itertools import product

from ngraft.speech.audio.clips import Clip
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.words import Word, joined_segments
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.metrics.wer import align_texts, tally
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.rescoring.second_pass import Rescored, Scored

SCALES = (1, 0.7, 1.4, 0.35, 2)
BONUS_STEPS = (0, -0.5, 0.5, -1, 1)


def scored_lists(decoder: Decoder, clip: Clip) -> list[list[Scored]]:
    assert isinstance(decoder, Rescored)
    return [scored for segment in decoder.segments(clip) for scored in decoder.scored(segment)]


class Lists:
    """An utterance's lists, one per segment of its audio."""

    def __init__(self, lists: list[list[Scored]], reference: str, equivalents: Equivalents) -> None:
        self._lists = lists
        self._reference = reference
        self._equivalents = equivalents
        self.errors = cache(self._errors)

    def choice(self, weights: SecondPassWeights) -> tuple[int, ...]:
        totals = ([each.total(weights) for each in scored] for scored in self._lists)
        return tuple(scores.index(max(scores)) for scores in totals)

    def words(self, choice: Sequence[int]) -> list[Word]:
        chosen = (scored[n].hypothesis for scored, n in zip(self._lists, choice, strict=True))
        return joined_segments(list(chosen)).words

    def _errors(self, choice: tuple[int, ...]) -> int:
        heard = " ".join(word.text for word in self.words(choice))
        return sum(tally(align_texts(self._reference, heard, self._equivalents))[:3])

    def oracle(self, choice: tuple[int, ...]) -> tuple[int, ...]:
        """Let each segment in turn take its hypothesis with the fewest errors."""
        for place, scored in enumerate(self._lists):
            others = ((*choice[:place], n, *choice[place + 1 :]) for n in range(len(scored)))
            choice = min(others, key=self.errors)
        return choice


def tuned(lists: Sequence[Lists], usual: SecondPassWeights) -> SecondPassWeights:
    """Return the weights with fewest errors on a grid around the usual ones, which win a tie."""
    unit = usual.ngram + usual.neural
    grid = (
        SecondPassWeights(
            *(round(w, 3) for w in (a * usual.ngram, b * usual.neural, usual.bonus + c * unit))
        )
        for a, b, c in product(SCALES, SCALES, BONUS_STEPS)
    )
    return min(grid, key=lambda weights: sum(each.errors(each.choice(weights)) for each in lists))
